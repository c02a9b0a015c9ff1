"""Find where in a table its times are kept."""

from __future__ import annotations

import datetime
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tsformula.clock.spellings import month_numbers, parse_times, quarter_numbers
from tsformula.errors import DataError, did_you_mean, listing

PARTS = {
    "year": ("year", "yr", "years"),
    "quarter": ("quarter", "qtr"),
    "month": ("month", "mon", "mo"),
    "day": ("day",),
    "hour": ("hour", "hr"),
}


@dataclass(frozen=True)
class TimeSource:
    """The time of each row, in the rows' own order, and the columns that it came from."""

    times: pd.Index
    description: str
    columns: tuple[Hashable, ...] = ()


def part_named(name: Hashable) -> str | None:
    """The part of a date, such as "year", that a column's name announces."""
    return next((part for part, names in PARTS.items() if str(name).strip().casefold() in names), None)


def as_dates(values: pd.Series | pd.Index) -> pd.Index | None:
    """A column as periods or stamps, or None where it does not hold dates."""
    dtype = values.dtype
    if isinstance(dtype, pd.PeriodDtype):
        return values if isinstance(values, pd.PeriodIndex) else pd.PeriodIndex(values)
    if isinstance(dtype, pd.ArrowDtype) and dtype.kind == "M":
        zone = getattr(dtype.pyarrow_dtype, "tz", None)
        return pd.DatetimeIndex(values.astype(pd.DatetimeTZDtype("us", zone) if zone else "M8[us]"))
    if dtype.kind == "M":
        return values if isinstance(values, pd.DatetimeIndex) else pd.DatetimeIndex(values)
    if dtype.kind not in "OU" or isinstance(values, pd.MultiIndex):
        return None
    first = next((cell for cell in values if not _is_missing(cell)), None)
    if isinstance(first, str):
        cells = values.to_numpy(dtype=object, na_value=None)
        if parse_times([c for c in cells[:3] if isinstance(c, str)] or [first], dayfirst=False) is None:
            return None
        return parse_times([cell if cell is None else str(cell) for cell in cells])
    if isinstance(first, pd.Period | datetime.date | np.datetime64):
        return _from_objects(values.to_numpy(dtype=object), first)
    return None


def _is_missing(cell: Any) -> bool:
    return pd.isna(cell) is True or cell is pd.NaT


def _from_objects(cells: np.ndarray, first: Any) -> pd.Index:
    try:
        if isinstance(first, pd.Period):
            return pd.PeriodIndex(cells)
        zone = getattr(first, "tzinfo", None)
        stamps = pd.DatetimeIndex(pd.to_datetime(cells, utc=zone is not None))
    except (TypeError, ValueError) as error:
        raise DataError(f"A column that starts with the date {first} holds other things too: {error}") from None
    return stamps if zone is None else stamps.tz_convert(zone)


def find_times(data: pd.DataFrame, time: Any = None, *, use_columns: bool = True) -> TimeSource | None:
    """The times of a table by the documented order of preference, or None for row order."""
    if time is not None:
        return _named(data, time)
    if found := _from_index(data.index):
        return found
    if not use_columns:
        return None
    dated = {name: as_dates(data[name]) for name, dtype in data.dtypes.items() if dtype.kind in "MOU"}
    dated = {name: times for name, times in dated.items() if times is not None}
    if len(dated) > 1:
        raise DataError(f"The data has several date columns ({listing(dated)}). Choose one with time=.")
    parts = {part: name for name in data.columns[::-1] if (part := part_named(name)) and name not in dated}
    for name, times in dated.items():
        if "hour" in parts and isinstance(times, pd.DatetimeIndex) and times.has_duplicates:
            return _named(data, [name, parts["hour"]])
        return TimeSource(times, f"the column {name}", (name,))
    if "year" not in parts:
        return None
    names = [parts[part] for part in ("year", "month" if "month" in parts else "quarter") if part in parts]
    for finer in ("day", "hour"):
        if "month" in parts and finer in parts and data.duplicated(names).any():
            names.append(parts[finer])
    return _named(data, names)


def _from_index(index: pd.Index) -> TimeSource | None:
    if isinstance(index, pd.MultiIndex):
        return find_times(index.to_frame(index=False, allow_duplicates=True))
    times = as_dates(index)
    if times is None and (index.dtype.kind == "f" or part_named(index.name) == "year"):
        times = _as_times(index.to_series(), "the index", years=index.dtype.kind != "f")
    return None if times is None else TimeSource(times, "the index")


def time_columns(data: pd.DataFrame, time: Any) -> list[Hashable]:
    """The names in `time=`, checked against the table."""
    names = list(time) if isinstance(time, list | tuple) else [time]
    known = [*data.columns, *(name for name in data.index.names if name is not None)]
    for name in names or [time]:
        if not isinstance(name, Hashable) or name not in known:
            shown = repr(name) if isinstance(name, str | int) else f"<{type(name).__name__}>"
            hint = did_you_mean(str(name), map(str, known)) or f" The columns are {listing(known)}."
            raise DataError(f"time={shown} is not the name of a column.{hint}")
    return names


