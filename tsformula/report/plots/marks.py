"""Lines, points and stems, thinned to what a screen can show when there are very many."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import scipy

from tsformula.report.plots.canvas import BLUE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MANY = 20_000
_BINS = 2_000
_CELLS = 400


def floats(values: Any) -> np.ndarray:
    """Numbers of any kind as floats, with NaN for the missing."""
    if isinstance(values, pd.Series | pd.Index):
        return values.to_numpy(float, na_value=np.nan)
    return np.asarray(values, dtype=float)


def extremes(y: np.ndarray) -> np.ndarray:
    """The positions that give a long line its look: the lowest, highest and first missing of each stretch."""
    if len(y) <= _MANY:
        return np.arange(len(y))
    size = -(-len(y) // _BINS)
    blocks = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
    absent = ~np.isfinite(blocks)
    picks = [np.where(absent, np.inf, blocks).argmin(1), np.where(absent, -np.inf, blocks).argmax(1)]
    within = np.array([*picks, absent.argmax(1)]) + size * np.arange(len(blocks))
    return np.unique(np.append(within.clip(max=len(y) - 1), [0, len(y) - 1]))


def draw_line(ax: Axes, x: np.ndarray, y: np.ndarray, **style: Any) -> None:
    """A line that stops at each missing value. A value with no neighbour shows as a dot."""
    kept = extremes(y)
    x, y = x[kept], y[kept]
    present = np.pad(np.isfinite(y), 1)
    alone = present[1:-1] & ~present[:-2] & ~present[2:]
    dots = {"marker": "o", "markersize": 3, "markevery": alone} if alone.any() else {}
    ax.plot(x, y, **{"linewidth": 1.2, **dots, **style})


def distinct(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The positions of the finite points; of very many, one in each small cell of the plot."""
    rows = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    if len(rows) <= _MANY:
        return rows
    across, up = (((v - v.min()) / (np.ptp(v) or 1) * _CELLS).astype(int) for v in (x[rows], y[rows]))
    return rows[np.unique(across * (_CELLS + 1) + up, return_index=True)[1]]


def draw_points(ax: Axes, x: np.ndarray, y: np.ndarray) -> None:
    """A scatter of half-transparent dots."""
    kept = distinct(x, y)
    size = 4.5 if len(x) < 1000 else 2
    ax.plot(x[kept], y[kept], "o", markersize=size, markeredgewidth=0, color=BLUE, alpha=0.65)


def draw_stems(ax: Axes, x: np.ndarray, y: np.ndarray, base: float = 0, **style: Any) -> None:
    """A vertical line from `base` to each value."""
    kept = extremes(y)
    ax.vlines(x[kept], base, y[kept], **{"color": BLUE, "linewidth": 1.6 if len(x) < 100 else 1, **style})


def normal_scores(values: np.ndarray) -> np.ndarray:
    """The normal quantile that goes with the rank of each value, as in R's ``qqnorm``."""
    present = np.flatnonzero(~np.isnan(values))
    count = len(present)
    shift = 3 / 8 if count <= 10 else 1 / 2
    scores = np.full(len(values), np.nan)
    order = present[np.argsort(values[present], kind="stable")]
    scores[order] = scipy.special.ndtri((np.arange(1, count + 1) - shift) / (count + 1 - 2 * shift))
    return scores


def draw_straight(ax: Axes, intercept: float, slope: float, **style: Any) -> None:
    """A line across the whole plot, which leaves the limits as they are."""
    if np.isfinite([intercept, slope]).all():
        limits = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
        ax.axline((limits["xlim"][0], intercept + slope * limits["xlim"][0]), slope=slope, **style)
        ax.set(**limits)


def draw_quartile_line(ax: Axes, values: np.ndarray, **style: Any) -> None:
    """The line of a normal QQ plot that passes through the quartiles, as R's ``qqline``."""
    finite = values[np.isfinite(values)]
    if finite.size:
        low, high = np.quantile(finite, [0.25, 0.75])
        draw_straight(ax, (low + high) / 2, (high - low) / (2 * scipy.special.ndtri(0.75)), **style)
