"""The tests and covariances of stats, lmtest, sandwich, tseries and forecast."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tsformula import series
from tsformula.errors import DataError, one_of
from tsformula.estimation.distributions import t_p_value
from tsformula.model import inference, residual_tests
from tsformula.model.facade import Model, estimate_of
from tsformula.r import graphics
from tsformula.r.arma_fits import Arima
from tsformula.r.fitting import lm
from tsformula.r.naming import variable_name
from tsformula.r.timeseries import frequency
from tsformula.report import CoefficientTest, HypothesisTest


def _named(test: HypothesisTest, x: Any) -> HypothesisTest:
    return replace(test, data_name=variable_name(x) or test.data_name)


def _model(formula: Any, data: Any) -> Model:
    return lm(formula, data) if isinstance(formula, str) else formula


def Box_test(x: Any, lag: int = 1, type: str = "Box-Pierce", fitdf: int = 0) -> HypothesisTest:
    """The "Box-Pierce" or "Ljung-Box" test that the first `lag` autocorrelations are 0."""
    return _named(series.ljung_box(x, lag, fitdf=fitdf, kind=type), x)


def dwtest(
    formula: Any, *, alternative: str = "greater", data: Any = None, exact: bool = True, iterations: int = 15
) -> HypothesisTest:
    """The Durbin-Watson test of a model or formula. The p-value is exact whatever `exact` and `iterations` say."""
    return _named(residual_tests.durbin_watson(_model(formula, data), alternative), formula)


def bgtest(formula: Any, order: int = 1, *, type: str = "Chisq", data: Any = None) -> HypothesisTest:
    """The Breusch-Godfrey test of a model or formula."""
    return _named(residual_tests.breusch_godfrey(_model(formula, data), order, type), formula)


def bptest(formula: Any, *, studentize: bool = True, data: Any = None) -> HypothesisTest:
    """The Breusch-Pagan test of a model or formula."""
    return _named(residual_tests.breusch_pagan(_model(formula, data), studentize), formula)


def shapiro_test(x: Any) -> HypothesisTest:
    """The Shapiro-Wilk test of normality."""
    return _named(series.shapiro_wilk(x), x)


def runs_test(x: Any, alternative: str = "two.sided") -> HypothesisTest:
    """tseries' runs test, of a factor with two levels or of truth values."""
    codes, kinds = pd.factorize(pd.Series(x))
    if len(kinds) != 2:
        raise DataError(
            f"runs_test takes two kinds of value, and there are {len(kinds)}. Write runs_test(factor(x > 0))."
        )
    return _named(series.runs_test(np.where(codes < 0, np.nan, codes), alternative, threshold=0.5), x)


def adf_test(x: Any, alternative: str = "stationary", k: int | None = None) -> HypothesisTest:
    """tseries' augmented Dickey-Fuller test, with `k` lags."""
    return _named(series.adf_test(x, k, alternative), x)


def kpss_test(x: Any, null: str = "Level", lshort: bool = True) -> HypothesisTest:
    """tseries' KPSS test of "Level" or "Trend" stationarity."""
    return _named(series.kpss_test(x, null, "short" if lshort else "long"), x)


def _influence(model: Model, column: str, function: str) -> pd.Series:
    estimate_of(model, function)
    return model.influence()[column]


def hatvalues(model: Model) -> pd.Series:
    """The leverage of each row."""
    return _influence(model, "leverage", "hatvalues")


def rstandard(model: Model) -> pd.Series:
    """The standardized residuals."""
    return _influence(model, "standardized", "rstandard")


def rstudent(model: Model) -> pd.Series:
    """The studentized residuals."""
    return _influence(model, "studentized", "rstudent")


def cooks_distance(model: Model) -> pd.Series:
    """Cook's distance of each row."""
    return _influence(model, "cooks_distance", "cooks_distance")


def _estimable(matrix: pd.DataFrame) -> pd.DataFrame:
    return matrix.dropna(how="all").dropna(axis=1, how="all")


def NeweyWest(x: Model, lag: int | None = None, *, prewhite: bool = True, adjust: bool = False) -> pd.DataFrame:
    """sandwich's Newey-West covariance, which prewhitens unless told not to."""
    return _estimable(
        inference.covariance(estimate_of(x, "NeweyWest"), "HAC", lag, prewhite=bool(prewhite), adjust=adjust)
    )


def vcovHC(x: Model, type: str = "HC3") -> pd.DataFrame:
    """sandwich's covariance for unequal variances: "HC0" to "HC4", or "const"."""
    return _estimable(inference.covariance(estimate_of(x, "vcovHC"), "HC0" if type == "HC" else type))


def coeftest(
    x: Any, vcov_: Any = None, df: float | None = None, *, vcov: Any = None, **options: Any
) -> CoefficientTest:
    """lmtest's t tests of the coefficients. `vcov` is a matrix, or a function such as `NeweyWest`."""
    given = vcov if vcov_ is None else vcov_
    given = given(x, **options) if callable(given) else given
    if isinstance(x, Arima):
        values, errors, df = x.coef, np.sqrt(np.diag(x.var_coef if given is None else given)), df or np.inf
    else:
        found = estimate_of(x, "coeftest")
        table, df = (
            inference.coefficient_table(found, given),
            found.df_residual if df is None else df or np.inf,
        )
        values, errors = table["Estimate"], table["Std. Error"]
    letter = "t" if np.isfinite(df) else "z"
    columns = {f"{letter} value": values / errors, f"Pr(>|{letter}|)": t_p_value(values / errors, df)}
    return CoefficientTest(
        pd.DataFrame({"Estimate": values, "Std. Error": errors, **columns}),
        (f"{letter} test of coefficients:",),
    )


def checkresiduals(object: Any, lag: int | None = None, test: Any = None, plot: bool = True) -> HypothesisTest | None:
    """forecast's `checkresiduals`: draw the diagnostics, and print and return a test of autocorrelation.

    The test is Breusch-Godfrey ("BG") for least squares, and otherwise Ljung-Box ("LB"); False skips it.
    """
    object = getattr(object, "model", object) if hasattr(object, "point") else object
    model = object.model if isinstance(object, Arima) else object
    is_model = isinstance(model, Model)
    values: Any = model.innovations if is_model else model
    if plot and is_model:
        model.plot_diagnostics()
    elif plot:
        before = graphics.par(mfrow=(3, 1))
        graphics.plot(values, type="l", main="Residuals")
        graphics.plot(series.acf(values))
        graphics.hist(values)
        graphics.par(**before)
    if test is False:
        return None
    is_plain = is_model and model is object and model.errors is None
    kind = one_of("test", test or ("BG" if is_plain else "LB"), ("LB", "BG"))
    used = 0 if not is_model else model.nobs - model.df_residual if is_plain else model.arma_terms
    period = model.clock.frequency if is_model else frequency(values)
    lag = max(used + 3, min(round(2 * period) if period > 1 else 10, round(len(values) / 5))) if lag is None else lag
    if kind == "BG":
        result, footer = replace(residual_tests.breusch_godfrey(model, lag), data_name="Residuals"), ""
    else:
        result = replace(
            series.ljung_box(model, lag, fitdf=used),
            method="Ljung-Box test",
            statistic_name="Q*",
            data_name="Residuals",
        )
        footer = f"\nModel df: {used}.   Total lags used: {lag}\n"
    print(f"{result}{footer}")
    return result
