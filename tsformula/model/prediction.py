"""R's `predict`: the regression's value on given rows, on the model's scale."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from tsformula.errors import DataError, coverage_of, one_of, warn
from tsformula.estimation.distributions import t_quantile
from tsformula.formula.containers import Data, as_data
from tsformula.formula.new_rows import absent_error, completed, evaluate_rows, given_values, needed_names, row_count
from tsformula.formula.new_times import timeline_at, times_in
from tsformula.model.estimate import Estimate
from tsformula.report import Table


def predict(found: Estimate, newdata: Any, interval: Any, level: Any, weights: Any = None) -> pd.DataFrame:
    kind = "none" if interval is None else one_of("interval", interval, ("prediction", "confidence", "none"))
    coverage, sample = coverage_of(level), found.sample
    if newdata is None:
        matrix, offset, index = found.matrix, 0 if sample.offset is None else sample.offset, sample.timeline.index
        weights = sample.weights if weights is None else weights
    else:
        matrix, offset, index = _design_on(found, as_data(newdata, "newdata"))
        warn_if_not_estimable(found, matrix)
    centre, errors = matrix @ found.beta + offset, found.standard_errors(matrix)
    errors[np.isnan(centre)] = np.nan
    columns = {"fit": centre, "se": errors}
    if kind != "none":
        noise = 0.0
        if kind == "prediction":
            spread = 1 if found.process is None or found.has_lagged_residual else found.process.variance
            with np.errstate(divide="ignore"):
                noise = found.scale**2 * spread / new_weights(found, weights, len(centre))
        half = t_quantile(coverage, found.df_residual) * np.sqrt(errors**2 + noise)
        columns |= {"lower": centre - half, "upper": centre + half}
    return Table.of(pd.DataFrame(columns, index))


def new_weights(found: Estimate, weights: Any, count: int) -> Any:
    """The weights of rows that are predicted."""
    if weights is None:
        if found.sample.weights is not None and (found.sample.weights != 1).any():
            warn("The fit is weighted, and as in R the intervals are for rows of weight 1. Pass weights= for others.")
        return 1.0
    values = np.asarray(weights)
    if values.dtype.kind not in "fiub" or values.shape not in ((), (count,)) or not (values >= 0).all():
        raise DataError(
            f'Here weights= takes values of 0 or more, as in newdata["w"]: one in all, or {count}, one a row.'
        )
    return values.astype(float)


def warn_if_not_estimable(found: Estimate, matrix: np.ndarray) -> None:
    """Warn where new rows break the relation that made a column aliased."""
    broken = found.unsettled(matrix).any(axis=0)
    if broken.any():
        warn(
            f"{found.names[found.aliased[broken][0]]} has no coefficient, yet it matters on the new rows. "
            "It counts as 0 there, as in R, so these predictions may mislead."
        )


def _design_on(found: Estimate, data: Data) -> tuple[np.ndarray, Any, pd.Index]:
    sample, count = found.sample, row_count(data)
    count = 1 if count is None else count
    if not count:
        raise DataError("newdata has no rows.")
    index = pd.RangeIndex(1, count + 1) if data.table is None else data.table.index
    given = given_values(data, sample, count)
    needs_times = sample.memory.follows_time or len(given) < len(needed_names(sample))
    t = times_in(data, sample) if needs_times else None
    if t is None and sample.memory.uses_clock:
        raise DataError(
            "The model has terms in time, so newdata must say when its rows are: give it dates, or a column t "
            "(1 is the first fitted period). For the periods that follow the data, use forecast(newdata=...)."
        )
    line = timeline_at(sample, sample.origin + np.arange(1, count + 1) if t is None else t)
    rows = evaluate_rows(sample, completed(sample, given, t, count), line)
    for node, gaps in rows.gaps.items():
        absent = [name for name in sample.memory.needs(node, sample.frame) if name not in given]
        if absent and gaps.all():
            raise absent_error(sample, absent, "The prediction")
    # Away from the fitted rows the last residual is unknown, and its expectation is 0.
    matrix = np.column_stack([rows.matrix, np.zeros(count)]) if found.has_lagged_residual else rows.matrix
    return matrix, rows.offset, index
