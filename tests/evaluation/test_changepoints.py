import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from tsformula import AR, TsformulaError, changepoints, datasets, fit, r

T = np.arange(1, 121)


def noise(seed=0):
    return np.random.default_rng(seed).normal(size=len(T))


def test_the_nile_falls_in_1899():
    # strucchange::breakpoints(Nile ~ 1) ends the first segment in 1898.
    nile = datasets.load("nile")
    assert changepoints(fit("flow ~ 1", nile)) == changepoints(r.lm("flow ~ 1", nile)) == ['step("1899")']


def test_several_steps_come_in_order_of_time_up_to_the_limit():
    m = fit("y ~ 1", {"y": 5 * (T >= 30) - 9 * (T >= 60) + 6 * (T >= 100) + noise()})
    assert changepoints(m, max_breaks=5) == ["step(30)", "step(60)", "step(100)"]
    assert (len(changepoints(m, max_breaks=2)), changepoints(m, max_breaks=0)) == (2, [])


@pytest.mark.parametrize("kind", ["step", "ramp"])
def test_one_break_is_the_best_of_all_places(kind):
    data = {"y": np.where(T == 50, np.nan, 0.2 * np.maximum(T - 70, 0) + noise()), "w": 1 + T % 3}
    m = fit("y ~ trend()", data, weights="w")
    best = min((f"{kind}({t})" for t in range(55, 100)), key=lambda term: m.update(f". ~ . + {term}").bic)
    assert changepoints(m, kind, 1) == [best]


@pytest.mark.filterwarnings("ignore:.*root at the boundary")
@pytest.mark.parametrize("errors", [None, AR(1)])
def test_exact_ramps_are_found_exactly(errors):
    y = T - 2 * np.maximum(T - 40, 0) + 3 * np.maximum(T - 85, 0)
    assert changepoints(fit("y ~ trend()", {"y": y}, errors=errors), "ramp") == ["ramp(40)", "ramp(85)"]


def test_noise_seldom_has_a_break():
    assert sum(bool(changepoints(fit("y ~ 1", {"y": noise(seed)}))) for seed in range(30)) <= 4


@pytest.mark.parametrize("method", ["ml", "reml", "cochrane-orcutt", "lagged-residual"])
def test_correlated_errors_keep_the_true_step_and_no_other(method):
    y = 6 * (T >= 70) + lfilter([1], [1, -0.7], noise(1))
    assert changepoints(fit("y ~ 1", {"y": y}, errors=AR(1, method))) == ["step(70)"]
    assert len(changepoints(fit("y ~ 1", {"y": y}))) > 1


@pytest.mark.parametrize(
    "index",
    [
        *(pd.period_range("2001-01-01", periods=120, freq=unit) for unit in ("Y", "Q", "Q-MAR", "M", "W", "D", "h")),
        *(pd.date_range("2001-01-01", periods=120, freq=unit) for unit in ("YE", "QS", "6MS", "ME", "W", "B", "15min")),
        pd.date_range("2021-10-28 15:00", periods=120, freq="h", tz="Europe/Paris"),
        pd.date_range("2021-10-28 14:00", periods=120, freq="h", tz="Europe/Paris"),
        pd.date_range("2021-01-01", periods=120, freq="250ms"),
        pd.period_range("0800-01", periods=120, freq="M"),
        pd.Index(1950 + np.arange(120) / 12),
        pd.Index(np.arange(1900, 2020), name="year"),
    ],
    ids=lambda index: str(index[60]),
)
def test_the_terms_of_every_clock_are_accepted_by_update(index):
    m = fit("y ~ 1", pd.Series(10 * (T >= 61) + noise(), index))
    (term,) = changepoints(m, max_breaks=1)
    assert m.update(". ~ . + " + term).design_matrix.iloc[:, 1].tolist() == (T >= 61).tolist()
    assert '"' in term or not isinstance(index, pd.DatetimeIndex) or index.tz or index.freq == "250ms"


def test_a_constant_or_a_short_series_has_no_break():
    assert changepoints(fit("y ~ 1", {"y": np.ones(30)})) == changepoints(fit("y ~ 1", {"y": [1, 2, 8, 9]})) == []


def test_an_unknown_kind_is_refused():
    with pytest.raises(TsformulaError, match="'step', 'ramp'"):
        changepoints(fit("y ~ 1", {"y": noise()}), "pulse")
