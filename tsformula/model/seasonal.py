"""Seasonal indices, the same under every coding."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tsformula.clock import Cycle
from tsformula.errors import TsformulaError, coverage_of, did_you_mean, listing, one_of, warn
from tsformula.estimation.distributions import t_p_value, t_quantile
from tsformula.formula.design import DesignTerm, Variable, interacted
from tsformula.formula.parser import parse_expression
from tsformula.formula.roles import Pattern, own_cycle, pattern_of
from tsformula.model.estimate import Estimate
from tsformula.report import Table, plots
from tsformula.terms.values import Factor


@dataclass(frozen=True, eq=False)
class Effects:
    """The effect of each season as a combination of the coefficients; NaN for one that was never seen.

    `order` lists the seasons as they follow each other in time, where that is known.
    """

    labels: tuple[str, ...]
    rows: np.ndarray
    order: np.ndarray | None
    cycle: Cycle | None


def seasonal_cycles(found: Estimate) -> dict[Variable, Cycle]:
    """The variables that repeat, each with its cycle."""
    cycles = {variable: own_cycle(found.sample, variable) for variable in found.sample.design.variables.values()}
    return {variable: cycle for variable, cycle in cycles.items() if cycle is not None}


def divides(part: Cycle, whole: Cycle) -> bool:
    return part.steps == whole.steps or (
        part.steps == len(part) and whole.steps == len(whole) and not whole.steps % part.steps
    )


def _named(found: Estimate, term: Any) -> Variable:
    variables = found.sample.design.variables
    text = term if not isinstance(term, str) or term in variables else parse_expression(term).text
    chosen = [v for key, v in variables.items() if key == text] or [
        v for v in variables.values() if text == v.node.function or text in (part.text for part in v.node.children)
    ]
    if len(chosen) != 1:
        hint = did_you_mean(str(term), variables) or f" The terms are {listing(variables)}."
        raise TsformulaError(f"term={term!r} must name one term of the model.{hint}")
    return chosen[0]


def _mean_by_season(coded: np.ndarray, pattern: Pattern) -> np.ndarray:
    seasons = pattern.cycle.seasons(pattern.t)
    sums = np.zeros((len(pattern.cycle), coded.shape[1]))
    np.add.at(sums, seasons, coded)
    counts = np.bincount(seasons, minlength=len(sums))
    return sums / np.where(counts, counts, np.nan)[:, None]


def season_effects(found: Estimate, term: Any = None) -> Effects:
    """The effects of the named term, or of the model's first cycle, with all else held at its mean."""
    sample, cycles = found.sample, seasonal_cycles(found)
    if term is None and not cycles:
        factors = [text for text, v in sample.design.variables.items() if isinstance(v.model, Factor)]
        other = f', or name a factor: seasonal_indices("{factors[0]}")' if factors else ""
        raise TsformulaError(f"The model has no seasonal term. Add season() or harmonic() to the formula{other}.")
    lead = _named(found, term) if term is not None else next((v for v in cycles if isinstance(v.model, Factor)), None)
    if lead is not None and lead not in cycles:
        if not isinstance(lead.model, Factor):
            raise TsformulaError(f"{lead.node.text} is neither a factor nor seasonal, so it has no indices.")
        levels = Factor(np.arange(len(lead.model.levels)), lead.model.levels)
        return Effects(levels.levels, _rows(found, {lead: lambda t: t.coded(lead, levels)}, len(levels)), None, None)
    first = cycles[lead or next(iter(cycles))]
    cycle = first if lead else max((c for c in cycles.values() if divides(first, c)), key=lambda c: c.steps)
    patterns = {v: pattern_of(sample, v, cycle) for v, own in cycles.items() if divides(own, cycle)}
    coders = {v: partial(lambda v, p, t: _mean_by_season(t.coded(v, p.value), p), v, p) for v, p in patterns.items()}
    rows, order = _rows(found, coders, len(cycle)), np.arange(len(cycle))
    if lead is not None and isinstance(lead.model, Factor) and cycle == Cycle.counted(len(lead.model.levels)):
        # With no calendar, a factor's own levels name the seasons.
        pattern = patterns[lead]
        assert isinstance(pattern.value, Factor)
        codes = pattern.value.codes[np.argsort(cycle.seasons(pattern.t))]
        if len(np.unique(codes)) == len(cycle):
            return Effects(lead.model.levels, rows[np.argsort(codes)], codes, None)
    return Effects(cycle.labels, rows, order if cycle.steps == len(cycle) else None, cycle)


