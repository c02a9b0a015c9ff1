"""A sheet of a workbook as CSV text, so that one reader finds the table in both."""

from __future__ import annotations

import csv
import io
from typing import Any

from tsformula.errors import DataError, TsformulaError, did_you_mean, listing, warn


def sheet_text(data: bytes, sheet: str | int | None) -> str:
    """The sheet of this name or position, or else the largest, since a cover sheet often comes first."""
    try:
        import python_calamine
    except ImportError:
        raise TsformulaError("Workbooks need the excel extra: pip install 'tsformula[excel]'.") from None
    try:
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        sizes: dict[str, int] = {}
        chosen, rows = "", []
        for name in names if sheet is None else [_sheet_name(names, sheet)]:
            candidate = book.get_sheet_by_name(name)
            size = candidate.height * candidate.width
            if size > max(sizes.values(), default=0):
                chosen, rows = name, candidate.to_python(skip_empty_area=False)
            if size:
                sizes[name] = size
    except python_calamine.CalamineError as error:
        raise DataError(f"The workbook cannot be read: {error}. Save it again, with no password.") from None
    if others := [name for name in sizes if name != chosen]:
        warn(f"The sheet {chosen} was read, and not {listing(others)}. Choose one with sheet=.")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell_text, row) for row in rows)
    return text.getvalue()


def _sheet_name(names: list[str], sheet: str | int) -> str:
    if isinstance(sheet, str) and sheet in names:
        return sheet
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return names[sheet]
    hint = did_you_mean(str(sheet), names)
    raise DataError(f"There is no sheet {sheet!r}.{hint} The sheets, counted from 0, are {listing(names)}.")


def _cell_text(cell: Any) -> str:
    if not isinstance(cell, float):
        return str(cell).replace("\r", "")
    text = repr(cell).removesuffix(".0")
    # A fourth decimal keeps 1.234 from looking like a thousand.
    return text + "0" if text[-4:-3] == "." else text
