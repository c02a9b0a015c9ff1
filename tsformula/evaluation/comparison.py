"""Several models side by side."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tsformula.errors import TsformulaError, warn, whole_number
from tsformula.evaluation.refitting import Refitter
from tsformula.model.anova import difference_in_data
from tsformula.model.estimate import Estimate
from tsformula.model.facade import Model, estimate_of
from tsformula.model.statistics import measures_of
from tsformula.report import Table
from tsformula.series import error_measures
from tsformula.terms.lags import values_at

_CRITERIA = ("sigma", "adj_r_squared", "aic", "aicc", "bic", "loocv")
_SCORES = ("MSE", "RMSE", "MAE", "MAPE", "MASE")


def compare(*models: Any, holdout: int | None = None, **named: Model) -> pd.DataFrame:
    """A row for each model: `df`, `sigma`, `adj_r_squared`, `aic`, `aicc`, `bic` and `loocv`.

    `df` counts the parameters, as R's `AIC(m1, m2)` does. Models are labelled by their formulas, or by
    the names in `compare(line=m1, curve=m2)`. The best of each column is marked when the table is shown.
    Where the responses are transforms of one series, `aic_data_scale` adds the Jacobian, which makes the
    AICs comparable. With `holdout`, each model is also refitted without its last periods and scored on
    them, in the data's units.

    Examples
    --------
    >>> from tsformula import compare, datasets, fit
    >>> huron = datasets.load("lake_huron")
    >>> compare(fit("level ~ trend()", huron), fit("level ~ trend(2)", huron))["aic"].idxmin()
    'level ~ trend(2)'
    """
    if len(models) == 1 and isinstance(models[0], Mapping):
        named, models = {**models[0], **named}, ()
    elif len(models) == 1 and isinstance(models[0], list | tuple):
        models = tuple(models[0])
    every = [*models, *named.values()]
    if not every:
        raise TsformulaError("compare() needs models, as in compare(m1, m2).")
    fits = [estimate_of(model, "compare") for model in every]
    columns = {"df": [measures_of(found).parameters for found in fits]}
    frame = pd.DataFrame(columns | {name: [getattr(model, name) for model in every] for name in _CRITERIA})
    best = dict.fromkeys(_CRITERIA, "min") | {"adj_r_squared": "max"}
    causes = {difference_in_data(fits[0], other) for other in fits[1:]} - {None}
    if "response" in causes and _share_series(fits) and _share_rows(fits):
        frame["aic_data_scale"] = frame["aic"] - [2 * _log_jacobian(found) for found in fits]
    if causes - {"weights"}:
        what, best = "response" if "response" in causes else "rows", {"aic_data_scale": "min"}
        fix = (
            "Use aic_data_scale, or holdout=."
            if "aic_data_scale" in frame
            else "Use holdout=, or fit them to the same rows."
        )
        warn(f"The models differ in their {what}, so their AICs and other measures of fit cannot be compared. {fix}")
    elif any(found.method == "reml" for found in fits) and len({(f.method, *f.names) for f in fits}) > 1:
        best = {}
        warn('A REML fit\'s AIC compares only with REML fits of the same terms. Refit with method="ml".')
    if holdout is not None:
        frame = frame.join(
            pd.concat([_held_out(found, whole_number("holdout", holdout)) for found in fits], ignore_index=True)
        )
        is_fair = _share_series(fits)
        best |= dict.fromkeys(_SCORES, "min") if is_fair else {}
        if not is_fair:
            warn("The models differ in their series or its end, so their holdout errors cannot be compared.")
    return Table.of(frame.set_axis(pd.Index(_labels(models, named), name="model")), best=best)


def _labels(models: Sequence[Model], named: Mapping[str, Model]) -> list[str]:
    errors = [estimate_of(model, "compare").errors for model in models]
    labels = [model.formula + (f", {own} errors" if own else "") for model, own in zip(models, errors, strict=True)]
    labels += map(str, named)
    return [f"{label} ({place})" if labels.count(label) > 1 else label for place, label in enumerate(labels, 1)]


def _series_on_rows(found: Estimate) -> np.ndarray:
    return values_at(found.timeline.t, found.sample.response.t, found.sample.response.values)


def _share_series(fits: Sequence[Estimate]) -> bool:
    series = [_series_on_rows(found) for found in fits]
    common = min(10, *map(len, series))
    return all(np.allclose(own[-common:], series[0][-common:], 1e-12, 0) for own in series)


def _share_rows(fits: Sequence[Estimate]) -> bool:
    first = _series_on_rows(fits[0])
    return all(f.nobs == len(first) and np.allclose(_series_on_rows(f), first, 1e-12, 0) for f in fits)


def _log_jacobian(found: Estimate) -> float:
    response = found.sample.response
    return float(values_at(found.timeline.t, response.t, response.log_slopes()).sum())


def _held_out(found: Estimate, h: int) -> pd.DataFrame:
    refitter = Refitter.of(found)
    origin = found.sample.origin - h
    if np.count_nonzero(found.timeline.t <= origin) <= found.solution.rank:
        raise TsformulaError(
            f"holdout={h} leaves too few of the {found.nobs} rows to fit {found.solution.rank} coefficients."
        )
    actual = refitter.actual(origin + np.arange(1, h + 1))
    errors = actual - refitter.outlook(refitter.refit(refitter.first, origin), origin, h).median()
    if lost := np.count_nonzero(np.isnan(errors) & ~np.isnan(actual)):
        warn(f"{lost} held-out periods of {found.sample.expansion.text()} have no forecast, and are not scored.")
    return error_measures(errors, actual, refitter.scale(refitter.first, origin))
