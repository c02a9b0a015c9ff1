"""Clocks that follow the calendar: months, days, business days and times of day."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from tsformula.clock.base import MONTHS, WEEKDAYS, Clock, Cycle, numbered
from tsformula.clock.spellings import parse_times
from tsformula.errors import DataError, TsformulaError

DAY = 86_400_000_000  # in microseconds, the unit of all times of day here
YEAR = 365.25
_DAYS_IN = {"year": YEAR, "week": 7.0, "day": 1.0}
_MONTH_LABELS = tuple(name[:3] for name in MONTHS)
_QUARTER_LABELS = ("Q1", "Q2", "Q3", "Q4")
_WEEKDAY_LABELS = tuple(name[:3] for name in WEEKDAYS)


def wall_times(times: pd.Index, zone: Any = None) -> np.ndarray:
    """Times as a clock on the wall shows them, in `zone` if they have one; periods by their start."""
    if isinstance(times, pd.PeriodIndex):
        if times.freqstr[0] in "YAQM":
            return month_ordinals(times).astype("M8[M]").astype("M8[us]")
        times = times.to_timestamp()
    if not isinstance(times, pd.DatetimeIndex):
        raise DataError(f"The model's times are dates; {times[0]} is not one.")
    if times.tz is not None:
        times = (times if zone is None else times.tz_convert(zone)).tz_localize(None)
    return times.to_numpy().astype("M8[us]")


def month_ordinals(periods: pd.PeriodIndex) -> np.ndarray:
    """The first month of each period, counted from January 1970."""
    return (periods if periods.freqstr == "M" else periods.asfreq("M", "start")).asi8


def weekdays(days: np.ndarray) -> np.ndarray:
    """0 for Monday to 6 for Sunday."""
    return (days.astype("M8[D]").astype(np.int64) + 3) % 7


def as_times(when: Any) -> pd.Index:
    """One date, given as text or as a date object, as an index."""
    if isinstance(when, pd.Period):
        return pd.PeriodIndex([when])
    if isinstance(when, datetime.date | np.datetime64):
        return pd.DatetimeIndex([when])
    times = parse_times([when], years=True) if isinstance(when, str) else None
    if times is None or times.hasnans:
        raise TsformulaError(f'{when!r} is not a date: write it like "1982", "1982-05" or "1982-05-17".')
    return times


@dataclass(frozen=True, kw_only=True, repr=False)
class CalendarClock(Clock):
    """A clock whose periods are stretches of the calendar, `step` base units long from `origin`.

    `freq` is set where the data holds pandas periods; otherwise times are stamps at `time_of_day`.
    """

    origin: int
    step: int = 1
    freq: Any = None
    zone: Any = None
    time_of_day: int = 0
    resolution: str = "us"

    def starts(self, t: np.ndarray) -> np.ndarray:
        """When each period begins, on the wall clock."""
        raise NotImplementedError

    def ends(self, t: np.ndarray) -> np.ndarray:
        """When each period is over, on the wall clock."""
        return self.starts(t + 1)

    @property
    def days(self) -> float:
        """The mean number of days from one period to the next."""
        raise NotImplementedError

    def _stamps(self, t: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def _ticks(self, t: np.ndarray) -> np.ndarray:
        return self.origin + (t - 1) * self.step

    def starting_at(self, t: int) -> Self:
        return replace(self, origin=self.origin + (t - 1) * self.step)

    def index(self, t: np.ndarray) -> pd.Index:
        stamps = self._stamps(t).astype("M8[us]") + np.timedelta64(self.time_of_day, "us")
        index = pd.DatetimeIndex(stamps, name=self.name)
        if self.freq is not None:
            return index.to_period(self.freq)
        if self.zone is not None:
            index = index.tz_localize(self.zone, ambiguous=np.ones(len(t), bool), nonexistent="shift_forward")
        return self._in_resolution(index)

    def _in_resolution(self, index: pd.DatetimeIndex) -> pd.DatetimeIndex:
        # Nanoseconds reach only from 1678 to 2261.
        fits = self.resolution != "ns" or not len(index) or 1678 <= index[0].year <= index[-1].year <= 2261
        return index.as_unit(self.resolution) if fits else index

    def locate(self, when: Any) -> tuple[int, int]:
        times = as_times(when)
        if isinstance(times, pd.PeriodIndex):
            bounds = wall_times(times.append(times + 1)) - np.array([0, 1], "m8[us]")
        elif self.days < 1 and isinstance(when, str) and ":" not in when:
            bounds = wall_times(times)[0] + np.array([0, DAY - 1], "m8[us]")
        else:
            t = int(self.positions(times)[0])
            return t, t
        return self._within(bounds)

    def _within(self, bounds: np.ndarray) -> tuple[int, int]:
        first, last = self.positions(pd.DatetimeIndex(bounds))
        return int(first), int(last)

    def steps_in(self, span: str) -> float:
        steps = _DAYS_IN[span] / self.days
        if steps < 2:
            raise DataError(f'A wave over a "{span}" cannot be seen with one row per {self.unit}.')
        return round(steps, 9)

    def _named_cycle(self, unit: str) -> Cycle:
        longest = {"quarter": 92, "month": 31, "weekday": 1.5, "hour": 1 / 24}[unit]
        if self.days > longest:
            raise DataError(f'Seasons by "{unit}" cannot be told apart with one row per {self.unit}.')
        if unit == "hour":
            labels = tuple(f"{hour:02}:00" for hour in range(24))
            return Cycle(labels, self.steps_in("day"), lambda t: self._count(t, "h") % 24)
        if unit == "weekday":
            return Cycle(_WEEKDAY_LABELS, self.steps_in("week"), lambda t: weekdays(self.starts(t)))
        labels, months = (_MONTH_LABELS, 1) if unit == "month" else (_QUARTER_LABELS, 3)
        return Cycle(labels, self.steps_in("year"), lambda t: self._count(t, "M") % 12 // months)

    def _count(self, t: np.ndarray, unit: str) -> np.ndarray:
        return self._stamps(t).astype(f"M8[{unit}]").astype(np.int64)


@dataclass(frozen=True, kw_only=True, repr=False)
class MonthClock(CalendarClock):
    """Months, quarters or years. Ticks are months from January 1970.

    `day` says where in its month a stamp lies: a number, "end", "first business" or "last business".
    `fraction` is set where times are R's numbers, and is what they add to the month's start.
    `first_month` is where the year begins, which is not January for fiscal periods.
    """

    day: int | str = 1
    fraction: float | None = None
    first_month: int = 0

    @property
    def unit(self) -> str:
        names = {1: "month", 3: "quarter", 6: "half-year", 12: "year", 120: "decade"}
        other = f"{self.step // 12}-year period" if self.step > 12 else f"{self.step}-month period"
        return names.get(self.step, other)

    @property
    def days(self) -> float:
        return self.step * YEAR / 12

    @property
    def natural_period(self) -> float | None:
        return 12 // self.step if self.step < 12 else None

    @property
    def frequency(self) -> float:
        return self.period or (1 if self.step == 12 else 12 / self.step)

    def _first_months(self, t: np.ndarray) -> np.ndarray:
        return self._ticks(t) - (self.origin - self.first_month) % min(self.step, 12)

    def starts(self, t: np.ndarray) -> np.ndarray:
        return self._first_months(t).astype("M8[M]").astype("M8[D]")

    def _stamps(self, t: np.ndarray) -> np.ndarray:
        months = self._ticks(t).astype("M8[M]")
        first, last = months.astype("M8[D]"), (months + 1).astype("M8[D]") - 1
        if isinstance(self.day, int):
            return np.minimum(first + (self.day - 1), last)
        if self.day == "first business":
            return np.busday_offset(first, 0, roll="forward")
        return last if self.day == "end" else np.busday_offset(last, 0, roll="backward")

    def index(self, t: np.ndarray) -> pd.Index:
        if self.fraction is not None:
            return pd.Index(1970 + self._ticks(t) / 12 + self.fraction, name=self.name)
        if self.freq is None:
            return super().index(t)
        months = pd.PeriodIndex(pd.arrays.PeriodArray(self._ticks(t), dtype=_MONTHLY), name=self.name)
        return months if self.freq == _MONTHLY.freq else months.asfreq(self.freq)

    def positions(self, times: pd.Index) -> np.ndarray:
        if pd.api.types.is_numeric_dtype(times):
            months = np.floor((np.asarray(times, dtype=float) - 1970) * 12 + 0.25).astype(np.int64)
        else:
            months = wall_times(times, self.zone).astype("M8[M]").astype(np.int64)
        return (months - self._first_months(np.array(1))) // self.step + 1

    def label(self, t: int) -> str:
        if self.fraction is None:
            return super().label(t)
        return str(np.datetime64(int(self._ticks(np.array(t))), "M").astype("M8[M]" if self.step < 12 else "M8[Y]"))

    def r_time(self, t: np.ndarray) -> np.ndarray:
        return 1970 + self._first_months(t) / 12

    def _first_season(self, length: float) -> int:
        natural = self.natural_period
        if natural is None or (natural % length and length % natural):
            return 0
        return (self.origin - self.first_month) % 12 // self.step % round(length)

    def _counted_cycle(self, length: int) -> Cycle:
        cycle = super()._counted_cycle(length)
        labels = {(1, 12): _MONTH_LABELS, (3, 4): _QUARTER_LABELS}.get((self.step, length))
        return replace(cycle, labels=labels) if labels else cycle


_MONTHLY = pd.PeriodDtype("M")


@dataclass(frozen=True, kw_only=True, repr=False)
class DayClock(CalendarClock):
    """Days or weeks. Ticks are days from 1970; a period begins `lead` days before its stamp."""

    lead: int = 0

    @property
    def unit(self) -> str:
        return {1: "day", 7: "week", 14: "fortnight"}.get(self.step, f"{self.step}-day period")

    @property
    def days(self) -> float:
        return self.step

    @property
    def natural_period(self) -> float | None:
        return 7 if self.step == 1 else None

    def _stamps(self, t: np.ndarray) -> np.ndarray:
        return self._ticks(t).astype("M8[D]")

    def starts(self, t: np.ndarray) -> np.ndarray:
        return self._stamps(t) - self.lead

    def positions(self, times: pd.Index) -> np.ndarray:
        days = wall_times(times, self.zone).astype("M8[D]").astype(np.int64)
        return (days - self.origin + self.lead) // self.step + 1

    def cycle(self, period: float | str | None = None) -> Cycle:
        if self.step == 7 and not (period or self.period):
            raise DataError(
                "A year is not a whole number of weeks, so weekly data has no default period. "
                'Write harmonic("year", 3) or season("month").'
            )
        return super().cycle(period)

    def _first_season(self, length: float) -> int:
        return (self.origin + 3) % 7 if self.step == 1 and length % 7 == 0 else 0

    def _counted_cycle(self, length: int) -> Cycle:
        return self._named_cycle("weekday") if (self.step, length) == (1, 7) else super()._counted_cycle(length)


@dataclass(frozen=True, kw_only=True, repr=False)
class BusinessClock(CalendarClock):
    """Working days. Ticks count the days of `weekmask`, Monday first, from the Monday 1969-12-29."""

    weekmask: tuple[int, ...] = (0, 1, 2, 3, 4)

    @property
    def unit(self) -> str:
        return "business day"

    @property
    def days(self) -> float:
        return 7 / len(self.weekmask)

    @property
    def natural_period(self) -> float | None:
        return len(self.weekmask)

    def _stamps(self, t: np.ndarray) -> np.ndarray:
        weeks, place = np.divmod(self._ticks(t), len(self.weekmask))
        return (7 * weeks + np.array(self.weekmask)[place] - 3).astype("M8[D]")

    def starts(self, t: np.ndarray) -> np.ndarray:
        return self._stamps(t)

    def ends(self, t: np.ndarray) -> np.ndarray:
        return self._stamps(t) + 1

    def _on_or_after(self, days: np.ndarray) -> np.ndarray:
        weeks, weekday = np.divmod(days.astype("M8[D]").astype(np.int64) + 3, 7)
        return weeks * len(self.weekmask) + np.searchsorted(self.weekmask, weekday) - self.origin + 1

    def positions(self, times: pd.Index) -> np.ndarray:
        days = wall_times(times, self.zone).astype("M8[D]")
        closed = days[~np.isin(weekdays(days), self.weekmask)]
        if closed.size:
            raise DataError(
                f"{closed[0]} is a {WEEKDAYS[weekdays(closed)[0]]}, and the data has business days only. "
                "Use the business day before or after it."
            )
        return self._on_or_after(days)

    def _within(self, bounds: np.ndarray) -> tuple[int, int]:
        first, after = self._on_or_after(bounds + np.array([0, 1], "m8[us]"))
        return int(first), int(after) - 1

    def steps_in(self, span: str) -> float:
        return len(self.weekmask) if span == "week" else super().steps_in(span)

    def elapsed(self, t: np.ndarray, span: str) -> np.ndarray:
        if span == "week":
            return t
        return 1 + (self._stamps(t) - self._stamps(np.array(1))).astype(np.int64) / self.days

    def _first_season(self, length: float) -> int:
        return self.origin % len(self.weekmask) if length % len(self.weekmask) == 0 else 0

    def _named_cycle(self, unit: str) -> Cycle:
        return self._counted_cycle(len(self.weekmask)) if unit == "weekday" else super()._named_cycle(unit)

    def _counted_cycle(self, length: int) -> Cycle:
        week = len(self.weekmask)
        if length == 7:
            raise DataError(f"A week has {week} business days in this data, not 7: write season({week}).")
        cycle = super()._counted_cycle(length)
        return replace(cycle, labels=tuple(_WEEKDAY_LABELS[d] for d in self.weekmask)) if length == week else cycle


@dataclass(frozen=True, kw_only=True, repr=False)
class TimeClock(CalendarClock):
    """Hours and shorter steps. Ticks are microseconds of UTC, so t runs evenly across daylight saving."""

    @property
    def unit(self) -> str:
        for name, size in (("hour", 3_600_000_000), ("minute", 60_000_000), ("second", 1_000_000)):
            if self.step % size == 0:
                return name if self.step == size else f"{self.step // size}-{name} period"
        return f"{self.step / 1e6:g}-second period"

    @property
    def days(self) -> float:
        return self.step / DAY

    @property
    def natural_period(self) -> float | None:
        return DAY // self.step if DAY % self.step == 0 else None

    def index(self, t: np.ndarray) -> pd.Index:
        index = pd.DatetimeIndex(self._ticks(t).astype("M8[us]"), name=self.name)
        if self.freq is not None:
            return index.to_period(self.freq)
        return self._in_resolution(index if self.zone is None else index.tz_localize("UTC").tz_convert(self.zone))

    def _stamps(self, t: np.ndarray) -> np.ndarray:
        return self._ticks(t).astype("M8[us]") if self.zone is None else wall_times(self.index(t))

    def starts(self, t: np.ndarray) -> np.ndarray:
        return self._stamps(t)

    def ends(self, t: np.ndarray) -> np.ndarray:
        return self._stamps(t) + np.timedelta64(self.step, "us")

    def positions(self, times: pd.Index) -> np.ndarray:
        if self.zone is not None and isinstance(times, pd.DatetimeIndex) and times.tz is None:
            times = times.tz_localize(self.zone, ambiguous=np.ones(len(times), bool), nonexistent="shift_forward")
        ticks = wall_times(times, self.zone and "UTC").astype(np.int64)
        return (ticks - self.origin) // self.step + 1

    def label(self, t: int) -> str:
        return str(self.index(np.array([t]))[0])

    def elapsed(self, t: np.ndarray, span: str) -> np.ndarray:
        return 1 + (self._stamps(t) - self._stamps(np.array([1]))).astype(np.int64) / self.step

    def _first_season(self, length: float) -> int:
        return int(self._wall_steps(np.array([1]))[0] % length) if self._divides_week(length) else 0

    def _divides_week(self, length: float) -> bool:
        return self.natural_period is not None and (7 * self.natural_period) % length == 0

    def _wall_steps(self, t: np.ndarray) -> np.ndarray:
        """Steps since a Monday's midnight."""
        return (self._stamps(t).astype(np.int64) + 3 * DAY) // self.step

    def _counted_cycle(self, length: int) -> Cycle:
        if not self._divides_week(length):
            return super()._counted_cycle(length)
        labels, span = numbered(length), length * self.step
        if span in (DAY, 7 * DAY) and self.step % 60_000_000 == 0:
            minutes = range(0, span // 60_000_000, self.step // 60_000_000)
            days = [f"{name} " if span > DAY else "" for name in _WEEKDAY_LABELS]
            labels = tuple(f"{days[m // 1440]}{m // 60 % 24:02}:{m % 60:02}" for m in minutes)
        return Cycle(labels, length, lambda t: self._wall_steps(t) % length)
