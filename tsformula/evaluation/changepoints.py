"""Find where the level or the slope of a series changes."""

from __future__ import annotations

import math

from tsformula.clock import CalendarClock, Clock
from tsformula.errors import TsformulaError, one_of, whole_number
from tsformula.evaluation.progress import Progress
from tsformula.model.estimate import Estimate, estimate, is_perfect
from tsformula.model.facade import Model, estimate_of, specification_of
from tsformula.model.probe import Probe, break_columns, refitted
from tsformula.model.statistics import arma_terms, measures_of

_MOST_SWEEPS = 20
_SPARE = 3  # residual degrees of freedom that no break may take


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
    if found.method == "reml":
        found = estimate(found.sample, specification_of(m).by_maximum_likelihood().errors)
    places: tuple[int, ...] = ()
    best = places
    lowest = _bic(found, 0)
    with Progress("Change points", most) as progress:
        while len(places) < min(most, found.df_residual - arma_terms(found) - _SPARE) and lowest > -math.inf:
            added = _probe(found, places, kind).best_break(kind == "ramp", places)
            if added is None:
                break
            places = _settled(found, (*places, added), kind)
            refit = _with_breaks(found, places, kind)
            if refit.decorrelated is not None:
                # A break that is left out makes the errors seem more persistent than they are.
                found = estimate(found.sample, found.errors, refit.search)
                before, places = places, _settled(found, places, kind)
                refit = refit if places == before else _with_breaks(found, places, kind)
            if (bic := _bic(refit, len(places))) < lowest:
                best, lowest = places, bic
            progress.advance()
    return [f"{kind}({_when(clock, t)})" for t in sorted(best)]


def _probe(found: Estimate, places: tuple[int, ...], kind: str) -> Probe:
    return Probe(found).with_columns(break_columns(found.sample.timeline.t, places, kind == "ramp"))


def _settled(found: Estimate, places: tuple[int, ...], kind: str) -> tuple[int, ...]:
    for _ in range(_MOST_SWEEPS):
        before = places
        for _ in before:
            moved = _probe(found, places[1:], kind).best_break(kind == "ramp", places[1:])
            places = (*places[1:], places[0] if moved is None else moved)
        if places == before:
            break
    return places


def _with_breaks(found: Estimate, places: tuple[int, ...], kind: str) -> Estimate:
    return refitted(found, " + ".join([". ~ .", *(f"{kind}({t})" for t in places)]), same_process=False)


def _bic(found: Estimate, breaks: int) -> float:
    return -math.inf if is_perfect(found) else measures_of(found).bic + breaks * math.log(found.nobs)


def _when(clock: Clock, t: int) -> str:
    """The date in quotes where that names just this period, and otherwise t."""
    if not isinstance(clock, CalendarClock):
        return str(t)
    label = clock.label(t)
    try:
        return f'"{label}"' if clock.locate(label)[0] == t else str(t)
    except TsformulaError:
        # Not every date that can be shown can be read, such as one before the year 1000.
        return str(t)
