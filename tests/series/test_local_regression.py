import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.nonparametric.smoothers_lowess import lowess as their_lowess

from tsformula import datasets
from tsformula.errors import DataError
from tsformula.series import lowess


def test_lowess_matches_r():
    # lowess(time(LakeHuron), LakeHuron, f = 0.2)$y[c(1, 50, 98)]
    smooth = lowess(np.arange(1875, 1973), datasets.load("lake_huron"), 0.2)
    assert_allclose(smooth.iloc[[0, 49, 97]], [580.71434839, 578.14652515, 579.67394569], rtol=1e-10)


def test_unsorted_points_match_statsmodels():
    x, noise = np.random.default_rng(0).normal(size=(2, 101))
    smooth = lowess(x, x**2 + noise, 0.4, delta=0)
    assert_allclose(np.column_stack([smooth.index, smooth]), their_lowess(x**2 + noise, x, 0.4), atol=1e-6)


def test_all_the_points_at_one_x_count():
    assert_allclose(lowess([1, 1, 1, 2, 2, 2], [1, 2, 6, 4, 5, 9], 0.1, iterations=0), [3, 3, 3, 6, 6, 6])


def test_unequal_lengths_are_refused():
    with pytest.raises(DataError, match="a y for each x"):
        lowess([1, 2], [1])
