import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tsformula import datasets
from tsformula.errors import DataError, TsformulaError
from tsformula.series import block_means, exponential_smoothing, linear_filter, moving_average, recursive_filter

HURON = datasets.load("lake_huron")["level"]


@given(st.integers(1, 30))
def test_a_moving_average_leaves_a_line_in_place(window):
    line, reach = np.arange(40.0), window // 2
    smooth = moving_average(line, window).dropna()
    assert_allclose(smooth, line[reach : 40 - reach], atol=1e-12)


def test_a_window_that_holds_a_gap_is_nan():
    gappy = HURON.drop(HURON.index[[20, 21, 22, 60]])
    expected = gappy.reindex(HURON.index).rolling(5, center=True).mean()[gappy.index]
    pd.testing.assert_series_equal(moving_average(gappy, 5), expected)


def test_exponential_smoothing_waits_over_a_missing_value():
    y = HURON.mask(HURON > 581)
    expected = y.ewm(alpha=0.2, adjust=False, ignore_na=True).mean().where(y.notna())
    pd.testing.assert_series_equal(exponential_smoothing(y, 0.2), expected)


def test_blocks_are_counted_on_the_clock():
    gappy = HURON.iloc[[0, 1, 3, 4, 5]]
    assert_allclose(block_means(gappy, 3), [gappy.iloc[:2].mean()] * 2 + [gappy.iloc[2:].mean()] * 3)


def test_filters_follow_the_conventions_of_r():
    # filter(1:5, c(1, 10)); with circular = TRUE, sides = 1; filter(1:3, c(1, 10), "r", init = c(2, 3))
    assert_allclose(linear_filter(range(1, 6), [1, 10]), [12, 23, 34, 45, np.nan])
    assert_allclose(linear_filter(range(1, 6), [1, 10], sides=1, circular=True), [51, 12, 23, 34, 45])
    assert_allclose(recursive_filter([1, 2, 3], [1, 10], init=[2, 3]), [33, 55, 388])


def test_bad_arguments_are_refused():
    with pytest.raises(DataError, match="only 98"):
        moving_average(HURON, 10**12)
    with pytest.raises(TsformulaError, match="from 0 to 1"):
        exponential_smoothing(HURON, 1.5)
    with pytest.raises(DataError, match="1877 to 1878"):
        recursive_filter(HURON.drop(HURON.index[2:4]), 0.5)
