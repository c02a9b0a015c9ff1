"""The time axis: which period each row belongs to, and what comes after the last."""

from tsformula.clock.base import Clock, Cycle, NumberClock, RowClock
from tsformula.clock.calendars import CalendarClock
from tsformula.clock.months import MonthClock
from tsformula.clock.timeline import Timeline, timeline_of

__all__ = ["CalendarClock", "Clock", "Cycle", "MonthClock", "NumberClock", "RowClock", "Timeline", "timeline_of"]
