import numpy as np
import pytest

from tsformula import AR, TsformulaError, TsformulaWarning, accuracy, compare, datasets, fit

AIR, HURON = datasets.load("air_passengers"), datasets.load("lake_huron")
LINE, CURVE = fit("level ~ trend()", HURON), fit("level ~ trend(2)", HURON)
Y = AIR["passengers"].to_numpy(float)


def marked(table):
    """How many cells are printed as the best of their column."""
    return sum(line.count("*") for line in repr(table).splitlines() if "~" in line)


def test_the_criteria_are_rs():
    # t <- 1:98; AIC(lm(LakeHuron ~ t), lm(LakeHuron ~ poly(t, 2))), and BIC
    np.testing.assert_allclose(
        compare(LINE, CURVE)[["df", "aic", "bic"]], [[3, 306.0957, 313.8506], [4, 287.8407, 298.1806]], atol=1e-4
    )
    assert marked(compare(LINE, CURVE)) == 6


def test_models_are_labelled_by_formula_errors_or_name():
    table = compare(LINE, LINE.update(errors=AR(1)), LINE, bend=CURVE)
    assert list(table.index) == ["level ~ trend() (1)", "level ~ trend(), AR(1) errors", "level ~ trend() (3)", "bend"]
    assert list(compare({"a line": LINE}).index) == ["a line"]
    assert compare([LINE, CURVE]).equals(compare(LINE, CURVE))


@pytest.mark.parametrize(
    ("left", "slopes"),
    [
        ("log(passengers)", 1 / Y),
        ("log10(passengers + 5)", 1 / ((Y + 5) * np.log(10))),
        ("sqrt(passengers)", 0.5 / np.sqrt(Y)),
        ("BoxCox(passengers, 0.3)", Y**-0.7),
        ("I(1 / passengers)", Y**-2),
        ("I(passengers / 1000)", 0 * Y + 0.001),
        ("diff(log(passengers))", 1 / Y),
    ],
)
def test_the_data_scale_aic_holds_the_jacobian(left, slopes):
    plain, other = (fit(f"{y} ~ trend() + season()", AIR, subset=slice(1, None)) for y in ("passengers", left))
    with pytest.warns(TsformulaWarning, match="differ in their response.*Use aic_data_scale"):
        table = compare(plain, other)
    np.testing.assert_allclose(table["aic_data_scale"], [plain.aic, other.aic - 2 * np.log(slopes[1:]).sum()])
    assert marked(table) == 1


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (lambda: fit("level ~ lag(level)", HURON), "differ in their rows"),
        (lambda: fit("diff(level) ~ 1", HURON), "differ in their response.*same rows"),
        (lambda: fit("flow ~ 1", datasets.load("nile")[:98]), "differ in their response"),
        (lambda: LINE.update(errors=AR(1, "reml")), "REML"),
    ],
)
def test_models_that_cannot_be_ranked_warn_and_get_no_mark(other, message):
    with pytest.warns(TsformulaWarning, match=message):
        table = compare(LINE, other())
    assert "aic_data_scale" not in table
    assert marked(table) == 0


@pytest.mark.parametrize("options", [{"weights": np.arange(1.0, 99)}, {"errors": AR(2)}])
def test_only_likelihoods_rank_models_with_other_weights_or_errors(options):
    assert marked(compare(LINE, LINE.update(**options))) == 3


def test_reml_fits_of_the_same_terms_can_be_ranked():
    assert marked(compare(*(LINE.update(errors=AR(p, "reml")) for p in (1, 2)))) == 3


@pytest.mark.parametrize(
    ("formula", "errors"),
    [
        ("log(passengers) ~ trend(2) + season()", None),
        ("diff(log(passengers)) ~ season()", None),
        ("passengers ~ trend() + lag(passengers, [1, 12])", None),
        ("log(passengers) ~ trend() + season()", AR(1)),
    ],
)
def test_a_holdout_scores_the_refit_in_the_datas_units(formula, errors):
    expected = accuracy(fit(formula, AIR[:-12], errors=errors).forecast(12), AIR["passengers"][-12:])
    table = compare(fit(formula, AIR, errors=errors), holdout=12)
    for name in ("ME", "RMSE", "MAPE", "MASE"):
        assert table[name].iloc[0] == pytest.approx(expected[name])


def test_holdouts_of_different_values_warn():
    with pytest.warns(TsformulaWarning) as caught:
        table = compare(LINE, fit("level ~ trend()", HURON[:-1]), holdout=5)
    assert "scored on different values" in str(caught[-1].message)
    assert marked(table) == 0


def test_a_held_out_period_without_its_regressor_is_counted():
    data = HURON.assign(x=np.where(np.arange(98) == 95, np.nan, np.sin(np.arange(98))))
    with pytest.warns(TsformulaWarning, match="1 held-out periods"):
        compare(fit("level ~ x", data), holdout=5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (compare, "needs models"),
        (lambda: compare(LINE, "level ~ 1"), "takes a model"),
        (lambda: compare(LINE, holdout=96), "leaves too few"),
        (lambda: compare(LINE, holdout=0.2), "whole number"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(TsformulaError, match=message):
        call()
