import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tsformula import datasets
from tsformula.errors import TsformulaError
from tsformula.series import periodogram

HURON = datasets.load("lake_huron")["level"]


def test_the_raw_periodogram_matches_r():
    # spec.pgram(c(LakeHuron), taper = 0, fast = FALSE)
    assert_allclose(periodogram(HURON).values.iloc[[0, -1]], [11.26876272, 0.058084707304])


def test_the_tapered_and_smoothed_periodogram_matches_r():
    # spec.pgram(c(LakeHuron), spans = c(3, 5))
    found = periodogram(HURON, spans=[3, 5], taper=0.1, fast=True)
    assert_allclose(found.values.iloc[[0, -1]], [6.368265638, 0.021563215053])
    assert_allclose([found.df, found.bandwidth], [9.1729433272, 0.01443375673])


def test_a_cycle_keeps_its_frequency_across_gaps():
    wave = np.cos(2 * np.pi * 0.35 * np.arange(200))
    wave[5:150:7] = np.nan
    found = periodogram(wave)
    assert found.values.idxmax() == 0.35
    assert "0.35" in str(found) and "0.35" in found._repr_html_()
    assert found.plot().get_title() == "Periodogram of x"
    plt.close("all")


@pytest.mark.parametrize("options", [{"taper": 0.6}, {"spans": 200}, {"pad": -1}])
def test_options_out_of_range_are_refused(options):
    with pytest.raises(TsformulaError, match=next(iter(options))):
        periodogram(HURON, **options)
