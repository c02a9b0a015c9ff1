import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tsformula import datasets
from tsformula.errors import DataError
from tsformula.series import stl

CO2 = datasets.load("co2")["co2"]


@pytest.mark.parametrize(
    ("y", "options", "row", "seasonal", "trend"),
    [
        # stl(co2, "periodic"); stl(co2, 13); the first 467 with robust = TRUE; ts(co2[1:141], frequency = 7)
        (CO2, {}, 0, -0.06100103035, 315.19535693),
        (CO2, {"seasonal_window": 13}, -1, -0.81726013066, 364.57016449),
        (CO2.iloc[:467], {"seasonal_window": 13, "robust": True}, 0, -0.081571756541, 315.22924379),
        (CO2.to_numpy()[:141], {"seasonal_window": 11, "period": 7}, -1, -0.23609602331, 325.24098883),
    ],
)
def test_stl_matches_r(y, options, row, seasonal, trend):
    found = stl(y, **options)
    assert_allclose([found.seasonal.iloc[row], found.trend.iloc[row]], [seasonal, trend], rtol=1e-8)
    assert_allclose(found.trend + found.seasonal + found.remainder, y)


def test_a_robust_fit_leaves_an_outlier_in_the_remainder():
    found = stl(CO2 + 50 * (np.arange(468) == 200), 13, robust=True)
    assert found.weights.iloc[200] == 0 and found.remainder.iloc[200] == pytest.approx(50, abs=1)


@pytest.mark.parametrize("start", ["2024-03-10 05:00", "2024-10-10 05:00"])
def test_hours_stay_local_across_daylight_saving(start):
    hours = pd.date_range(start, periods=1000, freq="h", tz="Europe/Paris")
    indices = stl(pd.Series(24.0 * (hours.hour == 9), hours)).indices
    assert indices["09:00"] == pytest.approx(23, abs=0.1)


def test_missing_ends_are_passed_over_and_a_gap_is_refused_by_date():
    assert_allclose(stl(CO2.diff()).trend.iloc[1:], stl(CO2.diff().dropna()).trend)
    with pytest.raises(DataError, match="1959-04, 1960-01 to 1960-02"):
        stl(CO2.drop(CO2.index[[3, 12, 13]]))
