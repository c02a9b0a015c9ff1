"""R's values are for m <- lm(LakeHuron ~ t + cos(t)), with t = 1:98."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tsformula import datasets
from tsformula.estimation.covariance import heteroskedastic, newey_west

T = np.arange(1, 99)
X = np.column_stack([np.ones(98), T, np.cos(T)])


def residuals_on(design):
    level = datasets.load("lake_huron")["level"].to_numpy()
    return level - design @ np.linalg.lstsq(design, level, rcond=None)[0]


@pytest.mark.parametrize(
    ("kind", "variance"),  # vcovHC(m, kind)[1, 1]
    [
        ("const", 0.0535011843328),
        ("HC0", 0.0386913434644),
        ("HC1", 0.0399131753632),
        ("HC2", 0.0402943378253),
        ("HC3", 0.0419685538868),
        ("HC4", 0.0409403412661),
    ],
)
def test_heteroskedastic_kinds_match_r(kind, variance):
    assert heteroskedastic(X, residuals_on(X), kind)[0, 0] == pytest.approx(variance, rel=1e-9)


@pytest.mark.parametrize(
    ("options", "variances"),  # diag(NeweyWest(m, ...))[c(1, 3)]
    [
        ({}, [0.418911370151, 0.12364707433]),
        ({"prewhite": False}, [0.133882672888, 0.0262357775169]),
        ({"lag": 4}, [0.122799051496, 0.0291998407045]),
        ({"lag": 2, "prewhite": True, "adjust": True}, [0.455615698989, 0.123916362831]),
    ],
)
def test_newey_west_matches_r_in_any_basis(options, variances):
    basis, triangle = np.linalg.qr(X)
    inner = newey_west(basis, residuals_on(X), T, intercept=0, bandwidth_X=X, **options)
    back = np.linalg.inv(triangle)
    assert_allclose((back @ inner @ back.T).diagonal()[::2], variances, rtol=1e-8)


def test_newey_west_counts_lags_on_the_clock():
    t, e = np.cumsum(np.random.default_rng(0).choice([1, 1, 2, 9], 98)), residuals_on(X)
    effects = np.linalg.pinv(X) * e
    weights = (1 - np.abs(t[:, None] - t) / 4).clip(0)
    assert_allclose(newey_west(X, e, t, lag=3), effects @ weights @ effects.T)


def test_a_pulse_leaves_the_other_variances_as_if_its_row_were_gone():
    design = np.column_stack([X, T == 98])
    e = residuals_on(design)
    assert_allclose(heteroskedastic(design, e)[:3, :3], heteroskedastic(X[:-1], e[:-1]))
    assert (newey_west(design, e, T, intercept=0).diagonal() > 0).all()
