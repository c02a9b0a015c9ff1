"""The terms of a formula. Each is a patsy stateful transform that describes itself."""

import patsy

from tsformula.terms.calendar_days import Easter, Holiday, MonthDays, TradingDays
from tsformula.terms.events import Pulse, Ramp, Step
from tsformula.terms.lags import Diff, Lag
from tsformula.terms.seasons import Season
from tsformula.terms.trends import Trend
from tsformula.terms.waves import Calendar, Harmonic

trend = patsy.stateful_transform(Trend)
season = patsy.stateful_transform(Season)
harmonic = patsy.stateful_transform(Harmonic)
calendar = patsy.stateful_transform(Calendar)
pulse = patsy.stateful_transform(Pulse)
step = patsy.stateful_transform(Step)
ramp = patsy.stateful_transform(Ramp)
lag = L = patsy.stateful_transform(Lag)
diff = d = patsy.stateful_transform(Diff)
tradingdays = patsy.stateful_transform(TradingDays)
monthdays = patsy.stateful_transform(MonthDays)
easter = patsy.stateful_transform(Easter)
holiday = patsy.stateful_transform(Holiday)

__all__ = [
    "L",
    "calendar",
    "d",
    "diff",
    "easter",
    "harmonic",
    "holiday",
    "lag",
    "monthdays",
    "pulse",
    "ramp",
    "season",
    "step",
    "tradingdays",
    "trend",
]
