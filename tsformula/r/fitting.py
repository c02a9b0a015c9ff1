"""R's fitting functions. Each is `fit` with R's habits and defaults."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from tsformula.errors import TsformulaError, one_of
from tsformula.formula import habits
from tsformula.formula.containers import Data
from tsformula.formula.editing import updated
from tsformula.formula.functions import inverse_box_cox
from tsformula.formula.parser import parse
from tsformula.formula.scope import caller_scope
from tsformula.formula.syntax import Kind, literal_text
from tsformula.model import statistics
from tsformula.model.correlation import ARMA
from tsformula.model.facade import Model, estimate_of, specification_of
from tsformula.model.specification import Specification
from tsformula.r.naming import variable_name
from tsformula.r.timeseries import as_time, year_and_period
from tsformula.report import GlsSummary, Summary
from tsformula.terms.protocol import is_number

_FIELDS = {"coefficients": "coefficients", "residuals": "residuals", "fitted_values": "fitted"}


class LinearModel(Model):
    """A `Model` that also has the fields of R's `lm`, which as in R may be cut short: `m.resid`, `m.fit`."""

    @property
    def fitted(self) -> pd.Series:
        """The fitted values; with `tslm`'s `lambda_`, in the data's units."""
        fitted, sample = super().fitted, self._found.sample
        if "lambda" not in self._spec.arguments:
            return fitted
        return pd.Series(
            inverse_box_cox(fitted.to_numpy(), float(self._spec.arguments["lambda"])), sample.timeline.index
        )

    @property
    def rank(self) -> int:
        """The number of coefficients that are not aliased."""
        return self._found.solution.rank

    def __getattr__(self, name: str) -> Any:
        found = [own for field, own in _FIELDS.items() if len(name) > 1 and field.startswith(name)]
        if len(found) != 1:
            raise AttributeError(f"The model has no field {name}.", name=name, obj=self)
        return getattr(self, found[0])

    @property
    def _measures(self) -> statistics.Measures:
        spec = self._spec
        return statistics.measures_of(self._found, spec.habit is habits.GLS and spec.arguments.get("method") != '"ML"')

    def _span(self) -> str:
        """dynlm's heading."""
        if self._spec.habit is not habits.DYNLM:
            return ""
        clock, t = self.timeline.clock, self.timeline.t[[0, -1]]
        ends = [year_and_period(when, clock.frequency) for when in clock.r_time(t)]
        first, last = (f"{end[0]}({end[1]})" if len(end) > 1 and clock.frequency > 1 else f"{end[0]:g}" for end in ends)
        return f'\nTime series regression with "ts" data:\nStart = {first}, End = {last}\n'

    def summary(self, vcov: Any = None, digits: int = 4) -> Summary | GlsSummary:
        result = super().summary(vcov, digits)
        if not (heading := self._span()):
            return result
        # Rows lost to lags at the ends only move the start and the end.
        inside = np.ptp(np.searchsorted(self._found.sample.chosen, self.timeline.t)) + 1
        return _DynamicSummary(**{**vars(result), "n_missing": int(inside) - self.nobs}, heading=heading)

    def __str__(self) -> str:
        return self._span() + super().__str__()

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, super().__reduce__()[1]


@dataclass(frozen=True, repr=False, eq=False)
class _DynamicSummary(Summary):
    heading: str = ""

    def __str__(self) -> str:
        return self.heading + super().__str__()


def restore(state: dict[str, Any]) -> LinearModel:
    """Rebuild a pickled model. `pickle.load` calls this."""
    return LinearModel._restored(state)


restore.__module__ = "tsformula.r"


def _fitted(habit: habits.Habit, formula: str, shown: dict[str, str], **options: Any) -> LinearModel:
    """Fit, with the `Call:` line naming the caller's variables where it can."""
    parse(formula)
    given = {name: options.get(name) for name in ("data", "subset", "weights")}
    texts = {name: x if isinstance(x, str) else variable_name(x) or name for name, x in given.items() if x is not None}
    spec = Specification(formula, Data(), habit=habit, arguments={**texts, **shown})
    return LinearModel(spec.changed(**options), caller_scope())


def lm(
    formula: str,
    data: Any = None,
    subset: Any = None,
    weights: Any = None,
    *,
    contrasts: Any = None,
    na_action: Any = None,
) -> LinearModel:
    """R's `lm`. Values are paired by position, and positions in `subset` count from 1.

    Rows with a missing value are always left out, so `na_action` may only be None or "na.omit".

    Examples
    --------
    >>> from tsformula import datasets
    >>> crime = datasets.load("hartnagel")
    >>> round(float(lm("fconvict ~ tfr", crime).coefficients["tfr"]), 4)
    -0.0551
    """
    if na_action is not None:
        one_of("na_action", str(na_action).replace("_", "."), ("na.omit",))
    return _fitted(habits.LM, formula, {}, data=data, subset=subset, weights=weights, contrasts=contrasts)