def _named(data: pd.DataFrame, time: Any) -> TimeSource:
    names = time_columns(data, time)
    columns = [data[n] if n in data.columns else data.index.get_level_values(n).to_series() for n in names]
    description = ("the column " if len(names) == 1 else "the columns ") + " and ".join(map(str, names))
    times = _as_times(columns[0], description) if len(names) == 1 else _from_parts(names, columns)
    return TimeSource(times, description, tuple(names))


def _numbers(column: pd.Series, description: str) -> np.ndarray:
    values = pd.to_numeric(column.astype(object) if column.dtype.kind == "O" else column, errors="coerce")
    bad = np.flatnonzero(values.isna().to_numpy() & column.notna().to_numpy())
    if bad.size:
        raise DataError(f"{column.iloc[bad[0]]!r} in row {bad[0] + 1} of {description} is not a time. Correct it.")
    return values.to_numpy(dtype=float, na_value=np.nan)


def _as_times(column: pd.Series, description: str, years: bool = True) -> pd.Index:
    dates = as_dates(column)
    if dates is not None:
        return dates
    values = _numbers(column, description)
    if not values.size or not (np.abs(values) < 2**53).all():
        return pd.Index(np.where(np.isfinite(values), values, np.nan))
    packed = _unpacked(values)
    if packed is not None:
        return packed
    if (values % 1).any() or not years:
        return pd.Index(values)
    if values.min() >= 1000 and values.max() < 10_000:
        return _periods(values - 1970, "Y")
    return pd.Index(values.astype(np.int64))


def _unpacked(values: np.ndarray) -> pd.Index | None:
    """Dates packed into one number: 194901, 19490131, or 1949.1 for a quarter and 1949.01 for a month."""
    for scale, base, count, freq in ((1, 100, 12, "M"), (1, 10, 4, "Q"), (10, 10, 4, "Q"), (100, 100, 12, "M")):
        digits = np.rint(values * scale)
        year, part = np.divmod(digits, base)
        is_packed = np.allclose(digits, values * scale, rtol=0, atol=1e-6) and len(values) > 1
        if is_packed and 1000 <= year.min() <= year.max() < 3000 and 1 <= part.min() <= part.max() <= count:
            return _periods((year - 1970) * count + part - 1, freq)
    if values.min() >= 10_000_101 and values.max() < 30_000_000 and not (values % 1).any():
        days = pd.to_datetime(values.astype(np.int64).astype(str), format="%Y%m%d", errors="coerce")
        return None if days.hasnans else days
    return None


def _periods(ordinals: np.ndarray, freq: str) -> pd.PeriodIndex:
    whole = np.where(np.isnan(ordinals), 0, ordinals).astype(np.int64)
    return pd.PeriodIndex.from_ordinals(whole, freq=freq).where(~np.isnan(ordinals))


def _from_parts(names: Sequence[Hashable], columns: Sequence[pd.Series]) -> pd.Index:
    dates = as_dates(columns[0])
    if isinstance(dates, pd.DatetimeIndex) and len(names) == 2:
        hours = _numbers(columns[1], f"the column {names[1]}")
        if ((hours < 0) | (hours > 24)).any():
            raise DataError(f"The column {names[1]} must hold hours from 0 to 24, to go with the dates.")
        return dates + pd.to_timedelta(hours, unit="h")
    kinds = [part_named(name) or "" for name in names]
    if not all(kinds):
        quarterly = len(names) == 2 and kinds[1] != "month" and quarter_numbers(columns[1]) is not None
        kinds = ["year", "quarter" if quarterly else "month", "day", "hour"][: len(names)]
    parts = dict(zip(kinds, zip(names, columns, strict=False), strict=False))
    if set(parts) not in ({"year", "quarter"}, *({"year", "month", "day", "hour"} - s for s in _OPTIONAL)):
        raise DataError(f"time={list(names)} must name a year with a quarter, or with a month, day and hour.")
    year = _numbers(parts["year"][1], f"the column {parts['year'][0]}")
    kind, count, reader = ("quarter", 4, quarter_numbers) if "quarter" in parts else ("month", 12, month_numbers)
    name, column = parts[kind]
    part = reader(column)
    if part is None:
        odd = next((c for c in column.dropna().unique() if reader([c]) is None), column.iloc[0])
        raise DataError(f"The column {name} holds {str(odd)!r}, which is not a {kind} (1 to {count}, or a name).")
    if "day" not in parts:
        return _periods((year - 1970) * count + part - 1, "Q" if count == 4 else "M")
    fields = {k: _numbers(parts[k][1], f"the column {parts[k][0]}") for k in ("day", "hour") if k in parts}
    return pd.DatetimeIndex(pd.to_datetime(pd.DataFrame(fields).assign(year=year, month=part), errors="coerce"))


_OPTIONAL: tuple[set[str], ...] = (set(), {"hour"}, {"day", "hour"})
