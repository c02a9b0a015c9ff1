import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from tsformula.errors import DataError
from tsformula.series import acf, moving_average, shapiro_wilk

MONTHS = pd.period_range("2020-01", periods=4, freq="M")


@pytest.mark.parametrize(
    "given",
    [
        [1, None, 3, 4],
        (1, pd.NA, 3, 4),
        np.array([[1], [np.nan], [3], [4]]),
        np.ma.masked_equal([1, -9, 3, 4], -9),
        pd.Series([1, None, 3, 4], dtype="Int64"),
        pd.DataFrame({"y": [1, None, 3, 4]}, MONTHS),
    ],
)
def test_every_container_gives_the_same_numbers(given):
    assert_array_equal(moving_average(given, 1), [1, np.nan, 3, 4])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (pd.DataFrame({"a": [1], "b": [2]}), "2 columns"),
        (np.ones((3, 2)), "shape"),
        (["1", "x"], "must hold numbers"),
        ("sales", "not str"),
        ([], "no values"),
        ([2, 2, 2], "always 2"),
        (pd.Series([1, 2, -np.inf, 4], MONTHS), "infinite at 2020-03"),
        (pd.Series([1, 2, 3], MONTHS[[0, 1, 1]]), "2020-02 is repeated"),
    ],
)
def test_what_is_not_one_series_of_numbers_is_refused(given, words):
    with pytest.raises(DataError, match=words):
        acf(given)


def test_repeated_times_are_allowed_where_order_is_immaterial():
    assert shapiro_wilk(pd.Series([1, 2, 4], MONTHS[[0, 1, 1]])) == shapiro_wilk([1, 2, 4])


def test_rows_in_any_order_come_back_in_that_order():
    shuffled = pd.Series([9.0, 1, 6, 2], MONTHS[[3, 0, 2, 1]], name="y")
    expected = pd.Series([np.nan, np.nan, 17 / 3, 3], shuffled.index, name="y")
    pd.testing.assert_series_equal(moving_average(shuffled, 3), expected)
