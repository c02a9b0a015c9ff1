"""Evaluate syntax trees: first on the training rows, learning; then on any others, remembering."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from tsformula.clock import RowClock
from tsformula.errors import DataError, FormulaError, TsformulaError
from tsformula.formula import functions, operators, vocabulary
from tsformula.formula.factors import FACTOR_TRANSFORMS
from tsformula.formula.foreign import ForeignCall
from tsformula.formula.frame import Frame, warn_unaligned
from tsformula.formula.syntax import Kind, Node
from tsformula.formula.vectors import as_numbers, interpreted, is_text, is_vector, missing_rows, to_python
from tsformula.terms.lags import Diff, Lag, NegativeLagError
from tsformula.terms.of_series import DynlmSeason, SeriesTerm
from tsformula.terms.protocol import ClockTerm, Ticks
from tsformula.terms.values import Columns, Factor


@dataclass(eq=False)
class Memory:
    """What evaluation learnt from the training rows, keyed by the text of each node.

    Attributes
    ----------
    constants
        The values that do not vary by row, such as `mean(x)`, which later data must not change.
    states
        The transforms that have learnt.
    inputs
        The arguments of each transform that later data supplies: its series, and its `t=` if written.
    spelled
        The text columns that were read as numbers or dates.
    """

    constants: dict[str, Any] = field(default_factory=dict)
    states: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, tuple[Node | None, Node | None]] = field(default_factory=dict)
    spelled: set[str] = field(default_factory=set)

    def needs(self, node: Node, frame: Frame) -> list[str]:
        """The names whose values on new rows a node depends on."""
        if node.text in self.constants:
            return []
        if node.text in frame.values:
            return [node.text]
        below = self.inputs.get(node.text, node.children)
        return [name for child in below if child is not None for name in self.needs(child, frame)]

    def lags_of(self, name: str, node: Node) -> set[int]:
        """How many periods back a node reads the variable `name`."""
        if node.text == name or node.text in self.constants:
            return {0} if node.text == name else set()
        below = [child for child in self.inputs.get(node.text, node.children) if child is not None]
        inner = {lag for child in below for lag in self.lags_of(name, child)}
        return {lag + own for lag in inner for own in getattr(self.states.get(node.text), "lags", [0])}

    @property
    def uses_clock(self) -> bool:
        """Whether any term reads the fit's own clock."""
        return any(isinstance(s, ClockTerm) and self.inputs[text][1] is None for text, s in self.states.items())


@dataclass(frozen=True, eq=False)
class Fault:
    """Rows on which a function was given a number outside its domain."""

    node: Node
    rows: np.ndarray
    argument: Any
    is_infinite: bool


