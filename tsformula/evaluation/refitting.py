"""Fit a model again on a window of its own data, and forecast what follows."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tsformula.errors import DataError, quietly, warn
from tsformula.formula.new_rows import needed_names, right_side
from tsformula.formula.sample import Sample, draw_sample
from tsformula.formula.vectors import taken
from tsformula.model.estimate import Estimate, estimate
from tsformula.model.forecast import outlook_of
from tsformula.model.future import Future
from tsformula.model.outlook import Outlook, SimulatedOutlook
from tsformula.series import naive_scale
from tsformula.terms.lags import values_at


def first_period(sample: Sample) -> int:
    """The t at which the series begins."""
    return int(sample.chosen[0] if sample.request.subset is not None else min(sample.chosen[0], sample.response.t[0]))


def withheld_names(sample: Sample) -> set[str]:
    """The names whose future a forecast may not know: the series, or those of its parts that a lag reads."""
    memory, nodes = sample.memory, right_side(sample)
    parts = [] if sample.response.is_undone else memory.needs(sample.expansion.response, sample.frame)
    lags = {name: {lag for node in nodes for lag in memory.lags_of(name, node)} for name in parts}
    return {*sample.response_names, *(name for name in parts if min(lags[name], default=0) > 0)}


@dataclass(frozen=True, eq=False)
class Refitter:
    """Refits keep the model's clock, so an event stays at its date; one outside the window has no effect."""

    found: Estimate

    @classmethod
    def of(cls, found: Estimate) -> Refitter:
        found.timeline.require()
        if not found.sample.response.is_undone:
            left = found.sample.expansion.response.text
            warn(f"{left} cannot be turned back into the data's units, so errors are on its own scale.")
        return cls(found)

    @property
    def first(self) -> int:
        return first_period(self.found.sample)

    def actual(self, t: np.ndarray) -> np.ndarray:
        """The series in the data's units; NaN where it has no value or the subset leaves it out."""
        sample = self.found.sample
        values = values_at(t.ravel(), sample.response.t, sample.response.values).reshape(t.shape)
        return np.where(np.isin(t, sample.chosen), values, np.nan)

    def scale(self, start: int, origin: int) -> float:
        """MASE's scale for a window."""
        response = self.found.sample.response
        rows = (response.t >= start) & (response.t <= origin)
        return naive_scale(response.values[rows], response.t[rows], self.found.timeline.clock.period)

    def refit(self, start: int, origin: int) -> Estimate:
        sample = self.found.sample
        t = sample.frame.timeline.t
        rows = np.flatnonzero(((t >= start) | (start <= self.first)) & (t <= origin))
        frame = replace(sample.frame, inside=np.isin(t, sample.chosen)).take(rows)
        if frame.inside is None or not frame.inside.any():
            raise DataError("No rows are left to fit.")
        with quietly():
            return estimate(draw_sample(replace(sample.request, subset=None), frame), self.found.errors)

    def outlook(self, refit: Estimate, origin: int, h: int) -> Outlook | SimulatedOutlook:
        """Forecasts of the h periods after `origin`, from the regressors' true values. The response is withheld."""
        sample, own = self.found.sample, refit.sample
        last = sample.chosen[np.searchsorted(sample.chosen, origin, "right") - 1]
        steps = np.arange(1, h + 1) + (origin - last)
        rows = pd.Index(sample.frame.timeline.t).get_indexer(last + steps)
        names = set(needed_names(own)) - withheld_names(own)
        given = {name: taken(sample.frame.values[name], rows) for name in names}
        weights = 1.0 if sample.weights is None else values_at(last + steps, sample.timeline.t, sample.weights)
        weights = np.where(np.greater(weights, 0), weights, 1.0)
        future = Future(own, own.origin + steps, given, lenient=True)
        return outlook_of(refit, future, not own.response.is_undone, weights)