def tslm(
    formula: str, data: Any = None, subset: Any = None, lambda_: float | None = None, **options: Any
) -> LinearModel:
    """forecast's `tslm`: `lm` with `trend` and `season`. `lambda_` applies a Box-Cox transform."""
    shown = {}
    if lambda_ is not None:
        if not is_number(lambda_):
            raise TsformulaError(
                f"lambda_ must be a number, such as 0 for a log, not {lambda_!r}. Try several with compare()."
            )
        written = parse(formula)
        shown = {"formula": written.breakable, "lambda": literal_text(float(lambda_))}
        if written.left is not None:
            formula = f"BoxCox({written.left.text}, {float(lambda_)!r}) ~ {written.right.text}"
    return _fitted(habits.TSLM, formula, shown, data=data, subset=subset, **options)


def dynlm(
    formula: str,
    data: Any = None,
    subset: Any = None,
    weights: Any = None,
    *,
    start: Any = None,
    end: Any = None,
    **options: Any,
) -> LinearModel:
    """dynlm's `dynlm`: series are matched in time, `L(y, 1)` and `lag(y, -1)` look back, and `d(y)` differences."""
    model = _fitted(habits.DYNLM, formula, {}, data=data, subset=subset, weights=weights, **options)
    ends = {name: when for name, when in (("start", start), ("end", end)) if when is not None}
    if not ends:
        return model
    if subset is not None:
        raise TsformulaError("Give subset=, or start= and end=, but not both.")
    per_unit, spec = model.clock.frequency, specification_of(model)
    signs = {"start": (">", -0.01), "end": ("<", 0.01)}
    bounds = (
        f"time() {signs[name][0]} {as_time(when, per_unit) + signs[name][1] / per_unit!r}"
        for name, when in ends.items()
    )
    shown = {
        name: f"c({', '.join(f'{x:g}' for x in when)})" if np.ndim(when) else f"{when:g}" for name, when in ends.items()
    }
    return LinearModel(replace(spec, subset=" & ".join(bounds), arguments={**spec.arguments, **shown}))


@dataclass(frozen=True)
class Correlation:
    """What `corAR1` and `corARMA` give: the orders, and the column of time if one is named."""

    p: int
    q: int
    time: str | None


def corARMA(value: Any = None, form: str = "~ 1", p: int = 0, q: int = 0, fixed: bool = False) -> Correlation:
    """nlme's ARMA(p, q) errors, for `gls`. `form="~ year"` names the time; `value`, a start, is not needed."""
    if fixed:
        raise TsformulaError("fixed=True is not available: the parameters of the errors are always estimated.")
    right = parse(form).right
    if right.kind is not Kind.NAME and right.text != "1":
        raise TsformulaError('form takes "~ 1" or one column of time, as in "~ year". For groups, see fit_many().')
    return Correlation(p, q, right.value if right.kind is Kind.NAME else None)


def corAR1(value: Any = None, form: str = "~ 1", fixed: bool = False) -> Correlation:
    """nlme's AR(1) errors, for `gls`."""
    return corARMA(value, form, 1, 0, fixed)


def gls(
    model: str,
    data: Any = None,
    correlation: Correlation | None = None,
    *,
    subset: Any = None,
    method: str = "REML",
) -> LinearModel:
    """nlme's `gls`, by "REML" or "ML".

    Examples
    --------
    >>> from tsformula import datasets
    >>> gls("level ~ year", datasets.load("lake_huron"), correlation=corAR1()).errors.phi.round(2)
    array([0.82])
    """
    method = one_of("method", method, ("REML", "ML"))
    if not isinstance(correlation, Correlation | None):
        raise TsformulaError("correlation takes corAR1() or corARMA(p=, q=).")
    errors = correlation and ARMA(correlation.p, correlation.q, method.lower())
    shown, time = {"method": '"ML"'} if method == "ML" else {}, correlation and correlation.time
    return _fitted(habits.GLS, model, shown, data=data, subset=subset, errors=errors, time=time)


def update(
    object: Model,
    formula_: str = ". ~ .",
    data: Any = None,
    *,
    correlation: Correlation | None = None,
    method: str | None = None,
    **options: Any,
) -> Model:
    """Refit with a changed formula, in which a dot is the old side, or with other arguments."""
    estimate_of(object, "update")
    spec = specification_of(object)
    if correlation is not None or method is not None:
        old = spec.errors and Correlation(spec.errors.p, spec.errors.q, spec.time)
        was_ml = spec.arguments.get("method") == '"ML"' or (spec.errors is not None and spec.errors.method == "ml")
        is_ml, new = (
            was_ml if method is None else one_of("method", method, ("REML", "ML")) == "ML",
            correlation or old,
        )
        arguments = {k: v for k, v in spec.arguments.items() if k != "method"} | ({"method": '"ML"'} if is_ml else {})
        errors = ARMA(new.p, new.q, "ml" if is_ml else "reml") if new else None
        spec = replace(spec, errors=errors, time=new and new.time, arguments=arguments)
    if data is not None:
        spec = replace(spec.changed(data=data), arguments={**spec.arguments, "data": variable_name(data) or "data"})
    formula = updated(estimate_of(object, "update").sample.expansion, formula_)
    return type(object)(spec.changed(**options).with_formula(formula), caller_scope())
