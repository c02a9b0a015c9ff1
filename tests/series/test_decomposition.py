import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tsformula import datasets
from tsformula.errors import DataError
from tsformula.series import decompose

AIR = datasets.load("air_passengers")["passengers"]


def test_multiplicative_indices_match_r():
    # decompose(AirPassengers, "mult")$figure[c(1, 7)]
    found = decompose(AIR, "mult")
    assert_allclose(found.indices[["Jan", "Jul"]], [0.91023036737, 1.2265555429])
    assert_allclose((found.trend * found.remainder)[6:-6], found.seasonally_adjusted()[6:-6])
    assert decompose(AIR, "mult", "product").indices.prod() == pytest.approx(1)


def test_january_comes_first_whenever_the_data_starts():
    # decompose(window(co2, start = c(1959, 5)))$figure[9]
    indices = decompose(datasets.load("co2").iloc[4:]).indices
    assert (indices.index[0], indices.iloc[0]) == ("Jan", pytest.approx(-0.051767351233))


def test_a_pattern_is_recovered_around_a_missing_value():
    y = np.arange(40.0) + np.tile([3, -1, -4, 2], 10)
    y[17] = np.nan
    assert_allclose(decompose(y, period=4).indices, [3, -1, -4, 2])


@pytest.mark.parametrize(
    ("y", "kind", "words"),
    [
        (AIR.iloc[:20], "additive", "at least 24"),
        (AIR.to_numpy(), "additive", "period=12"),
        (AIR - 110, "multiplicative", "1949-11"),
        (AIR[AIR.index.month != 3], "additive", "too many gaps"),
    ],
)
def test_a_series_that_cannot_be_decomposed_is_refused(y, kind, words):
    with pytest.raises(DataError, match=words):
        decompose(y, kind)


def test_it_prints_and_draws():
    found = decompose(AIR.rename("<b>"))
    assert "Jan" in repr(found) and "&lt;b&gt;" in found._repr_html_()
    assert [ax.get_ylabel() for ax in found.plot().axes] == list(found.to_frame())
    plt.close("all")
