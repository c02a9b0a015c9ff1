import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa import stattools

from tsformula import datasets
from tsformula.errors import DataError
from tsformula.series import acf, pacf

HURON = datasets.load("lake_huron")["level"]


def test_values_match_statsmodels_to_the_default_lag():
    assert_allclose(acf(HURON).values, stattools.acf(HURON, nlags=19))
    assert_allclose(pacf(HURON).values, stattools.pacf(HURON, 19, "ldb")[1:])
    assert_allclose(acf(HURON, 5, kind="covariance").values, stattools.acovf(HURON, nlag=5))


def test_gaps_and_missing_values_both_match_r():
    # y <- LakeHuron; y[c(5, 6, 11)] <- NA; acf(y, 2, na.action = na.pass)
    gappy = HURON.drop(HURON.index[[4, 5, 10]])
    for series in gappy, gappy.reindex(HURON.index):
        assert_allclose(acf(series, 2).values, [1, 0.7850781068, 0.53577428271])


def test_a_lag_that_no_pair_has_is_nan_and_stops_the_partials():
    alternate = [1, None, 3, None, 2, None, 7]
    assert np.isnan(acf(alternate, 2).values[1])
    with pytest.raises(DataError, match="1 periods apart"):
        pacf(alternate, 2)


def test_it_prints_as_r_does():
    assert repr(pacf(HURON, 3)).splitlines() == [
        "",
        "Partial autocorrelations of series ‘level’, by lag",
        "",
        "     1      2      3 ",
        " 0.832 -0.267  0.131 ",
    ]
    assert "&lt;b&gt;" in acf(HURON.rename("<b>"))._repr_html_()


def test_only_correlations_are_drawn_with_limits():
    assert acf(HURON).plot().get_legend() is not None
    assert acf(HURON, kind="covariance").plot().get_legend() is None
    plt.close("all")
