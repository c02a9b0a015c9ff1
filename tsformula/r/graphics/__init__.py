"""R's base graphics, drawn with matplotlib. Time is R's numeric time, so ``abline(v=1960)`` works."""

from tsformula.r.graphics.additions import abline, legend, lines, points
from tsformula.r.graphics.device import dev_new, dev_off, par, windows
from tsformula.r.graphics.distributions import boxplot, hist, qqline, qqnorm
from tsformula.r.graphics.plotting import lag_plot, monthplot, plot, ts_plot

__all__ = [
    "abline",
    "boxplot",
    "dev_new",
    "dev_off",
    "hist",
    "lag_plot",
    "legend",
    "lines",
    "monthplot",
    "par",
    "plot",
    "points",
    "qqline",
    "qqnorm",
    "ts_plot",
    "windows",
]