def _rows(found: Estimate, coders: Mapping[Variable, Any], count: int) -> np.ndarray:
    rows = np.zeros((count, len(found.names)))
    for term in found.sample.design.terms:
        if any(variable in coders for variable in term.variables):
            rows[:, term.columns] = interacted([_block(found, term, v, coders) for v in term.variables])
    seen: Any = ~np.isnan(rows).any(axis=1)
    # Where a column is aliased, only the largest group of seasons that it treats alike can be compared.
    kinds = (
        np.unique(found.unsettled(rows[seen]).round(6), axis=0, return_inverse=True)[1].ravel()
        if found.aliased.size
        else 0
    )
    seen[seen] = kinds == np.bincount(np.ravel(kinds)).argmax()
    rows[~seen] = np.nan
    return rows - np.nanmean(rows, axis=0)


def _block(found: Estimate, term: DesignTerm, variable: Variable, coders: Mapping[Variable, Any]) -> np.ndarray:
    if variable in coders:
        return coders[variable](term)
    return term.coded(variable, found.sample.values[variable.node.text]).mean(axis=0, keepdims=True)


def undifferenced(effects: Effects, weights: np.ndarray) -> np.ndarray:
    """The effects S, summing to 0, whose differences around the cycle are the effects given."""
    if effects.order is None or np.isnan(effects.rows).any():
        raise TsformulaError(
            "Undoing a difference needs every season, one period each. Pass differenced=False for the indices "
            "of the differences themselves."
        )
    count = len(effects.order)
    gains = np.fft.fft(np.bincount(np.arange(len(weights)) % count, weights, count))
    if (np.abs(gains[1:]) < 1e-9).any():
        raise TsformulaError(
            "The seasonal difference in the response removes the seasons, so their indices cannot be found. "
            "Pass differenced=False for the indices of the differences themselves."
        )
    gains[0] = np.inf
    rows = np.empty_like(effects.rows)
    rows[effects.order] = np.fft.ifft(np.fft.fft(effects.rows[effects.order], axis=0) / gains[:, None], axis=0).real
    return rows


def seasonal_indices(found: Estimate, term: Any, kind: Any, differenced: Any, level: Any) -> pd.DataFrame:
    response, effects = found.sample.response, season_effects(found, term)
    kinds = ("additive", "multiplicative")
    is_product = response.is_log if kind is None else one_of("kind", kind, kinds) == kinds[1]
    if (
        is_product
        and not response.is_log
        and (np.abs(found.sample.observed).max() > 50 or np.nanmax(np.abs(effects.rows @ found.beta)) > 5)
    ):
        left = found.sample.expansion.response.text
        raise TsformulaError(
            f"Multiplicative indices need a model of logs, and {left} is too large to be one. Fit log({left}) instead."
        )
    weights = response.tail.weights
    rows = effects.rows / (weights[0] if is_product and response.is_log else 1)
    if bool(response.tail.lags) if differenced is None else differenced:
        steps = weights / weights[0] if response.tail.lags else np.array([1.0, -1.0])
        rows = undifferenced(Effects(effects.labels, rows, effects.order, effects.cycle), steps)
    cycles = seasonal_cycles(found)
    moving = [
        t.label for t in found.sample.design.terms if 0 < sum(v in cycles for v in t.variables) < len(t.variables)
    ]
    if moving:
        warn(f"With {moving[0]} the seasons vary, so these indices are their average. See components().")
    values, errors = rows @ found.beta, found.standard_errors(rows)
    half = t_quantile(coverage_of(level), found.df_residual) * errors
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        ends = np.column_stack([values, values - half, values + half])
        table = np.column_stack([np.exp(ends) if is_product else ends, t_p_value(values / errors, found.df_residual)])
    frame = pd.DataFrame(table, pd.Index(effects.labels, name="season"), ["estimate", "lower", "upper", "p_value"])
    name = (response.series if is_product or response.tail.lags else found.sample.expansion.response).text
    return Table.of(frame, draw=partial(_draw, is_product, name))


def _draw(is_product: bool, name: str, table: pd.DataFrame, ax: Any) -> Any:
    ylabel = "multiple of the trend" if is_product else "difference from the trend"
    return plots.plot_indices(table, int(is_product), ax=ax, title=f"Seasonal indices of {name}", ylabel=ylabel)
