"""The results in plain sentences."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tsformula.clock import CalendarClock
from tsformula.estimation.distributions import t_quantile
from tsformula.formula.design import DesignTerm
from tsformula.formula.response import LOG, Linear
from tsformula.formula.roles import term_of
from tsformula.formula.syntax import Kind
from tsformula.formula.vocabulary import canonical
from tsformula.model.anova import f_test
from tsformula.model.check import autocorrelation
from tsformula.model.components import roles_of
from tsformula.model.estimate import Estimate, is_perfect
from tsformula.model.harmonics import harmonics, waves_of
from tsformula.model.probe import Probe
from tsformula.model.projection import lags_read
from tsformula.model.seasonal import season_effects, seasonal_cycles, undifferenced
from tsformula.model.statistics import measures_of
from tsformula.report import Printable, escape_html, escape_latex
from tsformula.terms.events import Pulse, Ramp, Step
from tsformula.terms.protocol import Role
from tsformula.terms.seasons import FULL_NAMES
from tsformula.terms.values import Factor

_MOST_SENTENCES = 12  # about single terms


@dataclass(frozen=True, repr=False)
class Explanation(Printable):
    """What `Model.explain` says: a tuple of short `paragraphs`."""

    paragraphs: tuple[str, ...]

    def __str__(self) -> str:
        return "\n\n".join(textwrap.fill(text, 100, break_on_hyphens=False) for text in self.paragraphs)

    def _repr_html_(self) -> str:
        # The class keeps a notebook from reading dollar signs in names as mathematics.
        inner = "".join(f"<p>{escape_html(text)}</p>" for text in self.paragraphs)
        return f'<div class="tex2jax_ignore mathjax_ignore" style="max-width:46em">{inner}</div>'

    def to_latex(self) -> str:
        """The paragraphs as LaTeX text."""
        return "\n\n".join(map(escape_latex, self.paragraphs))


def _number(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.3g}"


def _percent(value: float) -> str:
    return f"{value:,.1f}%" if abs(value) >= 0.995 else f"{value:.2g}%"


class _Teller:
    """Effects are told as percentages for a log, in the data's units if there is no curve, else on the model's scale."""

    def __init__(self, found: Estimate, units: str | None) -> None:
        self.found, self.sample, self.roles = found, found.sample, roles_of(found)
        response, self.clock = found.sample.response, found.sample.timeline.clock
        unshifted = all(link is LOG or (isinstance(link, Linear) and not link.shift) for link in response.outer)
        self.is_percent = response.is_log and unshifted
        self.is_plain = self.is_percent or not response.outer
        self.changes = bool(response.tail.lags) and self.is_plain
        self.divisor = response.tail.weights[0] if self.is_plain else 1.0
        self.name = response.series.text if self.is_plain else self.sample.expansion.response.text
        self.units = f" {units}" if units and not response.outer and response.is_undone else ""
        self.subject = f"the change in {self.name}" if self.changes else self.name
        self.has_own_lags = bool(lags_read(found))
        self.span, self.steps = self.clock.unit, 1.0
        if isinstance(self.clock, CalendarClock) and np.ptp(self.sample.timeline.t) * self.clock.days > 700:
            self.span, self.steps = "year", 365.25 / self.clock.days

    def amount(self, row: np.ndarray, up: str, down: str) -> str:
        """Such as "13.1% above trend (95% interval 12.0% to 14.2%)"; `up` and `down` hold {} for the size."""
        value = float(row @ self.found.beta) / self.divisor
        half = t_quantile(0.95, self.found.df_residual) * self.found.standard_errors(row[None])[0] / abs(self.divisor)
        sign, ends = math.copysign(1, value), np.array([value, value - half, value + half])
        size, *bounds = sign * (100 * np.expm1(np.minimum(ends, 700)) if self.is_percent else ends)
        show = _percent if self.is_percent else _number
        text = (up if value >= 0 else down).replace("{}", show(size) + self.units, 1)
        if math.isnan(half):
            return text
        doubt = ", so it could be nothing" if abs(value) < half else ""
        return f"{text} (95% interval {show(min(bounds))} to {show(max(bounds))}{doubt})"

    def unit_row(self, column: int, size: float = 1.0) -> np.ndarray:
        return size * (np.arange(len(self.found.names)) == column)

    def overview(self) -> str:
        found, line = self.found, self.sample.timeline
        when = f", from {line.label(0)} to {line.label(-1)}" if line.is_dated else ""
        text = f"The model describes {self.name} over {found.nobs:,} {self.clock.unit}s{when}."
        if found.errors is None and self.sample.design.intercept and found.solution.rank > 1:
            share = 100 * measures_of(found).r_squared
            text += f" It accounts for {share:.1f}% of the variation in {self.sample.expansion.response.text}."
        if found.df_residual and self.sample.weights is None:
            miss = found.scale / abs(self.divisor)
            text += f" A typical miss is {_percent(100 * miss) if self.is_percent else _number(miss) + self.units}."
        return text

    def trend(self) -> Iterator[str]:
        found, t = self.found, self.sample.timeline.t
        terms = [term for term in self.sample.design.terms if any(self.roles[v] is Role.TREND for v in term.variables)]
        if self.changes and self.sample.design.intercept and not self.sample.response.tail.weights[1:-1].any():
            row = found.matrix.mean(axis=0) * self.steps / self.sample.response.tail.lags[-1]
            yield (
                f"On average {self.name} "
                + self.amount(row, f"grows by {{}} per {self.span}", f"falls by {{}} per {self.span}")
                + "."
            )
        if not terms or len(t) < 2:
            return
        if any(len(term.variables) > 1 for term in terms):
            yield f"The trend is not the same throughout, because of {terms[-1].label}: components() gives its path."
            return
        mask = np.isin(np.arange(len(found.names)), np.concatenate([found.terms[term.label] for term in terms]))
        whole, last = ((found.matrix[-1] - found.matrix[i]) * mask * self.steps / (t[-1] - t[i]) for i in (0, -2))
        grows, falls = (
            f"{verb} by {{}} per {self.span}" for verb in ("grows" if self.is_percent else "rises", "falls")
        )
        if np.allclose(whole, last, rtol=1e-6, atol=0):
            yield f"The trend in {self.subject} {self.amount(whole, grows, falls)}."
        else:
            yield (
                f"The trend is curved. From first to last, it {self.amount(whole, grows, falls)} on average; "
                f"at the end it {self.amount(last, grows, falls)}. A curved trend is a poor guide far past the data."
            )

    def seasons(self) -> Iterator[str]:
        if not seasonal_cycles(self.found):
            return
        effects, tail = season_effects(self.found), self.sample.response.tail
        rows, subject = effects.rows, self.subject
        if self.changes and tail.lags == [1] and effects.order is not None and not np.isnan(rows).any():
            rows, subject = undifferenced(effects, tail.weights / tail.weights[0]), self.name
        values = rows @ self.found.beta / self.divisor
        high, low = (
            f"{_season_name(effects.labels[i])}, at {self.amount(rows[i], '{} above trend', '{} below trend')}"
            for i in (int(np.nanargmax(values)), int(np.nanargmin(values)))
        )
        yield f"Over the seasons {subject} is highest in {high}, and lowest in {low}."

    def waves(self) -> Iterator[str]:
        table = harmonics(self.found).dropna(subset="amplitude") if waves_of(self.found) else None
        if table is None or table.empty:
            return
        wave = table.iloc[int(np.argmax(table["amplitude"]))]
        size, peak = wave["amplitude"] / abs(self.divisor), wave["peak"]
        peak = peak if self.divisor > 0 else (peak + wave["period"] / 2) % wave["period"]
        nearest = round(peak) or round(peak + wave["period"])
        where = f" (near {self.clock.label(nearest)})" if self.sample.timeline.is_dated else ""
        yield (
            f"The {'strongest ' * (len(table) > 1)}wave repeats every {wave['period']:.4g} {self.clock.unit}s, "
            f"rises {_percent(100 * math.expm1(size)) if self.is_percent else _number(size) + self.units} above "
            f"its middle, and first peaks at t = {peak:.2f}{where}."
        )

    def events(self, term: DesignTerm, state: Pulse | Step | Ramp) -> Iterator[str]:
        for column, at in zip(self.found.terms[term.label], state.first, strict=True):
            when, row = self.clock.label(round(at)), self.unit_row(column)
            if column not in self.found.solution.kept:
                continue
            if isinstance(state, Ramp):
                change = self.amount(row * self.steps, f"{{}} per {self.span} higher", f"{{}} per {self.span} lower")
                yield f"After {when} the slope of {self.subject} is {change}."
            else:
                lead = f"At {when}" if isinstance(state, Pulse) else f"From {when} on,"
                rest = "than the rest of the model gives"
                yield f"{lead} {self.subject} is {self.amount(row, '{} higher ' + rest, '{} lower ' + rest)}."

    def regressor(self, term: DesignTerm) -> Iterator[str]:
        found, variable, columns = self.found, term.variables[0], self.found.terms[term.label]
        node, model = variable.node, variable.model
        if not np.isin(columns, found.solution.kept).all():
            return
        if len(term.variables) == 1 and isinstance(model, Factor) and len(model.levels) <= 4:
            coded = term.contrasts[variable].matrix
            for level, codes in zip(model.levels[1:], coded[1:], strict=True):
                row = np.zeros(len(found.names))
                row[columns] = codes - coded[0]
                size = self.amount(row, "{} higher", "{} lower")
                yield f"Where {node.text} is {level} and not {model.levels[0]}, {self.subject} is {size}."
        elif len(columns) > 1 or len(term.variables) > 1:
            smaller = found.without(columns)
            p_value = f_test(smaller.rss - found.solution.rss, len(columns), found)[1]
            verdict = "adds" if p_value < 0.05 else "does not clearly add"
            yield f"{term.label} {verdict} to the fit (F test, p = {p_value:.2g})."
        elif node.kind is Kind.CALL and canonical(node.function or "") == "log" and len(node.children) == 1:
            size = self.amount(self.unit_row(columns[0], math.log(1.01)), "{} higher", "{} lower")
            elasticity = f": an elasticity of {found.beta[columns[0]] / self.divisor:.3g}" * self.is_percent
            yield f"Where {node.children[0].text} is 1% higher, {self.subject} is {size}{elasticity}."
        else:
            row = self.unit_row(columns[0])
            yield f"Where {node.text} is 1 higher, {self.subject} is {self.amount(row, '{} higher', '{} lower')}."

    def terms(self) -> Iterator[str]:
        every = self.sample.design.terms
        for term in every:
            roles, state = (
                {self.roles[v] for v in term.variables},
                term_of(self.sample, term.variables[0].node),
            )
            # A main effect beside its own interaction has no meaning of its own.
            if any(set(term.variables) < set(other.variables) for other in every) or roles <= {
                Role.TREND,
                Role.SEASONAL,
            }:
                continue
            if len(term.variables) == 1 and isinstance(state, Pulse | Step | Ramp):
                yield from self.events(term, state)
            else:
                yield from self.regressor(term)

    def caveats(self) -> Iterator[str]:
        found = self.found
        if self.has_own_lags:
            yield f"The model looks back at {self.name}, so these are first effects, which its lags carry on."
        if found.errors is not None:
            yield f"The errors follow an {found.errors} process, and the intervals allow for it."
        if found.df_residual >= 5 and not found.timeline.problem and not is_perfect(found):
            finding, errors = autocorrelation(Probe(found), 0.05)
            if finding.found:
                yield (
                    "The residuals are autocorrelated, so the intervals and p-values here are unsafe. "
                    f"Run check(), or refit with errors={errors}."
                )
        yield "These are associations, each with the other terms held fixed. They do not show what causes what."


def _season_name(label: str) -> str:
    return f"season {label}" if label.isdigit() else FULL_NAMES.get(label, label)


def explain(found: Estimate, units: str | None) -> Explanation:
    teller = _Teller(found, units)
    terms = list(teller.terms())
    if len(terms) > _MOST_SENTENCES:
        terms[_MOST_SENTENCES:] = ["The other terms are in summary()."]
    parts = (
        [teller.overview()],
        teller.trend(),
        [*teller.seasons(), *teller.waves()],
        terms,
        teller.caveats(),
    )
    return Explanation(tuple(text for part in parts if (text := " ".join(part))))
