"""Fit generated formulas with `tsformula.r.lm` and with R's `lm`, and report where they differ.

    python tools/compare_with_r.py [--count 1000] [--seed 1] [--save FILE]

It needs `Rscript` with the jsonlite package. `--save` keeps the data, the formulas and R's answers,
which is how tests/formula/answers_of_r.json is made. The exit status is 1 if any formula differs.
"""

from __future__ import annotations

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tsformula import TsformulaError, TsformulaWarning, r

ROWS, NEW_ROWS = 72, 4
LEVELS = {"f": ["lo", "mid", "hi"], "g": ["q", "unused", "p"], "o": ["s", "m", "l", "xl"]}
NUMBERS = [
    *["x", "z", "t", "u", "k"] * 4,
    *["gaps", "x.2", "`a b`", "twice", "M", "M[, 2]", "log(u)", "sqrt(u)", "log(u + 1, 2)", "exp(-u/10)", "abs(x)"],
    *["I(t^2)", "I(-x^2)", "I(x * z)", "I(2^-x)", "I(t%%5)", "I(t%/%12)", "I((t - 30) * (t > 30))", "I(x + z)"],
    *["I(t^3/factorial(3))", "I(1/u)", "I(x - mean(x))", "pmax(t - 20, 0)", "pmin(x, z)", "ifelse(x > 0, x, 0)"],
    *["sin(2 * pi * t/12)", "cos(0.696*pi*t)", "as.numeric(f)", "as.numeric(b)", "round(u)", "log(gaps + 10)"],
    *["scale(u)", "scale(x, scale = FALSE)", "poly(t, 2)", "poly(x, 3)", "poly(u, 1)", "poly(z, 2, raw = TRUE)"],
    *["poly(t, degree = 2)", "cbind(x, z)", "cbind(a = u, u^2)", "ns(t, 3)", "ns(x, df = 2)", "bs(u, df = 4)"],
    *["ns(t, knots = c(20, 50))", "bs(t, degree = 1, knots = 36)", "bs(z, degree = 2)", "I(1e-3 * t)", "I(1e5 * x)"],
]
FACTORS = [
    *["f", "g", "o", "b", "word"] * 4,
    *["holes", "maybe", "factor(k)", "as.factor(word)", "ordered(k)", "I(x > 0)", "I(t > 20 & !b)", "(z < 0)"],
    *['relevel(f, "hi")', "relevel(f, ref = 2)", "C(f, sum)", "C(o, contr.treatment)", "C(f, helmert)"],
    *[
        "C(f, contr.poly)",
        "C(o, contr.treatment(4, base = 2))",
        "C(f, contr.poly(3))",
        "C(o, treatment)",
        "C(f, contr.SAS)",
    ],
    *["C(f, base = 3)", "cut(t, c(0, 24, 48, 100))", "factor(t%%2)", "factor(k, levels = 3:1)"],
    *['I(word == "ant")', "I(k %in% c(1, 3))", 'factor(k, labels = c("A", "B", "C"))', 'ifelse(b, "on", "off")'],
]
RESPONSES = [*["y"] * 6, "log(y)", "sqrt(y)", "I(y/u)", "I(y^2)", "1/y", "y - x", "some", "100 * log(y)"]
OPTIONS = {
    "subset": ["t > 10", "x < 1", 'f != "mid"', "gaps > -1", "k != 2 | b"],
    "weights": ["u", "1/u", "w", "gaps^2"],
}
CODINGS = ["contr.sum", "contr.helmert", "contr.poly", "contr.treatment"]

R_PROGRAM = """
library(splines)
options(width = 120, useFancyQuotes = FALSE, warn = -1)
files <- commandArgs(TRUE)
given <- jsonlite::fromJSON(files[1], simplifyDataFrame = FALSE)
frame <- function(columns) {
  d <- data.frame(columns, check.names = FALSE)
  for (name in names(given$levels)) d[[name]] <- factor(d[[name]], given$levels[[name]], ordered = name == "o")
  d
}
d <- frame(given$data)
new <- frame(given$new)
M <- cbind(d$m1, d$m2)
new$M <- cbind(new$m1, new$m2)
printed <- function(x) paste(capture.output(print(x)), collapse = "\\n")
answer <- function(call) tryCatch({
  m <- eval(parse(text = call), globalenv())
  list(names = I(as.character(names(coef(m)))), coefficients = I(unname(coef(m))), summary = printed(summary(m)),
       anova = printed(anova(m)),
       predict = tryCatch(unname(predict(m, new, interval = "confidence")), error = function(e) NULL))
}, error = function(e) list(error = conditionMessage(e)))
writeLines(jsonlite::toJSON(lapply(given$calls, answer), digits = I(12), auto_unbox = TRUE, na = "null",
                            null = "null"), files[2])
"""


