"""printed_by_r.jsonl holds random results of R 4.2.2, each with its call and the text that R printed."""

import json
import math
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tsformula import report
from tsformula.errors import TsformulaError

CASES = [json.loads(line) for line in Path(__file__).with_name("printed_by_r.jsonl").read_text().splitlines()]
HOSTILE = r"<script>$x_1$ & 5% \input{a}"


def argument(name, value):
    if name == "fstatistic":
        return report.FStatistic(*map(argument, "abc", value)) if value else None
    if isinstance(value, dict) and "data" in value:
        return (
            pd.DataFrame(**value).map(lambda cell: argument("", cell))
            if isinstance(value["data"], dict)
            else pd.Series(**value, dtype=float)
        )
    return math.nan if value is None else tuple(value) if isinstance(value, list) else value


def summary(name="t", **options):
    columns = ["Estimate", "Std. Error", "t value", "Pr(>|t|)"]
    table = pd.DataFrame([[1.5, 0.5, 3, 0.01], [-2, 0.25, -8, 1e-20]], ["(Intercept)", name], columns)
    residuals, f = pd.Series(np.linspace(-1, 1, 12)), report.FStatistic(64, 1, 10)
    return report.Summary(f"lm(y ~ {name})", residuals, False, table, 0.7, 10, 0.8, 0.78, f, 0, **options)


def records(name):
    lm = summary(name, notes=(name,))
    fields = {key: value for key, value in vars(lm).items() if key != "call"}
    table = pd.DataFrame({"Df": [1.0], "F": [4.0], "Pr(>F)": [0.04]}, [name])
    return [
        lm,
        report.Fit(name, lm.coefficients["Estimate"]),
        report.GlsSummary(name, name, "AR(1)", pd.Series({"Phi": 0.5}), 1, 2, 3, **fields),
        report.AnovaTable(table, (name, name)),
        report.CoefficientTest(lm.coefficients, (name,)),
        report.HypothesisTest(name, name, "W", 0.9, 0.2, alternative=name),
        report.Table.of(table, title=name),
    ]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["record"])
def test_text_is_what_r_prints(case, monkeypatch):
    monkeypatch.setattr(report.settings, "width", case["width"])
    arguments = {name: argument(name, value) for name, value in case["arguments"].items()}
    assert str(getattr(report, case["record"])(**arguments)) == case["text"]


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (1e5, 7, "1e+05"),
        (123456, 3, "123456"),
        (99996, 4, "99996"),
        (1e-4, 7, "1e-04"),
        (-0.0, 7, "0"),
        (-math.inf, 7, "-Inf"),
    ],
)
def test_a_number_takes_the_narrower_notation(value, digits, text):
    assert report.format_number(value, digits) == text  # format(value, digits = digits)


def test_p_values_below_machine_precision_are_bounded():
    # format.pval(c(0, 0.5, NA), digits = 3); format.pval(0, digits = 4)
    assert report.format_pvalues([0, 0.5, math.nan], 3) == ["<2e-16", "0.5", "NA"]
    assert report.format_pvalues([0], 4) == ["< 2.2e-16"]


@given(st.lists(st.floats(-1e300, 1e300, allow_subnormal=False), min_size=1), st.integers(1, 15))
def test_formatted_numbers_share_a_width_and_keep_their_digits(values, digits):
    texts = report.format_numbers(values, digits)
    assert len(set(map(len, texts))) == 1
    assert list(map(float, texts)) == pytest.approx(values, rel=0.51 * 10.0 ** (1 - digits), abs=0)


def test_a_bad_setting_is_refused():
    with pytest.raises(TsformulaError, match="digits"):
        report.settings.digits = 0
    with pytest.raises(AttributeError):
        report.settings.widht = 80


def test_wide_letters_keep_columns_aligned_and_control_characters_are_spelled():
    frame = pd.DataFrame({"n": [1, 2]}, ["売上売上", "\x1b[2J"])
    assert report.frame_text(frame).splitlines()[1:] == ["売上売上 1", r"\x1b[2J  2"]


def test_a_summary_knows_its_aliased_coefficients_and_prints_notes_last():
    result = summary(names=("(Intercept)", "u", "t"), notes=("Newey-West errors.",))
    assert result.aliased.to_dict() == {"(Intercept)": False, "u": True, "t": False}
    assert result.df == (2, 10, 3)
    assert str(result).endswith("Newey-West errors.\n")


@pytest.mark.parametrize("record", records(HOSTILE), ids=lambda record: type(record).__name__)
def test_names_stay_text_in_every_form(record):
    html, latex = record._repr_html_(), record.to_latex()
    assert "<table" in html and "<script>" not in html and "&lt;script&gt;" in html
    assert r"\$x\_1\$ \& 5\% \textbackslash{}input\{a\}" in latex
    assert repr(record) == str(record) == str(pickle.loads(pickle.dumps(record)))


def test_a_table_of_tests_gives_its_numbers_but_cannot_be_changed_through_them():
    table = report.AnovaTable(pd.DataFrame({"Df": [1.0], "F": [4.0]}, ["t"]), ())
    frame = table.to_frame()
    frame.iloc[0, 1] = 0
    np.asarray(table)[0, 1] = 0
    assert table["F"].tolist() == [4]
    assert (list(table.columns), list(table.index), np.asarray(table).tolist()) == (["Df", "F"], ["t"], [[1, 4]])
