"""The model as an equation in LaTeX."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tsformula.formula.design import DesignTerm, Variable
from tsformula.formula.sample import Sample
from tsformula.formula.syntax import Kind, Node
from tsformula.formula.vocabulary import canonical
from tsformula.model.estimate import Estimate
from tsformula.report import Printable
from tsformula.terms.lags import Diff, Lag
from tsformula.terms.seasons import Season
from tsformula.terms.values import Factor

# For mathematics, where notebooks and LaTeX agree on the escapes, as they do not inside \text.
_ESCAPES = str.maketrans(
    {
        **{sign: "\\" + sign for sign in "&%$#_{}"},
        **{sign: "{" + sign + "}" for sign in "<>=+*:,-"},
        "\\": r"{\backslash}",
        "^": r"{\wedge}",
        "~": r"{\sim}",
        "`": "",
        "'": r"{}^{\prime}",
        **dict.fromkeys(" \n\r\t", "\\ "),
    }
)
_SIGNS = {"*": r" \cdot ", "/": "/", "==": " = ", "!=": r" \ne ", "<=": r" \le ", ">=": r" \ge "}
_SIGNS |= {
    "&": r" \land ",
    "|": r" \lor ",
    "%%": r" \bmod ",
    "%in%": r" \in ",
    **{s: f" {s} " for s in "+-<>"},
}
_LINE = 62  # in visible characters


@dataclass(frozen=True, repr=False)
class Equation(Printable):
    """LaTeX for display mathematics. `str()` gives the source, and a notebook shows it typeset."""

    latex: str

    def __str__(self) -> str:
        return self.latex

    def _repr_latex_(self) -> str:
        return f"$$\n{self.latex}\n$$"

    def to_latex(self) -> str:
        """The equation as a display of its own; it needs the amsmath package."""
        return f"\\[\n{self.latex}\n\\]"


def _word(text: str) -> str:
    return text if len(text) == 1 and text.isalpha() else rf"\mathrm{{{text.translate(_ESCAPES)}}}"


def _number(value: float, digits: int) -> str:
    mantissa, _, power = f"{value:.{digits}g}".partition("e")
    if power and 0 < int(power) < 7:
        return f"{value:.0f}"
    return rf"{mantissa} \times 10^{{{int(power)}}}" if power else mantissa


def _expression(node: Node, sample: Sample, back: int = 0) -> str:
    """A node as mathematics, `back` periods earlier."""
    state, name = sample.memory.states.get(node.text), canonical(node.function or "")
    if node.text in sample.frame.values:
        is_fixed = node.text in sample.memory.constants or (node.text == "t" and not back)
        symbol = r"\pi" if node.text == "pi" else _word(node.value if node.kind is Kind.NAME else node.text)
        return symbol if is_fixed else f"{symbol}_{{t-{back}}}".replace("--", "+") if back else f"{symbol}_t"
    if isinstance(state, Lag | Diff):
        inner = sample.memory.inputs[node.text][0] or node
        if isinstance(state, Lag):
            return _expression(inner, sample, back + state.lags[0])
        order, step = len(state.lags) - 1, state.lags[1]
        scripts = f"_{{{step}}}" * (step > 1) + f"^{{{order}}}" * (order > 1)
        return rf"\Delta{scripts} {_expression(inner, sample, back)}"
    if state is not None:
        return state.latex[0] if len(getattr(state, "latex", ())) == 1 else _word(node.text)
    parts = [_expression(child, sample, back) for child in node.children]
    if node.kind is Kind.CHAIN and node.value == ("^",):
        return f"{{{parts[0]}}}^{{{parts[1]}}}"
    if node.kind is Kind.CHAIN and set(node.value) <= set(_SIGNS):
        return parts[0] + "".join(_SIGNS[sign] + part for sign, part in zip(node.value, parts[1:], strict=True))
    if node.kind is Kind.GROUP or (name in ("I", "offset") and len(parts) == 1):
        is_sum = node.children[0].kind in (Kind.CHAIN, Kind.UNARY) and node.children[0].value != ("^",)
        return f"({parts[0]})" if is_sum else parts[0]
    if node.kind is Kind.UNARY and node.value == "-":
        return f"-{parts[0]}"
    if node.kind is Kind.CALL and not any(node.keywords):
        function = "\\" + name if name in ("log", "exp", "sin", "cos") else _word(name)
        return rf"\sqrt{{{parts[0]}}}" if name == "sqrt" else f"{function}({', '.join(parts)})"
    return node.text if node.kind is Kind.LITERAL and isinstance(node.value, float) else _word(node.text)


def _symbols(variable: Variable, term: DesignTerm, sample: Sample) -> Sequence[str]:
    node, model = variable.node, variable.model
    state = sample.memory.states.get(node.text)
    if isinstance(model, Factor):
        coded = term.contrasts[variable]
        if not np.isin(coded.matrix, (0, 1)).all() or (coded.matrix.sum(axis=0) != 1).any():
            return [f"{_word(variable.stem)}_{{{_word(end)}}}" for end in coded.column_suffixes]
        levels = [model.levels[row] for row in coded.matrix.argmax(axis=0)]
        if isinstance(state, Season) and state.cycle.labels != state.levels:
            return [f"[{_word(state.cycle.labels[int(level) - 1])}]" for level in levels]
        if levels == ["TRUE"]:
            return [f"[{_expression(node.children[0] if node.function == 'I' else node, sample)}]"]
        return [f"[{_word(variable.stem)} = {_word(level)}]" for level in levels]
    if len(getattr(state, "latex", ())) == len(model.names):
        return state.latex  # type: ignore[union-attr]
    if isinstance(state, Lag) and len(state.lags) > 1:
        return [_expression(sample.memory.inputs[node.text][0] or node, sample, k) for k in state.lags]
    if len(model.names) == 1 and not model.named:
        return [_expression(node, sample)]
    return [_word(name) if model.named else f"{_word(node.text)}_{{{_word(name)}}}" for name in model.names]


def _sum(values: Sequence[float], symbols: Sequence[str], letter: str, first: int, digits: int | None) -> list[str]:
    """Signed addends; with no `digits`, coefficients are the Greek `letter`, numbered from `first`."""
    addends = []
    for number, (value, symbol) in enumerate(zip(values, symbols, strict=True), first):
        if not np.isnan(value):
            size = rf"\{letter}_{{{number}}}" if digits is None else _number(abs(value), digits)
            addends.append(f"{'-' if digits and value < 0 else '+'} {size}" + (rf"\,{symbol}" if symbol else ""))
    return addends


def _lines(left: str, addends: list[str]) -> list[str]:
    lines, length = [f"{left} &= {addends[0].removeprefix('+ ')}"], len(addends[0])
    for addend in addends[1:]:
        size = len(re.sub(r"\\(?!cos|sin|log)[a-z]+|[\\{}^_]", "", addend))
        if length + size > _LINE:
            lines, length = [*lines, r"&\quad"], 0
        lines[-1] += f" {addend}"
        length += size
    return lines


def equation(found: Estimate, digits: int | None) -> Equation:
    sample, process = found.sample, found.process
    symbols = [""] * sample.design.intercept
    for term in sample.design.terms:
        parts = [_symbols(variable, term, sample) for variable in reversed(term.variables)]
        symbols += [r"\,".join(reversed(chosen)) for chosen in itertools.product(*parts)]
    symbols += ["e_{t-1}"] * found.has_lagged_residual
    addends = _sum(
        found.written(found.solution.coefficients).tolist(),
        symbols,
        "beta",
        1 - sample.design.intercept,
        digits,
    )
    addends += [f"+ {_expression(node, sample)}" for node in sample.expansion.offsets]
    is_correlated = process is not None and not found.has_lagged_residual
    lines = _lines(
        _expression(sample.expansion.response, sample),
        [*addends, r"+ \eta_t" if is_correlated else r"+ \varepsilon_t"],
    )
    if process is not None and is_correlated:
        ar, ma = (
            _sum(x.tolist(), [rf"\{symbol}_{{t-{k + 1}}}" for k in range(len(x))], letter, 1, digits)
            for x, symbol, letter in ((process.phi, "eta", "phi"), (process.theta, "varepsilon", "theta"))
        )
        lines += _lines(r"\eta_t", [*ar, r"+ \varepsilon_t", *ma])
    return Equation("\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}")