def make_columns(rng: random.Random, rows: int) -> dict[str, list[Any]]:
    """Columns of every type. Values are lists, with None for a missing one, so that they travel as JSON.

    Ten decimals keep a mean of a few rows from lying exactly between two printed values.
    """

    def normal() -> list[float]:
        return [round(rng.gauss(0, 1), 10) for _ in range(rows)]

    def drawn(*values: Any) -> list[Any]:
        return rng.choices(values, k=rows)

    def with_holes(values: list[Any]) -> list[Any]:
        return [None if rng.random() < 0.06 else value for value in values]

    columns: dict[str, list[Any]] = {name: normal() for name in ("x", "z", "x.2", "a b", "m1", "m2")}
    y = [round(20 + 0.1 * t + 2 * x + e, 10) for t, (x, e) in enumerate(zip(columns["x"], normal(), strict=True))]
    return columns | {
        "y": y,
        "some": with_holes(y),
        "t": list(range(1, rows + 1)),
        "u": [round(rng.uniform(1, 9), 10) for _ in range(rows)],
        "k": drawn(1, 2, 3),
        "w": drawn(0, *[0.5, 1, 2] * 5),
        "twice": [2 * x for x in columns["x"]],
        "gaps": with_holes(normal()),
        "f": drawn(*LEVELS["f"]),
        "g": drawn("p", "q"),
        "o": drawn(*LEVELS["o"]),
        "b": drawn(True, False),
        "maybe": with_holes(drawn(True, False)),
        "word": drawn("cat", "ant", "bee"),
        "holes": with_holes(drawn("no", "yes")),
    }


def make_terms(rng: random.Random, size: int) -> str:
    """An expression of `size` variables, joined by any operators."""
    if size == 1:
        return rng.choice(NUMBERS if rng.random() < 0.55 else FACTORS)
    first = rng.randint(1, size - 1)
    sign = rng.choice([" + "] * 7 + [":", ":", " * ", "*", "/", " %in% ", " - "])
    left, right = make_terms(rng, first), make_terms(rng, size - first)
    if sign == " - ":
        return f"{left} * {right} - {rng.choice([left, right])}" if size == 2 else f"{left} + {right}"
    text = left + sign + right
    return rng.choices([text, f"({text})", f"({text})^2", f"({text})^3"], [14, 4, 1.5, 0.5])[0]


def make_case(rng: random.Random) -> dict[str, Any]:
    """A formula, and perhaps a subset, weights and contrasts."""
    if rng.random() < 0.12:
        right = " + ".join(make_terms(rng, 1) for _ in range(rng.randint(6, 12)))
    else:
        right = make_terms(rng, rng.choice([1, 2, 2, 3, 3, 3, 4, 4]))
    shapes = {"{}": 20, "0 + {}": 2, "{} - 1": 2, "-1 + {}": 1, "{} + 0": 1, "1 + {}": 1, "0 + {} + 1": 0.5}
    shapes |= {"{} + offset(z)": 1, "offset(log(u)) + {}": 1, "1": 0.1}
    case: dict[str, Any] = {
        "formula": f"{rng.choice(RESPONSES)} ~ {rng.choices(list(shapes), list(shapes.values()))[0].format(right)}"
    }
    case |= {name: rng.choice(texts) for name, texts in OPTIONS.items() if rng.random() < 0.15}
    if "C(f" in case["formula"] and "mid" in case.get("subset", ""):
        del case["subset"]  # R gives up the contrasts of a factor that loses a level.
    coded = [name for name in ("f", "o", "word") if name in re.split(r"[ +*:]+", case["formula"].replace(", ", ","))]
    if coded and " - " not in right and rng.random() < 0.3:
        case["contrasts"] = {rng.choice(coded): rng.choice(CODINGS)}
    return case


def r_call(case: dict[str, Any]) -> str:
    options = [f"{name} = {case[name]}" for name in OPTIONS if name in case]
    options += [f'contrasts = list({name} = "{coding}")' for name, coding in case.get("contrasts", {}).items()]
    return f"lm({', '.join([case['formula'], 'data = d', *options])})"


