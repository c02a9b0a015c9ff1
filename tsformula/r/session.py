"""Reading files, attaching data, printing and options."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd

from tsformula.errors import DataError, TsformulaError
from tsformula.formula.containers import as_data
from tsformula.formula.design import made_unique
from tsformula.formula.scope import attached
from tsformula.formula.syntax import literal_text
from tsformula.io import read
from tsformula.io.reading import read_numbers
from tsformula.r.naming import abbreviable
from tsformula.report import format_number, settings

# The objects behind `attached`, in the same order, by which `detach` knows them.
_originals: list[Any] = []


def _syntactic(name: str) -> str:
    """A column name as R's `make.names` mends it."""
    name = re.sub(r"[^\w.]", ".", name)
    return name if re.match(r"[^\W\d_]|\.(?!\d)", name) else f"X{name}"


@abbreviable
def read_table(
    file: Any,
    header: bool | None = None,
    sep: str | None = None,
    dec: str | None = None,
    skip: int = 0,
    col_names: Any = None,
    na_strings: Any = (),
    check_names: bool = True,
    stringsAsFactors: bool = False,
    fileEncoding: str | None = None,
) -> pd.DataFrame:
    """A file as a DataFrame with R's column names, and with every column left a column.

    What is not given is found from the file, as by `tsformula.read`.
    """
    table = read(file, time=False, header=header, sep=sep or None, decimal=dec, skip=skip, encoding=fileEncoding)
    if col_names is not None and len(col_names) != table.shape[1]:
        raise DataError(f"col_names has {len(col_names)} names for {table.shape[1]} columns.")
    names = [f"V{j + 1}" for j in range(table.shape[1])] if header is False else list(map(str, table.columns))
    if header and names[0] == "V1" and "V2" not in names:
        names[0] = "X"  # write.csv leaves the first name empty
    names = names if col_names is None else list(col_names)
    table.columns = made_unique([_syntactic(name) for name in names]) if check_names else names
    marks = [str(mark) for mark in np.atleast_1d(na_strings)]
    for name, column in table.items() if marks else ():
        numbers = pd.to_numeric(pd.Series(marks), errors="coerce").dropna()
        column = column.mask(column.isin(numbers if column.dtype.kind in "iuf" else marks))
        converted = pd.to_numeric(column, errors="coerce") if column.dtype.kind == "O" else column
        table[name] = converted if converted.isna().equals(column.isna()) else column
    words = [name for name, dtype in table.dtypes.items() if stringsAsFactors and dtype.kind == "O"]
    return table.astype(dict.fromkeys(words, "category"))


@abbreviable
def read_csv(file: Any, header: bool = True, sep: str | None = None, **options: Any) -> pd.DataFrame:
    """`read_table` for a file with a header."""
    return read_table(file, header, sep, **options)


@abbreviable
def scan(file: Any, skip: int = 0, sep: str | None = None, dec: str | None = None) -> np.ndarray:
    """All the numbers in a file, line after line."""
    return read_numbers(file, skip=skip, sep=sep, decimal=dec)


def attach(what: Any) -> None:
    """Let formulas find a table's columns by name. Python's own names are not touched."""
    data = as_data(what, "what")
    attached.insert(0, data.columns)
    _originals.insert(0, what)


def detach(name: Any = None) -> None:
    """Undo `attach` for this table, or for the latest."""
    place = next((j for j, original in enumerate(_originals) if name is None or original is name), None)
    if place is None:
        raise TsformulaError("Nothing is attached." if name is None else "That table is not attached.")
    del attached[place], _originals[place]


def cat(*items: Any, sep: str = " ") -> None:
    """Print values as R does: numbers to `options(digits=)`, and no line end unless one is given.

    Examples
    --------
    >>> cat("AIC is", -1.343035123, "\\n")
    AIC is -1.343035
    """

    def text(cell: Any) -> str:
        if cell is None or isinstance(cell, bool):
            return "" if cell is None else literal_text(cell)
        return format_number(cell, settings.digits) if isinstance(cell, int | float) else str(cell)

    cells = [cell for item in items if item is not None for cell in np.ravel(item, order="F").tolist()]
    print(sep.join(map(text, cells)), end="")


@abbreviable
def options(digits: int | None = None, width: int | None = None) -> dict[str, int]:
    """Set how results are printed, and return the settings as they were."""
    before = {"digits": settings.digits, "width": settings.width}
    settings.digits = before["digits"] if digits is None else digits
    settings.width = before["width"] if width is None else width
    return before
