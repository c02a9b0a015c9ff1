"""`predict`, and the forecast package's `forecast`, `accuracy` and `tsCV`."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tsformula import series
from tsformula.clock import MonthClock
from tsformula.errors import DataError, TsformulaError, TsformulaWarning, one_of, whole_number
from tsformula.evaluation.progress import Progress
from tsformula.model.facade import Model, estimate_of, specification_of
from tsformula.model.forecast import Forecast, history_of
from tsformula.model.outlook import Outlook
from tsformula.r import results
from tsformula.r.arma_fits import Arima
from tsformula.r.timeseries import as_pandas, is_ts, line_of, ts
from tsformula.report import Table, format_number, frame_text, settings
from tsformula.series.observed import as_series
from tsformula.series.scoring import matched_values


@dataclass(frozen=True, eq=False)
class Prediction:
    """R's list from `predict(m, se.fit = TRUE)`."""

    fit: Any
    se_fit: pd.Series
    df: int
    residual_scale: float


@dataclass(frozen=True, eq=False)
class ArimaPrediction:
    """R's list from `predict` on an `arima` fit."""

    pred: pd.Series
    se: pd.Series


def predict(
    object: Any,
    newdata: Any = None,
    se_fit: bool = False,
    interval: str = "none",
    level: float = 0.95,
    *,
    weights: Any = None,
    n_ahead: int | None = None,
    newxreg: Any = None,
) -> Any:
    """R's `predict`: a Series, a table of `fit`, `lwr` and `upr`, or with `se_fit` a record of both.

    For an `arima` fit it takes `n_ahead` and `newxreg`, and gives `pred` and `se`.
    """
    if isinstance(object, Arima):
        h = newdata if n_ahead is None else n_ahead
        return ArimaPrediction(*object.ahead(1 if h is None and newxreg is None else h, newxreg))
    if n_ahead is not None or newxreg is not None:
        raise TsformulaError("n_ahead and newxreg are for arima(). For a regression, write forecast(m, h).")
    interval = one_of("interval", interval, ("none", "confidence", "prediction"))
    table = results.model_of(object, "predict").predict(newdata, interval, level, weights=weights)
    fit = table["fit"] if interval == "none" else table.drop(columns="se").set_axis(["fit", "lwr", "upr"], axis=1)
    return Prediction(fit, table["se"], object.df_residual, object.sigma) if se_fit else fit


class ForecastList(Forecast):
    """A `Forecast` with the fields and the printed form of the forecast package's."""

    model: Any

    @property
    def mean(self) -> pd.Series:
        return self.point

    @property
    def level(self) -> np.ndarray:
        return np.array(self.levels)

    def _ends(self, side: str) -> pd.DataFrame:
        return pd.DataFrame({f"{level:g}%": self.interval(level / 100)[side] for level in self.levels})

    @property
    def lower(self) -> pd.DataFrame:
        return self._ends("lower")

    @property
    def upper(self) -> pd.DataFrame:
        return self._ends("upper")

    @property
    def x(self) -> pd.Series:
        return self.history

    @property
    def fitted(self) -> pd.Series:
        return results.fitted(self.model) if isinstance(self.model, Arima) else super().fitted

    @property
    def residuals(self) -> pd.Series:
        return self.model.residuals

    def __str__(self) -> str:
        frame, clock = self.to_frame(), self.clock
        frame.columns = [
            "Point Forecast",
            *(f"{side} {level:g}" for level in self.levels for side in ("Lo", "Hi")),
        ]
        if isinstance(clock, MonthClock) and clock.step in (1, 3):
            t, cycle = clock.positions(frame.index), clock.cycle(clock.natural_period)
            pairs = zip(
                np.array(cycle.labels)[cycle.seasons(t)],
                np.floor(clock.r_time(t) + 1e-6).astype(int),
                strict=True,
            )
            frame.index = [f"{name} {year}" if clock.step == 1 else f"{year} {name}" for name, year in pairs]
        elif frame.index.dtype.kind == "f":
            frame.index = [format_number(when, settings.digits) for when in frame.index]
        return frame_text(frame.rename_axis(None), settings.digits)