def ask_r(count: int, seed: int) -> dict[str, Any]:
    """The data, and the cases with R's answer to each."""
    rng = random.Random(seed)
    tables = {"data": make_columns(rng, ROWS), "new": make_columns(rng, NEW_ROWS)}
    cases = [make_case(rng) for _ in range(count)]
    with tempfile.TemporaryDirectory() as folder:
        program, questions, answers = (Path(folder, name) for name in ("fit.R", "questions.json", "answers.json"))
        program.write_text(R_PROGRAM)
        questions.write_text(json.dumps({**tables, "levels": LEVELS, "calls": [r_call(case) for case in cases]}))
        subprocess.run(["Rscript", program, questions, answers], check=True)
        found = json.loads(answers.read_text())
    return {**tables, "cases": [case | {"r": answer} for case, answer in zip(cases, found, strict=True)]}


def as_frame(columns: dict[str, list[Any]]) -> pd.DataFrame:
    types = {name: pd.CategoricalDtype(levels, ordered=name == "o") for name, levels in LEVELS.items()}
    return pd.DataFrame(columns).astype({**types, "maybe": "boolean"})


def _lines(text: Any, left_out: tuple[str, ...] = ()) -> list[str]:
    return [line.rstrip() for line in str(text).strip().splitlines() if not line.startswith(left_out)]


def _close(ours: Any, theirs: Any) -> bool:
    ours, theirs = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    slack = 1e-9 * np.abs(np.nan_to_num(theirs)).max(initial=0)
    return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=1e-6, atol=slack, equal_nan=True)


def differences(case: dict[str, Any], tables: dict[str, Any]) -> dict[str, Any]:
    """Our answer, for each of `error`, `names`, `coefficients`, `summary`, `anova` and `predict` that is not R's."""
    theirs, d, new = case["r"], as_frame(tables["data"]), as_frame(tables["new"])
    M = d[["m1", "m2"]].to_numpy()  # noqa: F841  (the formulas find it here)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", TsformulaWarning)
        try:
            model = r.lm(case["formula"], d, case.get("subset"), case.get("weights"), contrasts=case.get("contrasts"))
            if "error" in theirs:
                return {"error": "none"}
            ours = {"names": list(model.coefficients.index), "coefficients": model.coefficients.to_numpy()}
            ours |= {"summary": r.summary(model), "anova": r.anova(model)}
            # On new data R takes the mean of the new rows.
            if theirs["predict"] is not None and "mean(" not in case["formula"]:
                future = {**dict(new.items()), "M": new[["m1", "m2"]].to_numpy()}
                ours["predict"] = r.predict(model, future, interval="confidence").to_numpy()
        except TsformulaError as error:
            return {} if "error" in theirs else {"error": error}
    # R 4.2 counts an offset as explained variation, so that its F is not t squared.
    left_out: tuple[str, ...] = ("Multiple R-squared", "F-statistic") if "offset" in case["formula"] else ()
    # R counts a row as missing if it cannot tell whether it is in the subset.
    left_out += ("  (",) if "gaps" in case.get("subset", "") else ()
    same = {
        "names": list.__eq__,
        "coefficients": _close,
        "summary": lambda a, b: _lines(a, left_out) == _lines(b, left_out),
        "anova": lambda a, b: _lines(a) == _lines(b),
        "predict": _close,
    }
    return {part: value for part, value in ours.items() if not same[part](value, theirs[part])}


def main() -> int:
    parser = argparse.ArgumentParser(description="Compare tsformula.r.lm with R's lm on generated formulas.")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--save", type=Path, help="write the data, the formulas and R's answers here")
    arguments = parser.parse_args()
    run = ask_r(arguments.count, arguments.seed)
    if arguments.save:
        arguments.save.write_text(json.dumps(run, separators=(",", ":")).replace('{"formula"', '\n{"formula"') + "\n")
    tally: Counter[str] = Counter()
    for case in run["cases"]:
        found = differences(case, run)
        tally["differ" if found else "are refused by both" if "error" in case["r"] else "agree"] += 1
        for part, ours in found.items():
            print(f"{r_call(case)} differs in {part}.\nOurs:\n{ours}\nR's:\n{case['r'].get(part)}\n")
    print(f"Of {arguments.count} formulas, {', '.join(f'{n} {verdict}' for verdict, n in tally.most_common())}.")
    return int(tally["differ"] > 0)


if __name__ == "__main__":
    sys.exit(main())