class Evaluator:
    """Evaluates on new rows, with what a `Learner` has put in memory."""

    def __init__(self, frame: Frame, memory: Memory) -> None:
        self.frame, self.memory = frame, memory
        self.cache: dict[str, Any] = {}

    def value(self, node: Node) -> Any:
        """The value of a node; a mistake in it gets a caret."""
        text = node.text
        if text in self.memory.constants:
            return self.memory.constants[text]
        if text not in self.cache:
            try:
                self.cache[text] = self.compute(node)
            except FormulaError:
                raise
            except DataError as error:
                if node.kind is Kind.NAME or hasattr(error, "node"):
                    raise
                raise _placed(error, node) from error.__cause__
            except NegativeLagError as error:
                raise node.mistake(error.advice(node.children[0].text)) from None
            except (TypeError, ValueError, IndexError, ArithmeticError) as error:
                cause = error if isinstance(error, TsformulaError) else f"These arguments do not fit ({error})."
                raise node.mistake(f"{_shortened(text)}: {cause}") from error.__cause__
        return self.cache[text]

    def compute(self, node: Node) -> Any:
        if node.text in self.frame.values:
            return self.variable(node)
        match node.kind:
            case Kind.LITERAL:
                return node.value
            case Kind.EMPTY:
                return ...
            case Kind.GROUP:
                return self.value(node.children[0])
            case Kind.LIST:
                return functions.combine(*map(self.value, node.children))
            case Kind.UNARY:
                return operators.unary(node.value, self.value(node.children[0]))
            case Kind.CHAIN:
                return self.chain(node)
            case Kind.INDEX:
                return self.index(node)
        name = vocabulary.canonical(node.function or node.value)
        if name == "cbind":
            labels = [
                k or (c.value if c.kind is Kind.NAME else "") for k, c in zip(node.keywords, node.children, strict=True)
            ]
            return functions.cbind([self.value(child) for child in node.children], labels)
        if name in vocabulary.FUNCTIONS:
            values = [self.value(child) for child in node.children]
            arguments = vocabulary.matched(vocabulary.FUNCTIONS[name], node.keywords, values)
            return self.checked(node, vocabulary.FUNCTIONS[name](*arguments.args, **arguments.kwargs), values)
        return self.stateful(node, name)

    def variable(self, node: Node) -> Any:
        value = self.frame.values[node.text]
        if not (is_text(value) and is_vector(value) and node.text in self.memory.spelled):
            return value
        return interpreted(value, node.text, lambda row: f"row {row + 1} of the new data")

    def verbatim(self, node: Node) -> Any:
        """The value of a node, with a text column left as text."""
        return self.frame.values[node.text] if node.text in self.frame.values else self.value(node)

    def checked(self, node: Node, result: Any, arguments: list[Any]) -> Any:
        return result

    def chain(self, node: Node) -> Any:
        is_word = node.value[0] in ("==", "!=", "%in%") and any(
            part.kind is Kind.LITERAL and isinstance(part.value, str) for part in node.children[-1].walk()
        )
        result = (self.verbatim if is_word else self.value)(node.children[0])
        for sign, operand in zip(node.value, node.children[1:], strict=True):
            arguments = [result, self.value(operand)]
            result = operators.binary(sign, *arguments)
            if sign in ("^", "/"):
                self.checked(node, result, arguments)
        return result

    def index(self, node: Node) -> Any:
        if node.children[1].kind is not Kind.EMPTY and node.children[0].text not in self.memory.constants:
            raise TsformulaError("This picks fitted rows by position, so it has no value on new rows. Use lag().")
        return operators.indexed(*map(self.value, node.children))

    def series(self, node: Node, name: str) -> Any:
        """The first argument of a transform."""
        if name in FACTOR_TRANSFORMS:
            return self.verbatim(node)
        value = self.value(node)
        return value if isinstance(value, Factor) and name in ("lag", "L") else as_numbers(value)

    def stateful(self, node: Node, name: str) -> Any:
        state = self.memory.states[node.text]
        if isinstance(state, ForeignCall):
            varying = [child.text not in self.memory.constants for child in node.children]
            return state.apply([self.value(child) for child in node.children], varying, self.frame.timeline)
        series, t = self.memory.inputs[node.text]
        data = [] if series is None else [self.series(series, name)]
        if not isinstance(state, ClockTerm):
            return state.apply(*data)
        if t is not None:
            return state.at(self.value(t), *data)
        self.frame.timeline.require()
        return state.apply(self.frame.timeline.t, *data)


def _placed(error: DataError, node: Node) -> DataError:
    """The error with the part of the formula that met it, marked so that the parts around it pass it on."""
    placed = DataError(f"{node.text}: {error}")
    placed.node = node  # type: ignore[attr-defined]
    return placed


def _shortened(text: str) -> str:
    return text if len(text) <= 80 else text[:77] + "..."


