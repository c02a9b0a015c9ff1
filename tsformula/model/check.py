"""What a teacher would say of the residuals.

Missing terms are sought first, the strongest at each turn, and each is added before the next is tested.
Autocorrelation and normality are then judged on what is left, so that one fault is not reported as many.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tsformula.errors import DataError
from tsformula.estimation.autoregression import autocovariances, yule_walker
from tsformula.estimation.distributions import chi_square_p_value, t_p_value
from tsformula.estimation.least_squares import leverages
from tsformula.estimation.residual_tests import breusch_godfrey
from tsformula.model import omissions
from tsformula.model.components import parts_of
from tsformula.model.correlation import AR, ARMA
from tsformula.model.estimate import Estimate, is_perfect
from tsformula.model.influence import outliers
from tsformula.model.probe import Probe
from tsformula.report import Printable, Table, format_pvalues, html_block, html_table, latex_table
from tsformula.series import shapiro_wilk
from tsformula.terms.protocol import Role

# Outliers are those of `outliers()`, at 5%. The other seven looks take 0.5% each: 8.5% in all, at most.
LEVEL = 0.005
_LEAST_DF = 5


@dataclass(frozen=True)
class Finding:
    """One thing that was looked for. `p_value` allows for any search; `advice` is empty if all is well."""

    name: str
    test: str
    p_value: float
    advice: str = ""
    terms: tuple[str, ...] = ()

    @property
    def found(self) -> bool:
        return bool(self.advice)


@dataclass(frozen=True, repr=False)
class Check(Printable):
    """The report of `Model.check`.

    Attributes
    ----------
    findings : tuple of Finding
    errors : ARMA or None
        The errors to refit with, if the residuals are autocorrelated.
    """

    formula: str
    findings: tuple[Finding, ...]
    errors: ARMA | None = None

    @property
    def suggestions(self) -> list[str]:
        """Terms for `update(". ~ . + " + term)`."""
        return [term for finding in self.findings for term in finding.terms]

    def to_frame(self) -> pd.DataFrame:
        """A row for each thing looked for: `test`, `p_value` and `found`."""
        rows = [(f.test, f.p_value, f.found) for f in self.findings]
        return Table.of(pd.DataFrame(rows, [f.name for f in self.findings], ["test", "p_value", "found"]))

    def _cells(self) -> list[list[str]]:
        def row(f: Finding) -> list[str]:
            if math.isnan(f.p_value):
                return [f.name, f.test, "", "not tested"]
            return [f.name, f.test, format_pvalues([f.p_value], 2)[0], "FOUND" if f.found else "ok"]

        return [["Looked for", "Test", "p-value", ""], *map(row, self.findings)]

    def _sentences(self) -> list[str]:
        sentences = [finding.advice for finding in self.findings if finding.found]
        if self.suggestions:
            sentences.append(f"To try the terms: update({'. ~ . + ' + ' + '.join(self.suggestions)!r})")
        return sentences or ["The residuals show none of these faults."]

    def __str__(self) -> str:
        cells = self._cells()
        a, b, c, _ = (max(map(len, column)) for column in zip(*cells, strict=True))
        table = [f"{name:<{a}}  {test:<{b}}  {p:>{c}}  {verdict}".rstrip() for name, test, p, verdict in cells]
        return "\n".join([f"Residual check: {self.formula}", "", *table, "", *self._sentences()])

    def _repr_html_(self) -> str:
        header, *rows = self._cells()
        bold = {(i, j) for i, finding in enumerate(self.findings) if finding.found for j in (0, 3)}
        table = html_table(header, rows, left=(0, 1, 3), bold=bold)
        return html_block("Residual check", table, code=self.formula, notes=self._sentences())

    def to_latex(self) -> str:
        """The table as a LaTeX `tabular`."""
        header, *rows = self._cells()
        return latex_table(header, rows)


def check(found: Estimate, formula: str) -> Check:
    found.timeline.require()
    if found.df_residual < _LEAST_DF or is_perfect(found):
        cause = "The fit is exact" if is_perfect(found) else f"With {found.df_residual} residual degrees of freedom"
        raise DataError(f"{cause}, there is nothing to learn from the residuals. Use more data, or fewer terms.")
    probe, missing = _omissions(found)
    memory, errors = autocorrelation(probe)
    if memory.found and probe.added:
        memory = replace(memory, advice=f"Even with the terms below: {memory.advice[0].lower()}{memory.advice[1:]}")
    return Check(formula, (memory, *missing, _spread(found), _normality(probe)), errors)


def _longest_memory(found: Estimate) -> int:
    period = found.timeline.clock.period or 0
    return max(1, min(round(period) + 1 if 4 <= period <= 24 else 5, found.df_residual // 5))


def _omissions(found: Estimate) -> tuple[Probe, list[Finding]]:
    start = probe = Probe(found)
    accepted: dict[str, list[omissions.Candidate]] = {search.name: [] for search in omissions.SEARCHES}
    p_values = dict.fromkeys(accepted, math.nan)
    for _, row in outliers(found).sort_values("p_value").head(5).iterrows():
        accepted["outliers"].append(omissions.pulse_at(found, int(row["t"])))
        p_values["outliers"] = np.fmin(p_values["outliers"], row["p_value"])
        probe = probe.with_columns(accepted["outliers"][-1].columns)
    while probe.df_residual >= _LEAST_DF:
        tested = list(_tested(probe, [s for s in omissions.SEARCHES if len(accepted[s.name]) < s.most]))
        for name in {name for _, _, name, _ in tested if not accepted[name]}:
            p_values[name] = min(p for p, _, own, _ in tested if own == name)
        strong = (entry for entry in sorted(tested, key=lambda entry: entry[:2]) if entry[0] < LEVEL)
        # A suggestion must be worth its AIC on its own, since it may be the only one taken up.
        best = next((entry for entry in strong if start.gain(entry[3].columns).statistic > 2.2), None)
        if best is None:
            break
        accepted[best[2]].append(best[3])
        probe = probe.with_columns(best[3].columns)
    findings = [
        Finding(
            search.name,
            search.test,
            p_values[search.name],
            " ".join(f"{c.remark} Add {c.term}." for c in accepted[search.name]),
            tuple(c.term for c in accepted[search.name]),
        )
        for search in omissions.SEARCHES
    ]
    return probe, findings


def _tested(probe: Probe, searches: list[omissions.Search]) -> Iterator[tuple[float, float, str, omissions.Candidate]]:
    for search in searches:
        for candidate in search.candidates(probe):
            gain = probe.gain(candidate.columns, min(3, _longest_memory(probe.found)))
            if gain.df:
                yield min(1.0, gain.p_value * candidate.tries), -gain.statistic, search.name, candidate


def autocorrelation(probe: Probe, level: float = LEVEL) -> tuple[Finding, ARMA | None]:
    """The first few lags together, and the seasonal lag if positive: fitted seasons push that one below 0."""
    found, name = probe.found, "autocorrelation"
    t, period = found.timeline.t, round(found.timeline.clock.period or 0)
    order = max(1, min(4, period - 1 if period > 1 else 4, probe.df_residual // 5))
    test = f"Breusch-Godfrey, {order} lag{'s' * (order > 1)}"
    if probe.df_residual < 3 or probe.solution.rss <= 1e-20 * found.solution.rss or not (np.diff(t) == 1).any():
        return Finding(name, test, math.nan), None
    p_value = breusch_godfrey(probe.design, probe.residuals, t, order, "F").p_value
    if 1 < period <= len(t) // 3 and period <= 400:
        gamma = autocovariances(probe.residuals, t, period)
        seasonal = t_p_value(max(0, gamma[period] / gamma[0]) * math.sqrt(len(t)), probe.df_residual) / 2
        p_value, test = min(1.0, p_value / 0.8, seasonal / 0.2), f"{test}; lag {period}"
    if p_value >= level:
        return Finding(name, test, p_value), None
    more = len(yule_walker(probe.residuals, t, _longest_memory(found), least=1).phi)
    if found.errors is not None:
        more = max(
            found.errors.p + 1,
            len(yule_walker(found.residuals[found.solved], t, _longest_memory(found), 1).phi),
        )
    errors = ARMA(more, found.errors.q) if found.errors and found.errors.q else AR(more)
    advice = f"The residuals are autocorrelated, so p-values and intervals are unsafe. Refit with errors={errors}."
    return Finding(name, test, p_value, advice), errors


def _spread(found: Estimate) -> Finding:
    """Whether the residuals, or the seasonal swings, are larger where the fitted values are higher."""
    name, test, sample, response = (
        "changing spread",
        "size against level",
        found.sample,
        found.sample.response,
    )
    rows, parts = found.leverage < 1, parts_of(found)
    level = response.restored(sample.observed - found.residuals, sample.timeline.t)[found.solved][rows]
    size = np.sqrt(np.abs(found.innovations[rows]) / np.sqrt(1 - found.leverage[rows]))
    if not np.isfinite(level).all() or np.ptp(level) <= 1e-9 * np.abs(level).max() or not np.ptp(size):
        return Finding(name, test, math.nan)
    r = float(np.corrcoef(level, size)[0, 1])
    p_value = float(t_p_value(r * math.sqrt((len(size) - 2) / max(1 - r * r, 1e-300)), len(size) - 2))
    grows, subject = r > 0, "The spread of the residuals"
    if Role.SEASONAL in parts and Role.TREND in parts and np.ptp(parts[Role.TREND]) > 1e-9 * found.scale:
        # Tukey's one degree of freedom for non-additivity.
        product = parts[Role.SEASONAL] * (parts[Role.TREND] - parts[Role.TREND].mean())
        swings = Probe(found).gain(product, min(3, _longest_memory(found))).p_value
        if swings < p_value:
            grows, subject = bool(product @ found.residuals > 0), "The size of the seasonal swings"
        p_value = min(1.0, 2 * p_value, 2 * swings)
    if p_value >= LEVEL:
        return Finding(name, test, p_value)
    series = response.series.text
    if grows and not response.is_log and np.nanmin(response.values) > 0:
        fix = f"Try a log: log({series}) in place of {series}."
    elif not grows and response.is_log:
        fix = f"The log may be too strong: try sqrt({series})."
    else:
        fix = 'Try another transform or weights=, or use summary(vcov="HC3").'
    return Finding(name, test, p_value, f"{subject} {'grows' if grows else 'shrinks'} with the level. {fix}")


def _normality(probe: Probe) -> Finding:
    hat = leverages(probe.design, probe.solution)
    values = probe.residuals[hat < 1] / np.sqrt(1 - hat[hat < 1])
    name, is_long = "non-normality", len(values) > 5000
    test = "Jarque-Bera" if is_long else "Shapiro-Wilk"
    if probe.solution.rss <= 1e-20 * probe.found.solution.rss or not values.std():
        return Finding(name, test, math.nan)
    z = (values - values.mean()) / values.std()
    skew, excess = np.mean(z**3), np.mean(z**4) - 3
    p_value = chi_square_p_value(len(z) * (skew**2 + excess**2 / 4) / 6, 2) if is_long else shapiro_wilk(z).p_value
    shape = (
        f"skewed to the {'right' if skew > 0 else 'left'}"
        if abs(skew) > 0.5
        else f"{'heavy' if excess > 0 else 'light'}-tailed"
    )
    advice = f"The residuals are {shape}, so forecast intervals may miss their level. See plot_diagnostics()."
    return Finding(name, test, float(p_value), advice if p_value < LEVEL else "")
