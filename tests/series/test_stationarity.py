import numpy as np
import pytest

from tsformula import datasets
from tsformula.errors import DataError, TsformulaWarning
from tsformula.series import adf_test, kpss_test

HURON = datasets.load("lake_huron")["level"]


def test_they_print_what_r_prints():
    # adf.test(LakeHuron); kpss.test(LakeHuron, "Trend")
    assert "Dickey-Fuller = -2.7796, Lag order = 4, p-value = 0.254" in str(adf_test(HURON))
    assert "= 0.20006, Truncation lag parameter = 3, p-value = 0.01598" in str(kpss_test(HURON, "trend"))


def test_a_p_value_past_the_table_warns():
    with pytest.warns(TsformulaWarning, match="smaller"):
        assert kpss_test(HURON).p_value == 0.01
    with pytest.warns(TsformulaWarning, match="greater"):
        assert adf_test(HURON.diff(), alternative="explosive").p_value == 0.99


def test_no_change_is_taken_across_a_gap():
    y = HURON.to_numpy().copy()
    y[50] = np.nan
    kept = [t for t in range(1, 98) if t not in (50, 51)]
    X, change = np.column_stack([np.ones(95), kept, y[:-1][np.array(kept) - 1]]), (y - np.roll(y, 1))[kept]
    beta, squares, *_ = np.linalg.lstsq(X, change, rcond=None)
    expected = beta[2] / np.sqrt(squares[0] / 92 * np.linalg.inv(X.T @ X)[2, 2])
    assert adf_test(y, lags=0).statistic == pytest.approx(expected)


def test_a_line_is_refused():
    with pytest.raises(DataError, match="no noise"):
        adf_test(np.arange(30))
    with pytest.raises(DataError, match="no noise"):
        kpss_test(np.arange(30), "trend")
