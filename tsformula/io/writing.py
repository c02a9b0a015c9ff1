"""Write results without harm: no cell acts as a formula, and no file is left half written."""

from __future__ import annotations

import numbers
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from tsformula.errors import TsformulaError

# A spreadsheet set to another separator also starts a cell after a semicolon, a tab or a line end.
_FORMULA_START = re.compile(r'(?:^|(?<=[;\t\r\n]))(?=[\s"]*[-=+@＝＋－＠])|^(?=[\t\r])')


def csv_text(frame: pd.DataFrame) -> str:
    """A table and its index as CSV, with an apostrophe before text that a spreadsheet would run.

    Examples
    --------
    >>> print(csv_text(pd.DataFrame({"x": [-0.1]}, index=["=1+1"])), end="")
    ,x
    '=1+1,-0.1
    """
    safe = pd.DataFrame({k: _inert_values(frame.iloc[:, k]).array for k in range(frame.shape[1])})
    safe = safe.reindex(range(len(frame)))
    safe.index, safe.columns = _inert_labels(frame.index), _inert_labels(frame.columns)
    return safe.to_csv(lineterminator="\n")


def _inert(cell: Any) -> Any:
    if isinstance(cell, numbers.Number) or pd.isna(cell) is True:
        return cell
    return _FORMULA_START.sub("'", str(cell)).replace("\r\n", "\n").replace("\r", "\n")


def _inert_values(values: Any) -> Any:
    if values.dtype.kind in "biufM" or isinstance(values.dtype, pd.PeriodDtype):
        return values
    return pd.Index([_inert(cell) for cell in values], dtype=object)


def _inert_labels(labels: pd.Index) -> pd.Index:
    levels = [_inert_values(labels.get_level_values(k)) for k in range(labels.nlevels)]
    names = [_inert(name) for name in labels.names]
    return pd.MultiIndex.from_arrays(levels, names=names) if len(levels) > 1 else levels[0].rename(names[0])


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Give a temporary path beside `path`, and move it into place only if the block succeeds."""
    target = Path(os.path.realpath(os.path.expanduser(path)))
    if target.exists() and not target.is_file():
        raise TsformulaError(f"Cannot write {path}: it is a folder or a device. Give the name of a file.")
    draft = target.with_name(f".{uuid.uuid4().hex}{Path(path).suffix}")
    try:
        draft.touch(exist_ok=False)
    except OSError as error:
        raise TsformulaError(f"Cannot write {path}: {error.strerror} ({target.parent}).") from None
    try:
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
