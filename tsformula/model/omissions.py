"""Look in the residuals for terms that the formula lacks."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft

from tsformula.clock import CalendarClock
from tsformula.estimation.autoregression import autocovariances
from tsformula.estimation.least_squares import least_squares, leverages
from tsformula.formula.editing import with_argument
from tsformula.formula.roles import term_of
from tsformula.model.estimate import Estimate
from tsformula.model.probe import Probe, break_columns
from tsformula.model.seasonal import seasonal_cycles
from tsformula.terms.limits import MOST_DEGREE
from tsformula.terms.polynomials import Recurrence
from tsformula.terms.protocol import Wave
from tsformula.terms.trends import Trend
from tsformula.terms.waves import wave_columns

_MOST_DUMMIES = 60
_WEEKDAY_FREQUENCIES = (0.348, 0.432)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A term that might be missing. `tries` is the number of others that it was picked from."""

    term: str
    columns: np.ndarray
    tries: float
    remark: str


def season(probe: Probe) -> Iterator[Candidate]:
    found = probe.found
    t, clock = found.sample.timeline.t, found.sample.timeline.clock
    period = clock.period
    if not period or period < 2 or len(t) < 2 * period:
        return
    own = [v.node.text for v, cycle in seasonal_cycles(found).items() if not period % cycle.steps]
    replaced = "".join(f" - {text}" for text in own if text in found.terms)
    remark = "The residuals repeat with the seasons."
    if period % 1 == 0 and period <= _MOST_DUMMIES:
        cycle = clock.cycle()
        yield Candidate(f"season(){replaced}", cycle.seasons(t)[:, None] == np.arange(len(cycle)), 1, remark)
    elif not own and period > 8:
        yield Candidate(f"harmonic({period:g}, 4)", np.hstack([_wave(t, period / j) for j in range(1, 5)]), 1, remark)


def _wave(t: np.ndarray, period: float) -> np.ndarray:
    return wave_columns([Wave("", period, 0, 1)], t)


def trend(probe: Probe) -> Iterator[Candidate]:
    found, t = probe.found, probe.found.sample.timeline.t.astype(float)
    variables = [term.variables[0] for term in found.sample.design.terms if len(term.variables) == 1]
    own = next(((v.node, s) for v in variables if isinstance(s := term_of(found.sample, v.node), Trend)), None)
    degree = own[1].degree if own else _degree_spanned(found, t)
    for higher in range(degree + 1, min(degree + 2, MOST_DEGREE, len(t) // 4) + 1):
        if own:
            term = f"{with_argument(own[0], Trend, 'k', str(higher))} - {own[0].text}"
        elif degree:
            term = " + ".join(f"I(trend()^{j})" for j in range(degree + 1, higher + 1))
        else:
            term = "trend()" if higher == 1 else f"trend({higher})"
        remark = (
            "The residuals rise or fall with time." if higher == 1 else "The trend bends more than the model allows."
        )
        yield Candidate(term, Recurrence.orthonormal_on(t, higher, power=1)(t), 2, remark)


def _degree_spanned(found: Estimate, t: np.ndarray) -> int:
    """The degree of the polynomial in time that terms such as poly(time, 4) already make."""
    columns = Recurrence.orthonormal_on(t, min(11, len(t)))(t)
    design = np.column_stack([columns[:, 0], found.matrix])
    return next((j - 1 for j in range(1, columns.shape[1]) if least_squares(design, columns[:, j]).rss > 1e-8), 10)


def shift(probe: Probe) -> Iterator[Candidate]:
    line, at = probe.found.sample.timeline, probe.best_break(is_ramp=False)
    if at is not None:
        remark = f"The level shifts at {line.clock.label(at)}."
        yield Candidate(f"step({at})", break_columns(line.t, (at,), False), len(line), remark)


def pulse_at(found: Estimate, at: int) -> Candidate:
    line = found.sample.timeline
    return Candidate(f"pulse({at})", line.t == at, len(line), f"The value at {line.clock.label(at)} stands out.")


def outlier(probe: Probe) -> Iterator[Candidate]:
    hat = leverages(probe.design, probe.solution)
    sizes = np.divide(probe.residuals**2, 1 - hat, out=np.zeros(len(hat)), where=hat < 1)
    yield pulse_at(probe.found, int(probe.found.timeline.t[np.argmax(sizes)]))


def cycle(probe: Probe) -> Iterator[Candidate]:
    """The frequency that stands highest above the spectrum of an AR(1), searched on a fine grid."""
    line, t = probe.found.sample.timeline, probe.found.timeline.t
    span = int(t[-1] - t[0]) + 1
    if len(t) < 16 or span > 100 * len(t):
        return
    grid = np.zeros(fft.next_fast_len(8 * span, real=True))
    grid[t - t[0]] = probe.residuals
    frequencies, gamma = fft.rfftfreq(len(grid)), autocovariances(probe.residuals, t, 1)
    rho = np.clip(gamma[1] / gamma[0], -0.9, 0.9) if gamma[0] else 0
    power = np.abs(fft.rfft(grid)) ** 2 * (1 + rho**2 - 2 * rho * np.cos(math.tau * frequencies))
    # A wave that turns less than three times is the trend's business.
    best = float(frequencies[np.argmax(power * (frequencies >= 3 / span))])
    best, clock = round(best, math.ceil(math.log10(span)) + 1), line.clock
    term, remark = f"calendar({best:.10g})", f"A cycle of {1 / best:.4g} {clock.unit}s remains."
    known = dict.fromkeys(_WEEKDAY_FREQUENCIES if clock.period == 12 else (), "")
    if isinstance(clock, CalendarClock) and clock.days < 28:
        known |= {clock.days / days: name for name, days in (("year", 365.25), ("week", 7)) if days > 2 * clock.days}
    for frequency, name in known.items():
        if abs(best - frequency) < 0.5 / span:
            best, term = frequency, f'harmonic("{name}", 1)' if name else f"calendar({frequency})"
            remark = (
                f"A cycle of one {name} remains."
                if name
                else f"A cycle remains at frequency {best}, the mark of weekdays."
            )
    yield Candidate(term, _wave(line.t, 1 / best), 2 * span, remark)


@dataclass(frozen=True)
class Search:
    """One kind of omission, and how many of that kind may be suggested."""

    name: str
    test: str
    candidates: Callable[[Probe], Iterator[Candidate]]
    most: int


SEARCHES = (
    Search("missing season", "F test of the seasons", season, 1),
    Search("bending trend", "F test of higher degrees", trend, 1),
    Search("level shift", "F test of the best step", shift, 2),
    Search("outliers", "Bonferroni t test", outlier, 5),
    Search("leftover cycle", "F test of the strongest wave", cycle, 3),
)
