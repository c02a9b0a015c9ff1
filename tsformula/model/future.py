"""The rows that a forecast needs, and the design on them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from tsformula.errors import DataError, whole_number
from tsformula.formula.containers import as_data
from tsformula.formula.functions import combine
from tsformula.formula.new_rows import (
    NewRows,
    absent_error,
    completed,
    evaluate_rows,
    given_values,
    needed_names,
    row_count,
)
from tsformula.formula.new_times import timeline_at, times_in
from tsformula.formula.sample import Sample
from tsformula.formula.vectors import as_numbers, missing_rows, taken
from tsformula.terms.limits import check_size

LONGEST_HORIZON = 1_000_000


@dataclass(frozen=True, eq=False)
class Future:
    """The periods `t` to forecast, with the regressors that were given for them.

    A `lenient` future gives NaN, not an error, for a period that the model cannot reach.
    """

    sample: Sample
    t: np.ndarray
    given: Mapping[str, Any]
    lenient: bool = False

    @classmethod
    def of(cls, sample: Sample, h: Any, newdata: Any) -> Future:
        clock, data = sample.timeline.require(), as_data(newdata, "newdata")
        count, times = row_count(data), times_in(data, sample)
        if h is not None:
            h = whole_number("The horizon h", h, most=LONGEST_HORIZON)
        elif times is not None and times.size:
            if times.max() <= sample.origin:
                raise DataError(
                    f"newdata has no row after {clock.label(sample.origin)}, where the data ends. See predict()."
                )
            h = whole_number("The horizon of newdata", times.max() - sample.origin, most=LONGEST_HORIZON)
        elif count == 0:
            raise DataError("newdata has no rows.")
        else:
            h = count or (round(2 * clock.period) if clock.period and clock.period > 1 else 10)
        check_size(h, len(sample.design.names))
        t = sample.origin + np.arange(1, h + 1)
        given = {} if newdata is None else given_values(data, sample, h if count is None else count)
        given = {name: value for name, value in given.items() if name not in sample.response_names}
        if times is not None and given:
            ahead = pd.Index(np.where(times > sample.origin, times, -np.arange(len(times)) + sample.origin))
            if ahead.has_duplicates:
                raise DataError(f"newdata has two rows for {clock.label(ahead[ahead.duplicated()][0])}. Keep one.")
            rows = ahead.get_indexer(t)
        else:
            rows = np.where(np.arange(h) < (h if count is None else count), np.arange(h), -1)
        return cls(sample, t, {name: taken(value, rows) for name, value in given.items()})

    def values(self, earlier: np.ndarray) -> dict[str, Any]:
        """Every needed name at some earlier periods, where the data has it, and then at `t`."""
        sample = self.sample
        ahead = completed(sample, self.given, self.t, len(self.t))
        if not earlier.size:
            return ahead
        rows = pd.Index(sample.frame.timeline.t).get_indexer(earlier)
        known = {name: taken(sample.frame.values[name], rows) for name in needed_names(sample)}
        behind = completed(sample, known if (rows >= 0).all() else {}, earlier, len(earlier))
        behind = {name: known[name] if missing_rows(value).all() else value for name, value in behind.items()}
        return {name: _joined(behind[name], ahead[name]) for name in ahead}

    def design(self, values: Mapping[str, Any], t: np.ndarray) -> NewRows:
        """The design at `t`; an error names whatever it lacks."""
        sample, clock = self.sample, self.sample.timeline.clock
        rows = evaluate_rows(sample, values, timeline_at(sample, t), lenient=self.lenient)
        unknown = np.flatnonzero(~np.isfinite(rows.matrix.sum(axis=1) + rows.offset))
        if self.lenient or not unknown.size:
            return rows
        row, when = unknown[0], clock.label(t[unknown[0]])
        nodes = [node for node, gaps in rows.gaps.items() if gaps[row]]
        names = [n for node in nodes for n in sample.memory.needs(node, sample.frame) if missing_rows(values[n]).any()]
        if t[row] <= sample.origin:
            raise DataError(f"The forecast builds on {when}, where the data is missing. Fill that period in.")
        if names:
            raise absent_error(sample, names, f"The forecast for {when}")
        cause = f"{nodes[0].text} has no value" if nodes else "The terms are not finite"
        raise DataError(f"{cause} at {when}, so there is no forecast. Check newdata and the last rows of the data.")


def _joined(first: Any, second: Any) -> Any:
    if hasattr(first, "names") or np.ndim(first) > 1:
        values = np.concatenate([as_numbers(first), as_numbers(second)])
        return replace(first, values=values.reshape(len(values), -1)) if hasattr(first, "names") else values
    return combine(first, second)
