"""The x axis of a plot against time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from pandas.api import types

from tsformula.clock import timeline_of
from tsformula.report.plots.canvas import whole_ticks
from tsformula.report.plots.marks import draw_line, floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# R's ts() starts at year 1 unless told otherwise, and matplotlib's dates, margins included, end at 9999.
_YEARS = (1000, 9000)
_WITHIN_A_DAY = ("h", "min", "s", "ms", "us", "ns")


def _instants(index: pd.Index) -> np.ndarray:
    """Dates as datetime64: in UTC if they have a zone, and a period at its start."""
    if isinstance(index, pd.DatetimeIndex):
        return (index if index.tz is None else index.tz_convert(None)).to_numpy()
    if index.freq.rule_code in _WITHIN_A_DAY:
        return index.asi8.astype(f"datetime64[{index.freq.rule_code.replace('min', 'm')}]")
    return index.asfreq("D", how="start").asi8.astype("datetime64[D]")


def _years(instants: np.ndarray) -> np.ndarray:
    """Dates as R's times, in which a month is a twelfth of a year."""
    months = instants.astype("datetime64[M]")
    within = (instants - months) / ((months + np.timedelta64(1, "M")).astype(instants.dtype) - months)
    return 1970 + (months.astype(np.int64) + within) / 12


def _is_dated(index: pd.Index) -> bool:
    return isinstance(index, pd.PeriodIndex | pd.DatetimeIndex)


def _gaps(index: pd.Index) -> np.ndarray:
    """The rows of a sorted index that come after a missing period."""
    if types.is_integer_dtype(index):
        steps = np.diff(index.to_numpy(np.int64))
        return np.flatnonzero(steps > steps.min()) + 1 if steps.size and steps.min() else steps[:0]
    return np.flatnonzero(np.diff(timeline_of(pd.DataFrame(index=index)).t) > 1) + 1


@dataclass(frozen=True)
class TimeAxis:
    """Turns the times of one or more series into places on one axis.

    Attributes
    ----------
    dated : bool
        Whether places are matplotlib's dates, and not plain numbers.
    names : Index or None
        Every label in order, where the labels are neither dates nor numbers.
    """

    label: str
    dated: bool = False
    zone: Any = None
    whole: bool = False
    names: pd.Index | None = None

    @classmethod
    def of(cls, *indexes: pd.Index) -> TimeAxis:
        """The axis that holds all the indexes."""
        used = [index for index in indexes if len(index)] or [pd.RangeIndex(0)]
        if all(map(_is_dated, used)):
            years = np.concatenate([_years(_instants(index[[index.argmin(), index.argmax()]])) for index in used])
            if _YEARS[0] <= years.min() and years.max() <= _YEARS[1]:
                zone = getattr(used[0], "tz", None)
                return cls("" if zone is None else f"Time ({zone})", dated=True, zone=zone)
            return cls("Time")
        if all(map(types.is_numeric_dtype, used)):
            whole = all(map(types.is_integer_dtype, used))
            return cls(str(used[0].name or ("Observation" if whole else "Time")), whole=whole)
        return cls("Observation", whole=True, names=used[0].append(used[1:]).unique())

    def places(self, index: pd.Index) -> np.ndarray:
        """Where each time lies."""
        from matplotlib import dates

        if self.names is not None:
            return self.names.get_indexer(index) + 1.0
        if not _is_dated(index):
            return floats(index)
        return dates.date2num(_instants(index)) if self.dated else _years(_instants(index))

    def trace(self, series: pd.Series) -> tuple[np.ndarray, np.ndarray]:
        """Places and values in order of time, with a NaN in each gap."""
        x, y = self.places(series.index), floats(series)
        order = np.argsort(x, kind="stable")
        gaps = _gaps(series.index[order]) if self.names is None else np.array([], dtype=int)
        return np.insert(x[order], gaps, x[order][gaps]), np.insert(y[order], gaps, np.nan)

    def draw(self, ax: Axes, series: pd.Series, **style: Any) -> None:
        """Draw a series as a line."""
        draw_line(ax, *self.trace(series), **style)

    def mark(self, ax: Axes) -> None:
        """Put ticks that suit the times on an Axes."""
        from matplotlib import dates

        if self.dated:
            ax.xaxis_date(self.zone)
            locator = dates.AutoDateLocator(self.zone, minticks=3, maxticks=9)
            ax.xaxis.set_major_locator(locator)
            ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, self.zone))
            return
        ax.ticklabel_format(axis="x", useOffset=False, scilimits=(-5, 9))
        if self.whole:
            whole_ticks(ax)
