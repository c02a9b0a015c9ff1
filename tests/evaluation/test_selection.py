import itertools
import pickle

import numpy as np
import pandas as pd
import pytest

from tsformula import AR, TsformulaError, fit, r, select


def months(rows=72):
    rng, t = np.random.default_rng(1), np.arange(1, rows + 1)
    x, z = rng.normal(size=(2, rows))
    y = 20 + 0.1 * t + 2 * np.sin(np.pi * t / 3) + x + rng.normal(size=rows)
    columns = {"y": y, "x": x, "z": z, "g": rng.choice(["a", "b", "c"], rows), "w": rng.uniform(1, 2, rows)}
    return pd.DataFrame(columns, pd.period_range("2001-01", periods=rows, freq="M"))


DATA = months()


@pytest.mark.parametrize("criterion", ["aic", "aicc", "bic", "loocv"])
def test_the_choice_is_that_of_a_loop_over_refits(criterion):
    trends, waves = ["1", "trend()", "trend(2)"], ["1", *(f"harmonic(12, {k})" for k in ("[1]", "[2]", "[1, 2]"))]
    formulas = (f"y ~ {' + '.join(terms)}" for terms in itertools.product(trends, waves, ["1", "x"]))
    fits = sorted((fit(formula, DATA) for formula in formulas), key=lambda m: getattr(m, criterion))
    chosen = select(fit("y ~ trend(2) + harmonic(12, 2) + x", DATA), criterion)
    np.testing.assert_allclose(chosen.selection[criterion], [getattr(m, criterion) for m in fits])
    np.testing.assert_allclose(chosen.fitted, fits[0].fitted)
    assert chosen.selection.index[0] == chosen.formula
    assert chosen.selection["delta"].iloc[0] == 0


@pytest.mark.filterwarnings("ignore:No coefficient can be found for z")
@pytest.mark.parametrize(
    ("function", "formula", "count"),
    [
        (fit, "y ~ trend(2) * g", 8),
        (fit, "y ~ trend() * harmonic(4, 2)", 11),
        (fit, "y ~ 0 + g + x", 4),
        (fit, "y ~ 0 + g + season()", 4),
        (fit, "y ~ g + g:x", 3),
        (fit, "y ~ poly(x, 3) + offset(z)", 4),
        (fit, 'y ~ trend(2, "orthogonal", knots=30)', 3),
        (fit, 'y ~ calendar(0.348, 0.432) + pulse(5, "2003-02")', 16),
        (fit, "log(y) ~ ns(x, 3) + I(2 * z) + z", 8),
        (r.lm, "y ~ poly(time(y), 2) + harmonic(y, 2)", 12),
        (r.tslm, "y ~ trend + fourier(y, K = 2)", 8),
    ],
)
def test_every_formula_tried_pastes_back_with_its_score(function, formula, count):
    table = select(function(formula, DATA, weights=DATA["w"]), "aic").selection
    refits = [function(text, DATA, weights=DATA["w"]) for text in table.index]
    assert len(table) == count
    np.testing.assert_allclose(table["aic"], [m.aic for m in refits])
    assert table["df"].tolist() == [m.coefficients.count() + 1 for m in refits]


def test_a_term_stays_while_an_interaction_holds_it():
    tried = set(select(fit("y ~ x * z", DATA)).selection.index)
    assert tried == {"y ~ 1", "y ~ x", "y ~ z", "y ~ x + z", "y ~ x + z + x:z"}


def test_a_cosine_stays_with_its_sine():
    chosen = select(fit("y ~ trend() + harmonic(12, 6) + x", DATA), "bic")
    assert list(chosen.coefficients.index) == ["(Intercept)", "trend", "cos2_12", "sin2_12", "x"]


@pytest.mark.parametrize(("function", "lags"), [(fit, "lag(z, [1, 5])"), (r.dynlm, "L(z, c(1, 5))")])
def test_all_are_fitted_to_the_rows_that_the_longest_lag_leaves(function, lags):
    chosen = select(function(f"y ~ trend() + {lags}", DATA), "bic")
    assert (chosen.formula, chosen.nobs) == ("y ~ trend()", 67)
    expected = [function(text, DATA, subset=np.arange(72) >= 5).bic for text in chosen.selection.index]
    np.testing.assert_allclose(chosen.selection["bic"], expected)


def test_the_choice_and_its_table_survive_pickling():
    chosen = select(fit("y ~ trend(2) + x + lag(z, 3)", DATA), "bic")
    restored = pickle.loads(pickle.dumps(chosen))
    assert restored.selection.equals(chosen.selection)
    assert (restored.nobs, restored.bic) == (69, chosen.bic)


def test_a_large_model_is_searched_stepwise_to_a_local_best():
    noise = pd.DataFrame(np.random.default_rng(2).normal(size=(72, 14)), DATA.index).add_prefix("n")
    data = DATA.join(noise)
    chosen = select(fit(f"y ~ trend(3) + harmonic(12, 3) + x + {' + '.join(noise)}", data), "bic")
    assert len(chosen.selection) < 2000
    assert {"trend", "sin2_12", "x"} <= set(chosen.coefficients.index)
    for name in noise:
        sign = "-" if name in chosen.coefficients else "+"
        assert chosen.update(f". ~ . {sign} {name}").bic > chosen.bic


@pytest.mark.parametrize("method", ["ml", "reml"])
def test_correlated_errors_are_estimated_anew_by_maximum_likelihood(method):
    chosen = select(fit("y ~ trend() + x + z", DATA, errors=AR(1, method)), "bic")
    expected = [fit(text, DATA, errors=AR(1)).bic for text in chosen.selection.index]
    np.testing.assert_allclose(chosen.selection["bic"], expected)
    assert (len(expected), chosen.errors.method) == (8, method)


def test_a_model_from_lm_stays_one():
    full = r.lm("y ~ x + z", DATA)
    assert type(select(full)) is type(full)
    assert "lm(formula = y ~ x" in str(select(full))


@pytest.mark.parametrize("criterion", ["aic", "loocv"])
def test_of_exact_fits_the_smallest_is_chosen(criterion):
    chosen = select(fit("y ~ trend(4) + x + z", DATA.assign(y=0.1 * np.arange(72))), criterion)
    assert chosen.formula == "y ~ trend(1)"
    assert chosen.selection["delta"].notna().all()


def test_an_unknown_criterion_is_refused():
    with pytest.raises(TsformulaError, match="'aic', 'aicc', 'bic', 'loocv'"):
        select(fit("y ~ x", DATA), "r2")
