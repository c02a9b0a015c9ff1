"""Plots with a place for each season."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tsformula.report.plots.canvas import BLUE, GREY, ORANGE, add_legend, name_axes, name_ticks, one_panel
from tsformula.report.plots.marks import draw_line, floats
from tsformula.report.plots.timeaxis import TimeAxis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HALF_WIDTH = 0.42


def plot_indices(
    frame: pd.DataFrame,
    baseline: float = 0,
    *,
    ax: Axes | None = None,
    title: str | None = None,
    ylabel: str | None = None,
) -> Axes:
    """Draw seasonal indices (``estimate``) with their intervals (``lower``, ``upper``).

    `baseline` is the index of no effect: 0 for indices that add, 1 for those that multiply.
    """
    ax, x = one_panel(ax, (7, 3.8)), np.arange(len(frame))
    few = len(frame) <= 60
    ax.axhline(baseline, color=GREY, linewidth=0.8)
    ax.vlines(x, floats(frame["lower"]), floats(frame["upper"]), color=BLUE, linewidth=2 if few else 0.5)
    ax.plot(x, floats(frame["estimate"]), color=BLUE, linewidth=0.7, alpha=0.5)
    ax.plot(x, floats(frame["estimate"]), "o", color=BLUE, markersize=5 if few else 2)
    name_ticks(ax, x, frame.index)
    unit = "Multiple of the trend" if baseline else "Difference from the trend"
    return name_axes(ax, title or "Seasonal indices", None, ylabel or unit)


def plot_subseries(
    values: pd.Series,
    seasons: Any,
    labels: Sequence[str],
    *,
    ax: Axes | None = None,
    title: str | None = None,
    ylabel: str | None = None,
) -> Axes:
    """Draw each season's values in order of time, around their mean: R's ``monthplot``.

    `seasons` gives the season of each value, counted from 0, and `labels` names the seasons.
    """
    ax = one_panel(ax)
    times, y, codes = TimeAxis.of(values.index).places(values.index), floats(values), np.asarray(seasons)
    within = (times - times.min()) / (np.ptp(times) or 1) if len(times) else times
    order = np.lexsort((times, codes))
    x = (codes + (2 * within - 1) * _HALF_WIDTH)[order]
    # A step of more than one and a half rounds within a season passes over a missing value.
    steps, same = np.diff(times[order]), np.diff(codes[order]) == 0
    usual = np.quantile(steps[same], 0.75, method="lower") if same.any() else 0
    regular = same.any() and steps[same].min() > usual / 2
    breaks = np.flatnonzero(~same | (regular & (steps > 1.5 * usual))) + 1
    x, line = np.insert(x, breaks, x[breaks]), np.insert(y[order], breaks, np.nan)
    draw_line(ax, x, line, color=BLUE, linewidth=1, label="Values, in order of time")
    means = pd.Series(y).groupby(codes).mean()
    ax.hlines(means, means.index - _HALF_WIDTH, means.index + _HALF_WIDTH, color=ORANGE, label="Mean")
    name_ticks(ax, range(len(labels)), labels)
    add_legend(ax)
    return name_axes(ax, title or "Seasonal subseries", None, ylabel or values.name)