class Learner(Evaluator):
    """Evaluates on the training rows. `active` are the rows that the response has, if not all."""

    def __init__(self, frame: Frame, active: np.ndarray | None = None) -> None:
        super().__init__(frame, Memory())
        self.active = active
        self.lengths = {len(frame), len(frame) if active is None else len(active)}
        self.faults: list[Fault] = []

    def value(self, node: Node) -> Any:
        value = Evaluator.value(self, node)
        if node.text not in self.memory.constants and not self.varies(node, value):
            self.memory.constants[node.text] = value
        return value

    def varies(self, node: Node, value: Any) -> bool:
        if not is_vector(value) or vocabulary.canonical(node.function or "") in functions.SUMMARIES:
            return False
        if node.text in self.frame.values:
            return len(value) in self.lengths
        is_timed = isinstance(self.memory.states.get(node.text), ClockTerm)
        return is_timed or any(child.text not in self.memory.constants for child in node.children)

    def variable(self, node: Node) -> Any:
        value = self.frame.values[node.text]
        if not (is_text(value) and is_vector(value) and len(value) in self.lengths):
            return value
        read = interpreted(value, node.text, lambda row: self.row_label(row, len(value)))
        if read is not value:
            self.memory.spelled.add(node.text)
        return read

    def row_label(self, row: int, length: int) -> str:
        timeline = self.frame.timeline
        if length != len(timeline) or not timeline.is_dated:
            return f"row {row + 1}"
        return f"{timeline.label(row)} (row {(row if timeline.order is None else timeline.order[row]) + 1})"

    def checked(self, node: Node, result: Any, arguments: list[Any]) -> Any:
        if node.function == "ifelse" and is_vector(result):
            # A value that ifelse() does not choose does no harm.
            inner, unknown = {part.text for part in node.walk()}, missing_rows(result)
            self.faults = [
                replace(f, rows=f.rows & unknown) if f.node.text in inner and len(f.rows) == len(unknown) else f
                for f in self.faults
            ]
        elif isinstance(result, np.ndarray) and result.dtype.kind == "f" and result.ndim == 1:
            bad = ~np.isfinite(result)
            if isinstance(self.memory.states.get(node.text), ForeignCall):
                # The caller's function may be a moving window, which has no value at the ends.
                known = ~np.isnan(result)
                bad &= np.logical_or.accumulate(known) & np.logical_or.accumulate(known[::-1])[::-1]
            if bad.any():
                given = [value for value in arguments if is_vector(value) and len(value) == len(result)]
                for value in given:
                    bad &= ~missing_rows(value)
                if given and bad.any() and node.function not in ("I", "c", "as.numeric"):
                    self.faults.append(Fault(node, bad & np.isnan(result), given[0], False))
                    self.faults.append(Fault(node, bad & np.isinf(result), given[0], True))
        return result

    def index(self, node: Node) -> Any:
        return operators.indexed(*map(self.value, node.children))

    def rows_of(self, node: Node) -> np.ndarray | None:
        """Which rows of the frame a node's values belong to, if that can be told."""
        value = self.value(node)
        if not is_vector(value):
            return None
        if len(value) == len(self.frame) and node.kind is not Kind.INDEX:
            return np.arange(len(value))
        inner = next((rows for child in node.children if (rows := self.rows_of(child)) is not None), None)
        if inner is not None and node.kind is Kind.INDEX and node.children[1].kind is not Kind.EMPTY:
            inner = inner[operators.positions(self.value(node.children[1]), len(inner))]
        elif inner is not None and isinstance(self.memory.states.get(node.text), Diff):
            inner = inner[len(inner) - len(value) :]
        return inner if inner is not None and len(inner) == len(value) else None

    def ticks(self, series: Node | None) -> Ticks:
        """The times of a series' values; without one, those of the response."""
        timeline, (first, last, count) = self.frame.timeline, self.frame.extent
        clock, rows = timeline.require(), self.active
        if series is not None and is_vector(value := self.value(series)):
            rows = None if len(value) == len(timeline) else self.rows_of(series)
            if rows is None and len(value) != len(timeline):
                if self.active is None or len(self.active) != len(value):
                    return Ticks.of(RowClock(), np.arange(1, len(value) + 1))
                rows = self.active
        return Ticks(clock, timeline.t if rows is None else timeline.t[rows], (first, last), count)

    def stateful(self, node: Node, name: str) -> Any:
        if name in vocabulary.TERMS:
            return self.clock_term(node, name)
        if name not in vocabulary.TRANSFORMS:
            call = self.memory.states[node.text] = ForeignCall(self.frame.values[f"{name}()"], node.keywords)
            values = [self.value(child) for child in node.children]
            return self.checked(node, call.learn(values, self.frame.timeline, self.frame.habit.aligns), values)
        state = self.memory.states[node.text] = vocabulary.TRANSFORMS[name]()
        nodes = dict(vocabulary.matched(type(state).learn, node.keywords, node.children, hidden=1).arguments)
        series = nodes.pop("x")
        self.memory.inputs[node.text] = series, None
        data = self.series(series, name)
        if not is_vector(data):
            raise TsformulaError("The first argument must have a value for each row.")
        options = {key: self.option(child) for key, child in nodes.items()}
        if "contr" in nodes and isinstance(matrix := self.value(nodes["contr"]), Columns):
            options["contr"] = pd.DataFrame(matrix.values, columns=list(matrix.names))
        state.learn(data, **options)
        return state.apply(data)

    def option(self, node: Node) -> Any:
        """An argument that sets a transform up, as plain Python."""
        value = self.value(node)
        return as_numbers(value) if isinstance(value, Columns) else value if is_vector(value) else to_python(value)

    def clock_term(self, node: Node, name: str) -> Any:
        given = list(zip(node.keywords, node.children, strict=True))
        t = next((child for keyword, child in given if keyword == "t"), None)
        keywords, children = [k for k, _ in given if k != "t"], [c for k, c in given if k != "t"]
        term = self.memory.states[node.text] = self.term_class(name, keywords, children)()
        bound = vocabulary.matched(type(term).learn, keywords, children, hidden=2)
        series = bound.arguments.get("x")
        self.memory.inputs[node.text] = series if term.data_arguments else None, t
        for key, child in bound.arguments.items():
            if key == "x":
                bound.arguments[key] = self.series(child, name) if term.data_arguments else None
            else:
                bound.arguments[key] = (
                    tuple(map(self.option, child)) if isinstance(child, tuple) else self.option(child)
                )
        data = [bound.arguments["x"]] if term.data_arguments else []
        if isinstance(term, SeriesTerm) and series is not None and not is_vector(self.value(series)):
            raise TsformulaError(f"The first argument must be the series, as in {name}(y).")
        habit = self.frame.habit
        if isinstance(term, Lag) and t is None:
            term.leads_allowed = habit.follows_r
            if node.value == "stats::lag" or (habit.follows_r and node.value == "lag"):
                term.leads_allowed = True
                bound.arguments["k"] = -np.asarray(bound.arguments.get("k", 1))
                if not habit.aligns and bound.arguments["k"].any():
                    warn_unaligned(node.text, habit)
                    bound.arguments["k"] = 0
        ticks = self.ticks(series) if t is None else self.value(t)
        term.bind(ticks, *bound.args, **bound.kwargs)
        value = term.at(ticks, *data)
        return value[term.lags[-1] :] if isinstance(term, Diff) and name == "diff" and not habit.aligns else value

    def term_class(self, name: str, keywords: list[str | None], children: list[Node]) -> type[ClockTerm]:
        if name in vocabulary.OF_SERIES and children and keywords[0] in (None, "x"):
            first = self.value(children[0])
            if is_vector(first) and (len(first) > 12 or children[0].text not in self.memory.constants):
                is_dynlm = name == "season" and self.frame.habit.name == "dynlm"
                return DynlmSeason if is_dynlm else vocabulary.OF_SERIES[name]
        return vocabulary.TERMS[name]
