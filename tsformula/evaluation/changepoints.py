"""Find where the level or the slope of a series changes."""

from __future__ import annotations

import math

import numpy as np

from tsformula.clock import CalendarClock, Clock
from tsformula.errors import one_of, whole_number
from tsformula.evaluation.progress import Progress
from tsformula.model.estimate import Estimate, is_perfect
from tsformula.model.facade import Model, estimate_of, specification_of
from tsformula.model.probe import Probe, break_columns

_MOST_SWEEPS = 20


def changepoints(m: Model, kind: str = "step", max_breaks: int = 3) -> list[str]:
    """The breaks that most lower a model's BIC, as terms for `update`, in order of time.

    `kind` is "step" for shifts of level, or "ramp" for changes of slope. A break counts as two parameters,
    its place and its size, and lies at least three rows from either end and from any other. Breaks are
    added one at a time, and after each all are moved in turn to their best places. The p-values of terms
    found by a search are too small. R's nearest counterpart is `strucchange::breakpoints`.

    Examples
    --------
    >>> from tsformula import changepoints, datasets, fit
    >>> changepoints(fit("flow ~ 1", datasets.load("nile")))
    ['step("1899")']
    """
    found, kind = estimate_of(m, "changepoints"), one_of("kind", kind, ("step", "ramp"))
    most, clock = whole_number("max_breaks", max_breaks, least=0), found.timeline.require()
    best: list[str] = []
    places: tuple[int, ...] = ()
    lowest = _bic(m, best)
    with Progress("Change points", most) as progress:
        while len(places) < min(most, found.df_residual - 3) and not is_perfect(found) and lowest > -math.inf:
            added = _probe(found, places, kind).best_break(kind == "ramp", places)
            if added is None:
                break
            places = _settled(found, (*places, added), kind)
            terms = [f"{kind}({_when(clock, t)})" for t in sorted(places)]
            if (bic := _bic(m, terms)) < lowest:
                best, lowest = terms, bic
            progress.advance()
    return best


def _probe(found: Estimate, places: tuple[int, ...], kind: str) -> Probe:
    return Probe(found).with_columns(break_columns(found.sample.timeline.t, places, kind == "ramp"))


def _settled(found: Estimate, places: tuple[int, ...], kind: str) -> tuple[int, ...]:
    for _ in range(_MOST_SWEEPS * (len(places) > 1)):
        before = places
        for _ in before:
            moved = _probe(found, places[1:], kind).best_break(kind == "ramp", places[1:])
            places = (*places[1:], places[0] if moved is None else moved)
        if places == before:
            break
    return places


def _bic(m: Model, terms: list[str]) -> float:
    found, spec = estimate_of(m, "changepoints"), specification_of(m)
    expansion = found.sample.expansion
    formula = expansion.text([*expansion.labels, *terms])
    refit = Model(spec.with_formula(formula).by_maximum_likelihood(), quiet=True)
    return (
        -math.inf if is_perfect(estimate_of(refit, "changepoints")) else refit.bic + len(terms) * math.log(refit.nobs)
    )


def _when(clock: Clock, t: int) -> str:
    has_dates = isinstance(clock, CalendarClock) and clock.starts(np.array([t]))[0] >= np.datetime64("1000")
    return f'"{clock.label(t)}"' if has_dates else str(t)
