"""Choose the best sub-model by a criterion."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from tsformula.errors import one_of
from tsformula.estimation.least_squares import leverages, solve_reduced
from tsformula.evaluation.progress import Progress
from tsformula.evaluation.submodels import Choice, Submodels
from tsformula.formula.algebra import expand
from tsformula.formula.parser import parse
from tsformula.formula.sample import draw_sample
from tsformula.model.estimate import Estimate, target_of
from tsformula.model.facade import Model, estimate_of, specification_of
from tsformula.model.specification import Specification
from tsformula.model.statistics import leave_one_out, measures_of
from tsformula.report import Table

# The most sub-models that are all tried: from the triangle alone, from the rows, and by whole refits.
_MOST_REDUCED, _MOST_CELLS, _MOST_REFITTED = 20_000, 50_000_000, 64

Score = tuple[int, float]  # the number of parameters, and the criterion


def select(m: Model, criterion: str = "aicc") -> Model:
    """The sub-model with the lowest "aic", "aicc", "bic" or "loocv". R's nearest counterpart is `step`.

    It drops whole terms, keeps a term while an interaction holds it, keeps each cosine with its sine, and
    tries every lower degree of a trend. All sub-models are tried where that is cheap, and otherwise the
    search is stepwise from both the full and the empty model. Every one is fitted to the rows of `m`.
    The result's `formula` can be given to `fit`, and its `selection` lists what was tried, best first.

    Examples
    --------
    >>> from tsformula import datasets, fit, select
    >>> full = fit("temp ~ trend(3) + harmonic(12, 6)", datasets.load("nottingham_temperature"))
    >>> select(full, "bic").formula
    'temp ~ harmonic(12, 2)'
    """
    found, criterion = (
        estimate_of(m, "select"),
        one_of("criterion", criterion, ("aic", "aicc", "bic", "loocv")),
    )
    space, spec = Submodels(found.sample), specification_of(m)
    score: Callable[[Choice], Score]
    if found.errors is None and space.keeps_coding:
        score = partial(_from_columns, found, space, criterion)
        most = _MOST_CELLS // max(found.matrix.size, 1) if criterion == "loocv" else _MOST_REDUCED
    else:
        score = partial(_from_refit, replace(spec, present=_every_variable(found, spec)), space, criterion)
        most = _MOST_REFITTED if found.errors else 16 * _MOST_REFITTED
    is_exhaustive = space.count <= min(most, _MOST_REDUCED)
    scores: dict[Choice, Score] = {}
    with Progress("Selecting", space.count if is_exhaustive else None) as progress:

        def rank(choice: Choice) -> tuple[float, int]:
            if choice not in scores:
                scores[choice] = score(choice)
                progress.advance()
            df, value = scores[choice]
            return round(value, 9) if criterion != "loocv" and math.isfinite(value) else value, df

        ends = space.every() if is_exhaustive else (_descend(space, start, rank) for start in (space.full, space.empty))
        best = min(ends, key=rank)
    chosen = type(m)(_on_same_rows(found, spec.with_formula(space.formula(best))))
    tried = sorted(scores, key=rank)
    table = pd.DataFrame(
        [scores[c] for c in tried], pd.Index(map(space.formula, tried), name="formula"), ["df", criterion]
    )
    chosen.selection = Table.of(table.assign(delta=table[criterion] - table[criterion].iloc[0]))
    return chosen


def _descend(space: Submodels, choice: Choice, rank: Callable[[Choice], tuple[float, int]]) -> Choice:
    while (best := min([choice, *space.near(choice)], key=rank)) != choice:
        choice = best
    return choice


def _from_columns(found: Estimate, space: Submodels, criterion: str, choice: Choice) -> Score:
    solution = solve_reduced(found.reduced, space.columns(choice))
    measures = replace(measures_of(found), rank=solution.rank, rss=solution.rss)
    if criterion != "loocv":
        return measures.parameters, _usable(getattr(measures, criterion), found.nobs - solution.rank)
    white = found.whitened(np.column_stack([found.matrix[:, solution.kept], target_of(found.sample)]))
    residuals = white[:, -1] - white[:, :-1] @ solution.coefficients
    return measures.parameters, _usable(leave_one_out(residuals, leverages(white[:, :-1], solution)), 1)


def _from_refit(spec: Specification, space: Submodels, criterion: str, choice: Choice) -> Score:
    model = Model(spec.with_formula(space.formula(choice)).by_maximum_likelihood(), quiet=True)
    return measures_of(estimate_of(model, "select")).parameters, _usable(getattr(model, criterion), model.df_residual)


def _usable(value: float, df_residual: int) -> float:
    return float(value) if df_residual > 0 and not math.isnan(value) else math.inf


def _every_variable(found: Estimate, spec: Specification) -> tuple[str, ...]:
    expansion = found.sample.expansion
    return (*spec.present, *(node.text for node in (*expansion.variables, *expansion.removed)))


def _on_same_rows(found: Estimate, spec: Specification) -> Specification:
    """The specification, made to leave out the rows that the full model had to."""
    sample = found.sample
    if not sample.n_missing:
        return spec
    rows = len(draw_sample(replace(sample.request, expansion=expand(parse(spec.formula))), sample.frame).timeline)
    return spec if rows == len(sample.timeline) else replace(spec, present=_every_variable(found, spec))
