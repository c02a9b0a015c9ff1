"""Tail areas and quantiles, through scipy.special because scipy.stats is slow to import."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy


def t_quantile(coverage: Any, df: Any) -> Any:
    """The multiple of a standard error that gives a two-sided t interval with this coverage."""
    return scipy.special.stdtrit(df, (1 + coverage) / 2)


def t_p_value(statistic: Any, df: Any) -> Any:
    """The two-sided p-value of a t statistic."""
    return 2 * scipy.special.stdtr(df, -np.abs(statistic))


def f_p_value(statistic: Any, numerator: Any, denominator: Any) -> Any:
    """The upper tail of the F distribution."""
    return scipy.special.fdtrc(numerator, denominator, statistic)


def chi_square_p_value(statistic: Any, df: Any) -> Any:
    """The upper tail of the chi-square distribution."""
    return scipy.special.chdtrc(df, statistic)
