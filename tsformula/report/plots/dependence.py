"""How a series depends on its own past: correlograms, periodograms and lag plots."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import scipy

from tsformula.errors import DataError
from tsformula.report.plots.canvas import (
    BLUE,
    GREY,
    ORANGE,
    add_legend,
    label_points,
    name_axes,
    name_figure,
    one_panel,
    panels,
    whole_ticks,
)
from tsformula.report.plots.marks import draw_line, draw_points, draw_stems, draw_straight, floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PEAKS = 3


def plot_correlogram(
    values: pd.Series, nobs: int, *, ax: Axes | None = None, title: str | None = None, ylabel: str | None = None
) -> Axes:
    """Draw correlations by lag, with the limits ±1.96/√nobs that hold 95% of those of white noise."""
    ax, lags = one_panel(ax, (7, 3.6)), floats(values.index)
    draw_stems(ax, lags, floats(values))
    limit = scipy.special.ndtri(0.975) / math.sqrt(max(nobs, 1))
    ax.axhline(0, color=GREY, linewidth=0.7)
    ax.axhline(limit, color=ORANGE, linestyle="--", linewidth=0.9, label="95% limits for white noise")
    ax.axhline(-limit, color=ORANGE, linestyle="--", linewidth=0.9)
    ax.update_datalim([(0, -limit), (0, limit)], updatex=False)
    ax.autoscale_view()
    if (lags % 1 == 0).all():
        whole_ticks(ax)
    add_legend(ax)
    return name_axes(ax, title or "Autocorrelation", "Lag", ylabel or "Correlation")


def plot_periodogram(
    values: pd.Series, *, ax: Axes | None = None, title: str | None = None, ylabel: str | None = None, log: bool = False
) -> Axes:
    """Draw power by frequency, on a log scale if `log`, and name the periods of the highest peaks."""
    ax, frequency, power = one_panel(ax, (7, 3.6)), floats(values.index), floats(values)
    if log:
        power = np.where(power > 0, power, np.nan)
        ax.set_yscale("log")
        draw_line(ax, frequency, power, color=BLUE, linewidth=1)
    else:
        draw_stems(ax, frequency, power)
        ax.set_ylim(bottom=0)
    around = np.pad(np.nan_to_num(power), 1)
    tall = (power > around[:-2]) & (power >= around[2:]) & (power > around.max() / 10) & (frequency > 0)
    peaks = np.flatnonzero(tall)[np.argsort(-power[tall])[:_PEAKS]]
    periods = [np.format_float_positional(1 / f, 1 if f < 0.1 else 2, trim="-") for f in frequency[peaks]]
    label_points(ax, frequency[peaks], power[peaks], [f"period {period}" for period in periods], stems=True)
    return name_axes(ax, title or "Periodogram", "Frequency (cycles per observation)", ylabel or "Power")


def plot_lags(
    pairs: Mapping[int, tuple[Any, Any]], *, axes: Any = None, title: str | None = None, ylabel: str | None = None
) -> Figure:
    """Draw a series against its own past, in a panel for each lag.

    `pairs` gives, for each lag, the earlier values (drawn across) and the later ones (drawn up).
    `ylabel` names the series.
    """
    if not pairs:
        raise DataError("No lags were given, so there is nothing to draw.")
    columns = len(pairs) if len(pairs) <= 3 else math.ceil(math.sqrt(len(pairs)))
    side = 4 if len(pairs) == 1 else 2.7
    made = panels(axes, len(pairs), columns, (side * columns, side * math.ceil(len(pairs) / columns) + 0.4))
    name = ylabel or "value"
    for i, (ax, (lag, pair)) in enumerate(zip(made, pairs.items(), strict=True)):
        earlier, later = map(floats, pair)
        draw_points(ax, earlier, later)
        draw_straight(ax, 0, 1, color=GREY, linestyle="--", linewidth=0.8)
        both = np.isfinite(earlier) & np.isfinite(later)
        varied = both.sum() > 2 and np.ptp(earlier[both]) > 0 and np.ptp(later[both]) > 0
        strength = f", r = {np.corrcoef(earlier[both], later[both])[0, 1]:.2f}" if varied else ""
        ax.locator_params(nbins=4)
        name_axes(ax, f"Lag {lag}{strength}", f"{name} at t − {lag}", None if i % columns else f"{name} at t")
    return name_figure(made, title or "Lag plots", ours=axes is None)
