from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tsformula import datasets
from tsformula.clock import timeline_of
from tsformula.errors import DataError, TsformulaWarning
from tsformula.series import accuracy

AIR = datasets.load("air_passengers")["passengers"]
POINT = AIR.shift(12).iloc[120:132]
FORECAST = SimpleNamespace(point=POINT, history=AIR.iloc[:120], clock=timeline_of(AIR).clock)
ACTUALS = [
    AIR,
    AIR.iloc[::-1],
    AIR.to_timestamp(),
    AIR.to_timestamp(how="end"),
    AIR.set_axis(1949 + np.arange(144) / 12),
    AIR.iloc[120:132].to_numpy(),
]


@pytest.mark.parametrize("actual", ACTUALS)
def test_accuracy_matches_r_however_the_actual_values_are_dated(actual):
    # accuracy(snaive(window(AirPassengers, end = c(1958, 12)), 12), AirPassengers)
    scores = accuracy(FORECAST, actual)
    assert_allclose(scores[["ME", "RMSE", "MAPE", "MASE"]], [47.333333, 49.254441, 11.057924, 1.6565133])
    for bare in POINT, POINT.to_timestamp():
        pd.testing.assert_series_equal(accuracy(bare, actual), scores.drop("MASE"))


def test_a_zero_actual_makes_the_percentages_nan():
    with pytest.warns(TsformulaWarning, match="MAPE"):
        scores = accuracy([1, 2], [0, 2])
    assert list(scores.index[scores.isna()]) == ["MPE", "MAPE"]


def test_missing_actual_values_are_passed_over_and_too_few_warn():
    assert accuracy([1, 2], [None, 5])["ME"] == 3
    with pytest.warns(TsformulaWarning, match="first forecasts"):
        assert accuracy([1, 2], [5])["ME"] == 4


@pytest.mark.parametrize(
    ("actual", "words"),
    [
        (AIR.iloc[:100], "share no time"),
        (AIR.to_numpy(), "144 actual values for 12"),
        (AIR.groupby(AIR.index.asfreq("Q")).sum(), "same spacing"),
        (pd.Series(1.0, pd.date_range("1959-01-01", periods=90)), "same spacing"),
    ],
)
def test_values_that_do_not_belong_to_the_forecast_are_refused(actual, words):
    for forecast in FORECAST, POINT.to_timestamp():
        with pytest.raises(DataError, match=words):
            accuracy(forecast, actual)
