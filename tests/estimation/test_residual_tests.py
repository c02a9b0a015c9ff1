import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from scipy.special import fdtr

from tsformula import datasets
from tsformula.errors import DataError
from tsformula.estimation.quadratic_form import sign_probabilities
from tsformula.estimation.residual_tests import breusch_godfrey, breusch_pagan, durbin_watson

LEVEL = datasets.load("lake_huron")["level"].to_numpy()
T = np.arange(1, 99)
X = np.column_stack([np.ones(98), T, np.cos(T)])


def residuals(design, y):
    return y - design @ np.linalg.lstsq(design, y, rcond=None)[0]


def matches(test, value, p_value, df):
    assert_allclose([test.value, test.p_value], [value, p_value], rtol=1e-6)
    assert test.df == df


def test_breusch_tests_match_r():
    # m <- lm(LakeHuron ~ t + cos(t)); bgtest(m, 3), with type = "F"; bptest(m), with studentize = FALSE
    e = residuals(X, LEVEL)
    matches(breusch_godfrey(X, e, T, 3), 62.4476853101, 1.76258619839e-13, 3)
    matches(breusch_godfrey(X, e, T, 3, "F"), 53.8660384341, 3.43260879337e-20, (3, 92))
    matches(breusch_pagan(X, e), 10.6949380404, 0.00476018369458, 2)
    matches(breusch_pagan(X, e, studentize=False), 7.79090467374, 0.0203341744718, 2)


@pytest.mark.parametrize(
    ("alternative", "p_value"), [("greater", 0.01469411), ("less", 0.98530589), ("two.sided", 0.02938822)]
)
def test_durbin_watson_matches_r(alternative, p_value):
    # dwtest(lm(LakeHuron[1:15] ~ I(1:15)))
    line = X[:15, :2]
    matches(durbin_watson(line, residuals(line, LEVEL[:15]), T[:15], alternative), 1.129328, p_value, None)


@pytest.mark.parametrize(("a", "b", "f"), [(1, 1, 1e-6), (3, 5, 0.7), (2, 400, 3.0), (300, 200, 0.02)])
def test_quadratic_forms_give_the_f_distribution_far_into_its_tail(a, b, f):
    weights = np.append(np.full(a, 1 / a), np.full(b, -f / b))
    assert sign_probabilities(weights, np.empty((a + b, 0)))[0] == pytest.approx(fdtr(a, b, f), 1e-8, 0)


@pytest.mark.parametrize("rho", [-0.1, 0.0, 0.5, 0.97])
@pytest.mark.parametrize("steps", [[1], [1, 1, 1, 1, 3]])
def test_the_long_series_p_value_equals_the_one_from_dense_eigenvalues(rho, steps):
    rng = np.random.default_rng(0)
    t = np.cumsum(rng.choice(steps, 260))
    design = np.column_stack([np.vander(t / 260, 5), t[:, None] % 12 == np.arange(11)])
    test = durbin_watson(design, residuals(design, lfilter([1], [1, -rho], rng.normal(size=260))), t)
    free = np.linalg.qr(design, mode="complete")[0][:, 16:]
    roots = np.linalg.svd(np.diff(free, axis=0)[np.diff(t) == 1], compute_uv=False) ** 2
    weights = np.append(roots, np.zeros(244 - len(roots))) - test.value
    assert test.p_value == pytest.approx(sign_probabilities(weights, np.empty((244, 0)))[0], 1e-6, 0)


def test_tests_with_nothing_to_test_are_refused():
    with pytest.raises(DataError, match="one period apart"):
        durbin_watson(X, residuals(X, LEVEL), 2 * T)
    with pytest.raises(DataError, match="beside the intercept"):
        breusch_pagan(X[:, :1], LEVEL - LEVEL.mean())
    with pytest.raises(DataError, match="Every residual is 0"):
        breusch_godfrey(X, np.zeros(98), T, 1)
