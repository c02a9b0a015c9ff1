"""The results in plain sentences."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tsformula.clock import CalendarClock
from tsformula.clock.base import WEEKDAYS
from tsformula.estimation.distributions import t_quantile
from tsformula.formula.design import DesignTerm
from tsformula.formula.roles import term_of
from tsformula.formula.vocabulary import canonical
from tsformula.model.anova import f_test
from tsformula.model.check import autocorrelation
from tsformula.model.components import roles_of
from tsformula.model.correlation import ARMA
from tsformula.model.effect_scale import effect_scale
from tsformula.model.estimate import Estimate, is_perfect
from tsformula.model.harmonics import harmonics, waves_of
from tsformula.model.probe import Probe
from tsformula.model.projection import lags_read
from tsformula.model.seasonal import season_effects, seasonal_cycles, undifferenced
from tsformula.model.statistics import measures_of
from tsformula.report import Printable, escape_html, escape_latex
from tsformula.report.layout import visible
from tsformula.report.wording import ABOVE, HIGHER, RISE, Amount, figure, joined, p_text
from tsformula.terms.events import Pulse, Ramp, Step
from tsformula.terms.protocol import Role
from tsformula.terms.seasons import FULL_NAMES
from tsformula.terms.values import Factor

_MOST_SENTENCES = 12  # about single terms
_MOST_LEVELS = 5  # of a factor that is told level by level
_SPANS = {"Jan": "the year", "Q1": "the year", "Mon": "the week", "00:00": "the day"}  # by the first season
_LOGS = {"log": math.log, "log2": math.log2, "log10": math.log10}


@dataclass(frozen=True, repr=False)
class Explanation(Printable):
    """What `Model.explain` says: a tuple of short `paragraphs`. The wording may change between versions."""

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


class _Teller:
    """Each effect is a row of weights on the coefficients, from which its size and its interval follow."""

    def __init__(self, found: Estimate, units: str | None) -> None:
        self.found, self.sample, self.roles = found, found.sample, roles_of(found)
        self.scale, self.clock = effect_scale(found.sample, units), found.sample.timeline.clock
        # A name may be plural, so it is never the subject of a verb.
        self.subject = self.scale.subject if self.scale.lag else "the series"
        self.has_noise = found.df_residual > 0 and not is_perfect(found)
        self.quantile = t_quantile(0.95, found.df_residual) if self.has_noise else math.nan
        self.days = self.clock.days if isinstance(self.clock, CalendarClock) else math.nan
        length = np.ptp(self.sample.timeline.t) * self.days
        self.per, self.steps = f"per {self.clock.unit}", 1.0
        if length > 700 or (self.days < 1 and length > 2):
            self.per, self.steps = ("per year", 365.25 / self.days) if length > 700 else ("per day", 1 / self.days)

    def estimated(self, row: np.ndarray) -> tuple[float, float]:
        return float(row @ self.found.beta), float(self.quantile * self.found.standard_errors(row[None])[0])

    def amount(self, row: np.ndarray) -> Amount:
        return self.scale.amount(*self.estimated(row))

    def rate(self, row: np.ndarray) -> str:
        verbs = ("grows by {}" if self.scale.unit == "%" else "rises by {}", "falls by {}")
        return self.amount(row * self.steps).phrase(verbs, self.per, RISE)

    def rows_of(self, *terms: DesignTerm) -> np.ndarray:
        """A row for each column of the terms; for a lone factor, for each level against its first."""
        columns = np.concatenate([self.found.terms[term.label] for term in terms])
        rows = (columns[:, None] == np.arange(len(self.found.names))).astype(float)
        if len(terms) == len(terms[0].variables) == len(terms[0].contrasts) == 1:
            coded = terms[0].contrasts[terms[0].variables[0]].matrix
            return (coded[1:] - coded[0]) @ rows
        return rows

    def is_in_interaction(self, term: DesignTerm) -> bool:
        return any(set(term.variables) < set(other.variables) for other in self.sample.design.terms)

    def overview(self) -> Iterator[str]:
        found, sample, line = self.found, self.sample, self.sample.timeline
        count = f"{found.nobs:,} {self.clock.unit if line.is_dated else 'row'}{'s' * (found.nobs > 1)}"
        when = f", from {found.timeline.label(0)} to {line.label(-1)}" if line.is_dated else ""
        yield f"The model describes {self.scale.series}, using {count} of data{when}."
        yield self.scale.note
        if not self.has_noise:
            yield "It fits the data exactly, so there are no intervals."
            return
        if found.errors is None and sample.offset is None and sample.design.intercept and found.solution.rank > 1:
            share = 100 * measures_of(found).r_squared
            told = f"{share:.1f}%" if share < 99.95 else "over 99.9%"
            kind = "variation" if sample.weights is None else "weighted variation"
            yield f"The terms account for {told} of the {kind} in {sample.expansion.response.text}."
        if sample.weights is None:
            ahead = f", one {self.clock.unit} ahead," if found.errors or self.scale.lag else ""
            low, high = (abs(self.scale.amount(side * found.scale).value) for side in (-1, 1))
            yield f"A typical miss{ahead} is about {Amount((low + high) / 2, unit=self.scale.unit).size}."
        if lags_read(found):
            yield (
                f"The model uses earlier values of {sample.response.series.text}. Each figure below holds them fixed, "
                "so it is not the long-run trend, season or response of the series."
            )

    def trend(self) -> Iterator[str]:
        found, sample, t = self.found, self.sample, self.sample.timeline.t
        if self.scale.lag and sample.design.intercept and sample.offset is None and not sample.response.tail.shift:
            yield f"On average the series {self.rate(found.matrix.mean(axis=0) / self.scale.lag)}."
        terms = [term for term in sample.design.terms if any(self.roles[v] is Role.TREND for v in term.variables)]
        mixed = [term.label for term in terms if any(self.roles[v] is not Role.TREND for v in term.variables)]
        if mixed:
            yield f"With {joined(mixed)} in the model, the trend has no single slope: components() gives its path."
        if mixed or not terms or len(t) < 2:
            return
        mask = np.asarray(self.rows_of(*terms).any(axis=0))
        whole, last = ((found.matrix[-1] - found.matrix[i]) * mask / (t[-1] - t[i]) for i in (0, -2))
        if not mask[found.solution.kept].any():
            return
        has_ramp = any(isinstance(term_of(sample, v.node), Ramp) for v in self.roles)
        lead = f"{'Apart from the changes of slope below, the' if has_ramp else 'The'} trend in {self.scale.subject}"
        if np.allclose(whole, last, rtol=1e-6, atol=0):
            yield f"{lead} {self.rate(whole)}."
        else:
            yield (
                f"{lead} changes its pace. On average it {self.rate(whole)}; at the end it {self.rate(last)}. "
                "Such a trend is a poor guide far past the data."
            )

    def seasons(self) -> Iterator[str]:
        cycles, tail = seasonal_cycles(self.found), self.sample.response.tail
        for cycle, variable in {cycle: variable for variable, cycle in cycles.items()}.items():
            waves = getattr(term_of(self.sample, variable.node), "waves", ())
            if cycle.labels[0].isdigit() and any(round(cycle.steps / wave.period, 9) % 1 for wave in waves):
                continue  # A wave of a fractional period drifts through numbered seasons.
            effects, subject = season_effects(self.found, variable.node.text), self.subject
            rows, base = effects.rows, "trend" if Role.TREND in self.roles.values() else "its usual level"
            if self.scale.lag == 1 and effects.order is not None and not np.isnan(rows).any():
                rows, subject, base = undifferenced(effects, tail.weights / tail.weights[0]), "the series", "trend"
            values = self.scale.convert(rows @ self.found.beta)
            high, low = (
                f"{_in_season(effects.labels[i], len(rows))}, at " + self.amount(rows[i]).phrase(ABOVE, base)
                for i in (np.nanargmax(values), np.nanargmin(values))
            )
            varies = any(variable in term.variables and len(term.variables) > 1 for term in self.sample.design.terms)
            span = _SPANS.get(effects.labels[0], "the seasons")
            lead = f"The pattern over {span} varies. On average" if varies else f"Over {span}"
            yield f"{lead}, {subject} is highest {high}, and lowest {low}."

    def strongest_wave(self) -> Iterator[str]:
        own = [
            column
            for term in self.sample.design.terms
            if self.roles[term.variables[0]] is Role.SEASONAL and not self.is_in_interaction(term)
            for column in self.found.terms[term.label]
        ]
        chosen = [columns[0] in own for _, columns in waves_of(self.found)]
        table = harmonics(self.found)[chosen].dropna(subset="amplitude") if any(chosen) else None
        if table is None or table.empty:
            return
        wave = table.iloc[int(np.argmax(table["amplitude"]))]
        lead = f"The {'strongest ' * (len(table) > 1)}wave in {self.scale.subject}"
        lead += f" repeats every {wave['period']:.5g} {self.clock.unit}s"
        if wave["p_value"] >= 0.05:
            yield f"{lead}, and cannot be told from noise (F test, {p_text(wave['p_value'])})."
            return
        # Where the left side falls as the series rises, the wave's trough is the series' peak.
        sign = math.copysign(1, self.scale.amount(wave["amplitude"]).value)
        size = self.scale.amount(sign * wave["amplitude"], self.quantile * wave["amplitude_se"])
        peak = (wave["peak"] + (sign < 0) * wave["period"] / 2 - 0.5) % wave["period"] + 0.5
        where = f", near {self.clock.label(max(1, round(peak)))}" if self.sample.timeline.is_dated else ""
        yield f"{lead}, reaches {size.phrase(ABOVE, 'its middle')}, and first peaks at t = {peak:.1f}{where}."

    def events(self, term: DesignTerm, state: Pulse | Step | Ramp) -> Iterator[str]:
        for row, first, last in zip(self.rows_of(term), state.first, state.last, strict=True):
            when = self.clock.label(math.ceil(first))
            if not row[self.found.solution.kept].any():
                yield f"The event at {when} cannot be told apart from the other terms."
            elif isinstance(state, Ramp):
                rest = f"{self.per} against its earlier course"
                change = self.amount(row * self.steps).phrase(("gains {}", "loses {}"), rest, RISE)
                yield f"After {when}, {self.subject} {change}."
            else:
                lead = f"{'In' if self.days > 27 else 'On' if 1 <= self.days < 7 else 'At'} {when}"
                if isinstance(state, Step) or last > first:
                    lead = f"From {when} " + ("on" if isinstance(state, Step) else f"to {self.clock.label(int(last))}")
                yield f"{lead}, {self.subject} is {self.amount(row).phrase(HIGHER, 'than the other terms predict')}."

    def tested(self, terms: Sequence[DesignTerm]) -> Iterator[str]:
        """The F test of terms that no one figure describes."""
        rows = self.rows_of(*terms)
        loadings = self.found.loadings(rows)
        sizes = np.linalg.norm(loadings, axis=1)
        kept = sizes > 0
        lead = f"The {'interaction' if len(terms[0].variables) > 1 else 'term'} {terms[0].label}"
        if len(terms) > 1:
            lead = f"The combination of {joined([term.label for term in terms])}"
        if not kept.any():
            yield f"{lead} cannot be told apart from the other terms."
        elif self.has_noise:
            # The shortest u with loadings @ u = estimates has the extra sum of squares as its squared length.
            scaled, estimates = loadings[kept] / sizes[kept, None], (rows @ self.found.beta)[kept] / sizes[kept]
            shortest, _, rank, _ = np.linalg.lstsq(scaled, estimates, rcond=None)
            p_value = float(f_test(float(shortest @ shortest), int(rank), self.found)[1])
            verdict = "adds" if p_value < 0.05 else "does not clearly add"
            yield f"{lead} {verdict} to the fit (F test, {p_text(p_value)})."

    def levels(self, term: DesignTerm, levels: Sequence[str]) -> Iterator[str]:
        node = term.variables[0].node
        name = node.children[0].text if node.function in ("I", "factor", "as.factor") else node.text
        for level, row in zip(levels[1:], self.rows_of(term), strict=True):
            size = self.amount(row).phrase(HIGHER)
            yield f"Where {name} is {level} rather than {levels[0]}, {self.subject} is {size}."

    def slope(self, term: DesignTerm) -> Iterator[str]:
        node, row = term.variables[0].node, self.rows_of(term)[0]
        x, where = self.found.matrix @ row, f"in {self.scale.subject}"
        log = _LOGS.get(canonical(node.function or "")) if len(node.children) == 1 else None
        if log:
            size = self.amount(row * log(1.01)).phrase(RISE, where)
            yield f"A rise of 1% in {node.children[0].text} goes with {size}."
            if self.scale.unit == "%" and not self.scale.lag:
                value, half = self.estimated(row * log(math.e) / self.sample.response.tail.weights[0])
                interval = Amount(value, value - half, value + half).interval()
                yield f"That is an elasticity of {figure(value)} {interval}".strip() + "."
        elif set(np.unique(x)) == {0, 1}:
            yield f"Where {node.text} is 1 rather than 0, {self.subject} is {self.amount(row).phrase(HIGHER)}."
        else:
            # A round step of about the regressor's own spread; a count moves by 1 at least.
            power = math.floor(math.log10(2 * np.abs(x - x.mean()).mean() or 1))
            step = 10.0 ** (power if (x % 1).any() else max(0, power))
            size = self.amount(row * step).phrase(RISE, where)
            yield f"A rise of {figure(step, 0)} in {node.text} goes with {size}."

    def groups(self) -> list[list[DesignTerm]]:
        """The terms still to tell. Those that read the same values, as x and I(x^2) do, only move together."""
        groups: list[tuple[set[tuple[str, int]], list[DesignTerm]]] = []
        memory = self.sample.memory
        for term in self.sample.design.terms:
            roles, node = {self.roles[v] for v in term.variables}, term.variables[0].node
            is_told = roles == {Role.TREND} or (roles == {Role.SEASONAL} and len(term.variables) == 1)
            if is_told or self.is_in_interaction(term):
                continue
            names = memory.needs(node, self.sample.frame) if roles == {Role.REGRESSOR} else ()
            read = {(name, lag) for name in names for lag in memory.lags_of(name, node) if len(term.variables) == 1}
            linked = [group for group in groups if group[0] & read]
            groups = [group for group in groups if not group[0] & read]
            groups.append((read.union(*(own for own, _ in linked)), [*(t for _, own in linked for t in own), term]))
        return [terms for _, terms in groups]

    def terms(self) -> Iterator[str]:
        for group in self.groups():
            term, variable = group[0], group[0].variables[0]
            state, columns = term_of(self.sample, variable.node), self.found.terms[term.label]
            is_alone = len(group) == len(term.variables) == 1
            is_known = is_alone and np.isin(columns, self.found.solution.kept).all()
            if is_alone and isinstance(state, Pulse | Step | Ramp):
                yield from self.events(term, state)
            elif is_known and isinstance(variable.model, Factor) and len(variable.model.levels) <= _MOST_LEVELS:
                yield from self.levels(term, variable.model.levels)
            elif is_known and len(columns) == 1 and not term.contrasts:
                yield from self.slope(term)
            else:
                yield from self.tested(group)

    def caveats(self) -> Iterator[str]:
        found, better = self.found, None
        if self.has_noise and found.df_residual >= 5 and not found.timeline.problem:
            better = autocorrelation(Probe(found), 0.05)[1]
        modelled = found.errors and f"The errors are modelled as {ARMA(found.errors.p, found.errors.q)}"
        if better:
            lead = f"{modelled}, but what is left is still" if modelled else "The residuals are"
            yield f"{lead} autocorrelated, so these intervals and p-values are unsafe."
            yield f"Look for a missing term with check(), or try errors={better}."
        elif modelled:
            yield f"{modelled}, and the intervals allow for that."
        if self.sample.design.terms:
            held = ", each with the other terms held fixed" * (len(self.sample.design.terms) > 1)
            yield f"These figures describe patterns in the data{held}. They do not show what causes what."


def _in_season(label: str, count: int) -> str:
    name = FULL_NAMES.get(label, label)
    if label.isdigit():
        return f"in season {label} of {count}"
    return f"{'at' if ':' in label else 'on' if name in WEEKDAYS else 'in'} {name}"


def explain(found: Estimate, units: str | None) -> Explanation:
    teller = _Teller(found, units)
    terms = list(teller.terms())
    if len(terms) > _MOST_SENTENCES:
        terms[_MOST_SENTENCES:] = ["The other terms are in summary()."]
    parts = (teller.overview(), teller.trend(), [*teller.seasons(), *teller.strongest_wave()], terms, teller.caveats())
    return Explanation(tuple(visible(text) for part in parts if (text := " ".join(filter(None, part)))))
