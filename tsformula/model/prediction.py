"""R's `predict`: the regression's value on given rows, on the model's scale."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tsformula.clock.timeline import counted
from tsformula.errors import DataError, coverage_of, one_of, warn
from tsformula.estimation.distributions import t_quantile
from tsformula.formula.containers import Data, as_data
from tsformula.formula.new_rows import absent_error, completed, evaluate_rows, given_values, row_count, times_in
from tsformula.formula.sample import Sample
from tsformula.formula.vectors import from_python
from tsformula.model.estimate import Estimate
from tsformula.report import Table


def predict(found: Estimate, newdata: Any, interval: Any, level: Any, weights: Any = None) -> pd.DataFrame:
    kind = "none" if interval is None else one_of("interval", interval, ("prediction", "confidence", "none"))
    coverage, sample = coverage_of(level), found.sample
    if newdata is None:
        matrix, offset, index = (
            found.matrix,
            sample.observed - found.residuals - found.matrix @ found.beta,
            sample.timeline.index,
        )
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
    values = np.asarray(weights, dtype=float)
    if values.shape not in ((), (count,)) or not (values >= 0).all():
        raise DataError(f"weights= takes one number of 0 or more, or one for each of the {count} rows.")
    return values


def warn_if_not_estimable(found: Estimate, matrix: np.ndarray) -> None:
    """Warn where new rows break the relation that made a column aliased."""
    kept = found.solution.kept
    if len(kept) == len(found.names):
        return
    aliased = np.delete(np.arange(len(found.names)), kept)
    relation = found.solution.inverse @ (
        found.solution.inverse.T @ (found.reduced[:, kept].T @ found.reduced[:, aliased])
    )
    size = (
        np.abs(matrix[:, kept]) @ np.abs(relation)
        + np.abs(matrix[:, aliased])
        + np.abs(found.reduced[:, aliased]).max(axis=0)
    )
    broken = (np.abs(matrix[:, kept] @ relation - matrix[:, aliased]) > 1e-4 * size).any(axis=0)
    if broken.any():
        warn(
            f"{found.names[aliased[broken][0]]} has no coefficient, yet it matters on the new rows. "
            "It counts as 0 there, as in R, so these predictions may mislead."
        )


def _design_on(found: Estimate, data: Data) -> tuple[np.ndarray, Any, pd.Index]:
    sample, count = found.sample, row_count(data)
    count = 1 if count is None else count
    if not count:
        raise DataError("newdata has no rows.")
    index = pd.RangeIndex(1, count + 1) if data.table is None else data.table.index
    given = given_values(data, sample, count)
    t = _times(data, sample) if sample.memory.uses_clock else None
    values = completed(sample, given, t, count)
    if t is None and len(given) < len(values):
        values = completed(sample, given, times_in(data, sample), count)
    line = counted(index) if t is None else replace(sample.timeline, t=t, index=index, order=None)
    rows = evaluate_rows(sample, values, line)
    for node, gaps in rows.gaps.items():
        absent = [name for name in sample.memory.needs(node, sample.frame) if name not in given]
        if absent and gaps.all():
            raise absent_error(sample, absent, "The prediction")
    # Away from the fitted rows the last residual is unknown, and its expectation is 0.
    matrix = np.column_stack([rows.matrix, np.zeros(count)]) if found.has_lagged_residual else rows.matrix
    return matrix, rows.offset, index


def _times(data: Data, sample: Sample) -> np.ndarray:
    """When the new rows are: by their dates, by a column t, or by the labels that the fitted rows go on to."""
    t, line = times_in(data, sample), sample.frame.timeline
    if t is not None:
        return t
    held = {**data.others, **({} if data.table is None else dict(data.table.items()))}
    given = next((held[name] for name in ("t", "trend") if name in held), None)
    if given is not None:
        values = from_python(np.atleast_1d(given))
        if not isinstance(values, np.ndarray) or values.dtype.kind != "f" or (values % 1 != 0).any():
            raise DataError("The column t of newdata must hold whole numbers: 1 is the first fitted period.")
        return values.astype(np.int64)
    if data.table is not None and not line.is_dated and line.index.is_unique:
        labels, series = data.table.index, sample.response.series.text
        rows = line.index.get_indexer(labels)
        column = sample.frame.columns.get(series)
        if (rows >= 0).all() and column in held:
            own, new = sample.frame.values[series][rows], from_python(held[column])
            if pd.Series(own).equals(pd.Series(new)):
                return line.t[rows]
        if labels.dtype.kind in "iu" and line.index.dtype.kind in "iu" and labels.min() > line.index.max():
            return line.clock.positions(labels)
    raise DataError(
        "The model has terms in time, so newdata must say when its rows are: give it dates, or a column t "
        "(1 is the first fitted period). For the periods that follow the data, use forecast(newdata=...)."
    )
