"""Columns of estimates, test statistics and starred p-values, as in R's coefficient tables."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tsformula.report.layout import Grid, label_texts
from tsformula.report.numbers import format_numbers, format_pvalues, round_decimals, zap_small
from tsformula.report.options import settings

_STARS = ((0.001, "***"), (0.01, "**"), (0.05, "*"), (0.1, "."))
_CODES = "0 '***' 0.001 '**' 0.01 '*' 0.05 '.' 0.1 ' ' 1"
_LEAD = "Signif. codes:  "


@dataclass(frozen=True)
class Roles:
    """What the columns of a table hold, by position. Any other column is a plain number.

    Attributes
    ----------
    estimates : collection of int
        Estimates and their standard errors, which share their decimals.
    statistics : collection of int
        Test statistics, which get a fixed number of decimals.
    sums : collection of int
        Columns in which a value that is tiny beside the largest is shown as zero.
    p_value : bool
        Whether the last column holds p-values.
    """

    estimates: Collection[int] = ()
    statistics: Collection[int] = ()
    sums: Collection[int] = ()
    p_value: bool = True


COEFFICIENTS = Roles(estimates=(0, 1), statistics=(2,))


def starred_grid(frame: pd.DataFrame, roles: Roles, digits: int, missing: str | np.ndarray = "NA") -> Grid:
    """The cells of a table of tests. `missing` is the text for NaN: one for all, or one a cell."""
    values = frame.to_numpy(float, na_value=np.nan, copy=True)
    cells = np.full(values.shape, "", dtype=object)
    test_digits = max(1, min(5, digits - 1))
    numbers = range(values.shape[1] - roles.p_value)
    for j in numbers:
        if j in roles.sums:
            values[:, j] = zap_small(values[:, j], digits)
        if j in roles.statistics:
            cells[:, j] = format_numbers([round_decimals(x, test_digits) for x in values[:, j]], digits)
        elif j not in roles.estimates:
            cells[:, j] = format_numbers(values[:, j], digits)
    cells[:, list(roles.estimates)] = _estimate_cells(values[:, list(roles.estimates)], digits)

    # A value that rounding has turned into zero is written out, with the others of its kind.
    lost = [
        (i, j)
        for j in numbers
        if j not in roles.statistics
        for i, x in enumerate(values[:, j])
        if math.isfinite(x) and x != 0 and float(cells[i, j]) == 0
    ]
    for at, text in zip(lost, format_numbers([values[at] for at in lost], max(1, digits - 1)), strict=True):
        cells[at] = text

    if roles.p_value:
        cells[:, -1] = format_pvalues(values[:, -1], test_digits)
    header, columns = label_texts(frame.columns), np.where(np.isnan(values), missing, cells).T.tolist()
    if roles.p_value and (values[:, -1] < _STARS[-1][0]).any():
        stars = [next((mark for limit, mark in _STARS if p <= limit), "") for p in values[:, -1]]
        width = max(map(len, stars))
        header.append("")
        columns.append([mark.ljust(width) for mark in stars])
    return Grid(label_texts(frame.index), header, columns)


def _estimate_cells(values: np.ndarray, digits: int) -> np.ndarray:
    """Estimates and errors, rounded to the place that gives the smallest of them `digits` digits."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    decimals = max(1, digits - 1 - (math.floor(math.log10(sizes.min())) if sizes.size else 0))
    texts = format_numbers([round_decimals(x, decimals) for x in values.ravel().tolist()], digits)
    return np.array(texts, dtype=object).reshape(values.shape)


def legend_notes(grid: Grid) -> Sequence[str]:
    """The key to the stars, if the table has any."""
    return [_LEAD + _CODES] if grid.header and grid.header[-1] == "" else []


def starred_text(grid: Grid) -> str:
    """A table as text, over the key to its stars."""
    if not legend_notes(grid):
        return grid.text()
    if settings.width < len(_CODES):
        key = _LEAD + "\n" + textwrap.indent(textwrap.fill(_CODES, settings.width - 5), "  ")
    else:
        key = _LEAD + "\n" * (len(_LEAD + _CODES) > settings.width) + _CODES
    return f"{grid.text()}\n---\n{key}"
