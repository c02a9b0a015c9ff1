"""Rolling-origin forecasts from one factorisation, for the models where that equals refitting."""

from __future__ import annotations

import numpy as np
from scipy.linalg import lapack

from tsformula.estimation.updating import window_triangles
from tsformula.formula.factors import Contrasts, MakeFactor, Relevel
from tsformula.formula.new_rows import right_side
from tsformula.formula.response import Response
from tsformula.formula.roles import term_of
from tsformula.formula.sample import Sample
from tsformula.formula.syntax import Node
from tsformula.formula.vectors import is_vector
from tsformula.model.estimate import Estimate, target_of, weighted
from tsformula.model.outlook import Outlook
from tsformula.model.projection import lags_read
from tsformula.terms.protocol import ClockTerm, Role

# Nearer than this to aliased, a window is refitted, on a basis of its own.
_SAFE = 1e-6


def learns_from_data(sample: Sample, nodes: list[Node]) -> bool:
    """Whether any of these nodes holds a value such as mean(x), which depends on which rows there are."""
    constants, values = sample.memory.constants, sample.frame.values
    return any(
        inner.text in values and is_vector(values[inner.text]) and len(values[inner.text]) == len(sample.frame)
        for node in nodes
        for part in node.walk()
        if part.text in constants
        for inner in part.walk()
    )


def can_roll(found: Estimate, is_sliding: bool) -> bool:
    """Whether every window's design is just some rows of the whole design, up to a change of basis."""
    sample, response = found.sample, found.sample.response
    if found.errors is not None or lags_read(found) or response.is_differenced or len(response.t) != len(sample.frame):
        return False
    if learns_from_data(sample, [sample.expansion.response, *right_side(sample)]):
        return False
    alone = {t.label for t in sample.design.terms} - {
        v.node.text for t in sample.design.terms if len(t.variables) > 1 for v in t.variables
    }
    for text, state in sample.memory.states.items():
        if not isinstance(state, ClockTerm | MakeFactor | Relevel | Contrasts):
            return False
        if getattr(state, "basis", None) == "orthogonal" and not (sample.design.intercept and text in alone):
            return False
        if hasattr(state, "lags") and (is_sliding or min(state.lags) < 0):
            return False
    return not any(text in sample.memory.constants for text in sample.design.variables)


def rolled(found: Estimate, starts: np.ndarray, origins: np.ndarray, h: int) -> tuple[Outlook, np.ndarray]:
    """Forecasts by origin and horizon, and which origins they are good for."""
    sample, kept = found.sample, found.solution.kept
    t, matrix = sample.timeline.t, found.matrix[:, kept]
    targets = origins[:, None] + np.arange(1, h + 1)
    rows = np.minimum(np.searchsorted(t, targets), len(t) - 1)
    is_known = t[rows] == targets
    white = weighted(sample, np.column_stack([matrix, target_of(sample)]))
    first, stops = np.searchsorted(t, starts), np.searchsorted(t, origins, "right")
    counts = np.concatenate([[0], np.cumsum(np.ones(len(t)) if sample.weights is None else sample.weights > 0)])
    is_event = np.zeros(len(found.names), bool)
    for term in sample.design.terms:
        is_event[term.columns] = (
            getattr(term_of(sample, term.variables[0].node), "role", None) is Role.EVENT and len(term.variables) == 1
        )
    is_event, width = is_event[kept], len(kept)
    centre, spread = np.full((2, len(origins), h), np.nan)
    rss, df = np.full((2, len(origins)), np.nan)
    for i, triangle in enumerate(window_triangles(white, first, stops)):
        r, ahead = triangle[:width, :width], matrix[rows[i]]
        squares = np.einsum("ij,ij->j", r, r)
        weak = r.diagonal() ** 2 <= _SAFE**2 * squares
        if weak.any():
            if (weak & ~(is_event & (squares == 0))).any():
                continue
            # An event that the window has not seen gets no coefficient.
            r, ahead = r + np.diag(weak), ahead * ~weak
        loadings = lapack.dtrtrs(r, ahead.T, trans=1)[0]
        centre[i], spread[i] = triangle[:width, width] @ loadings, np.einsum("ij,ij->j", loadings, loadings)
        rss[i], df[i] = triangle[width, width] ** 2, counts[stops[i]] - counts[first[i]] - width + weak.sum()
    noise = 1.0 if sample.weights is None else 1 / np.where(sample.weights > 0, sample.weights, 1)[rows]
    centre = np.where(is_known, centre + (0 if sample.offset is None else sample.offset[rows]), np.nan)
    error = np.sqrt((spread + noise) * (rss / np.where(df > 0, df, np.nan))[:, None])
    return working_outlook(sample.response, centre, error, df[:, None]), ~np.isnan(rss) & (width > 0)


def working_outlook(response: Response, centre: np.ndarray, error: np.ndarray, df: np.ndarray) -> Outlook:
    factor = response.tail.weights[0]
    return Outlook((centre - response.tail.shift) / factor, error / abs(factor), df, response)