def forecast(
    object: Any,
    h: Any = None,
    level: Any = (80, 95),
    *,
    newdata: Any = None,
    xreg: Any = None,
    biasadj: bool = False,
) -> ForecastList:
    """forecast's `forecast`: 10 periods by default, on the scale of the left side unless `tslm` had a `lambda_`.

    Examples
    --------
    >>> from tsformula import datasets, r
    >>> air = datasets.load("air_passengers")
    >>> forecast(r.tslm("passengers ~ trend + season", air, lambda_=0), h=1)
             Point Forecast    Lo 80    Hi 80    Lo 95    Hi 95
    Jan 1961       486.2666 448.6997 526.9788 429.7786 550.1791
    """
    model = results.model_of(object, "forecast")
    if isinstance(h, pd.DataFrame | dict):
        h, newdata = None, h
    is_arima, spec = isinstance(object, Arima), specification_of(model)
    if is_arima:
        newdata = object.newdata(xreg)
    elif xreg is not None:
        raise TsformulaError("xreg is for arima(). For a regression, pass newdata=.")
    h = 10 if h is None and newdata is None and not is_arima else h
    is_undone = "lambda" in spec.arguments or spec.habit.name == "fit"
    found = estimate_of(model, "forecast")
    result = ForecastList(found, h, newdata, level, "original" if is_undone else "model", biasadj, None, None)
    result.model = object
    if is_arima:
        centre, error = object.ahead(len(result), xreg)
        result._outlook = Outlook(centre.to_numpy(), error.to_numpy(), np.inf, None)
    return result


def _row(predicted: np.ndarray, actual: np.ndarray, scale: float | None, *, is_test: bool) -> pd.Series:
    errors = actual - predicted
    row = series.error_measures(errors, actual, scale).iloc[0].drop("MSE")
    row["ACF1"] = series.acf(errors, 1).values.iloc[1] if np.nanstd(errors) > 0 else np.nan
    if is_test:
        with np.errstate(divide="ignore", invalid="ignore"):
            missed, moved = errors[1:] / actual[:-1], np.diff(actual) / actual[:-1]
            row["Theil's U"] = np.sqrt(np.nansum(missed**2) / np.nansum(moved**2))
    return row


def accuracy(object: Any, x: Any = None) -> pd.DataFrame:
    """forecast's `accuracy`: a row for the training set and, given the actual values `x`, one for the test set."""
    rows, scale, clock, point = {}, None, None, object
    if isinstance(object, Model | Arima) and x is not None:
        raise TsformulaError("To score against new values, forecast first: accuracy(forecast(m, h), x).")
    if isinstance(object, Model | Arima | Forecast):
        if isinstance(object, Forecast):
            history, fitted, clock, point = object.history, object.fitted, object.clock, object.point
        else:
            model = results.model_of(object, "accuracy")
            in_units = isinstance(object, Arima) or "lambda" in specification_of(model).arguments
            history = history_of(estimate_of(model, "accuracy"), on_model_scale=not in_units)[0]
            fitted, clock = results.fitted(object), model.clock
        line = line_of(history)
        scale = series.naive_scale(history.to_numpy(), line.t, clock.period)
        rows["Training set"] = _row(fitted.reindex(history.index).to_numpy(), history.to_numpy(), scale, is_test=False)
    if x is not None:
        rows["Test set"] = _row(*matched_values(as_series(point), as_series(x), clock), scale, is_test=True)
        if not is_ts(x):
            rows["Test set"] = rows["Test set"].drop(["ACF1", "Theil's U"])
    if not rows:
        raise TsformulaError("accuracy() needs the actual values: accuracy(forecasts, x).")
    return Table.of(pd.DataFrame(list(rows.values()), list(rows)))


def tsCV(
    y: Any,
    forecastfunction: Callable[..., Any],
    h: int = 1,
    window: int | None = None,
    xreg: Any = None,
    initial: int = 0,
    **options: Any,
) -> Any:
    """forecast's `tsCV`: the errors of `forecastfunction(x, h=h)` from each origin, NaN where it cannot fit.

    With `xreg`, the function is also given `xreg=` and `newxreg=`. For a formula, `backtest` is far quicker.
    """
    y, h = y if is_ts(y) else ts(y), whole_number("h", h)
    initial, regressors = whole_number("initial", initial, least=0), None if xreg is None else as_pandas(xreg)
    errors, failure = np.full((len(y), h), np.nan), None
    stops = range(initial + (1 if window is None else whole_number("window", window)), len(y))
    with Progress("tsCV", len(stops)) as progress, warnings.catch_warnings():
        # The first windows are always too short, and would each say so.
        warnings.simplefilter("ignore", TsformulaWarning)
        for stop in stops:
            rows = slice(0 if window is None else stop - window, stop)
            if regressors is not None:
                future = regressors.iloc[np.minimum(np.arange(stop, stop + h), len(regressors) - 1)]
                options |= {"xreg": regressors.iloc[rows], "newxreg": future.reset_index(drop=True)}
            try:
                result = forecastfunction(y.iloc[rows], h=h, **options)
            except TsformulaError as error:
                failure = error
            else:
                actual = y.to_numpy()[stop : stop + h]
                errors[stop - 1, : len(actual)] = actual - np.ravel(getattr(result, "point", result))[: len(actual)]
            progress.advance()
    if np.isnan(errors).all():
        raise DataError(f"No origin gave a forecast. {failure or 'Use a lower initial or window.'}")
    if h == 1:
        return pd.Series(errors[:, 0], y.index)
    return pd.DataFrame(errors, y.index, [f"h={k + 1}" for k in range(h)])
