"""Generated formulas give R's names, coefficients, summary, anova and predictions.

R's answers come from: python tools/compare_with_r.py --count 120 --seed 2 --save tests/formula/answers_of_r.json
"""

import json
import runpy
from pathlib import Path

import pytest

TOOL = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "compare_with_r.py"))
RUN = json.loads(Path(__file__).with_name("answers_of_r.json").read_text("utf-8"))


@pytest.mark.parametrize("case", RUN["cases"], ids=TOOL["r_call"])
def test_a_generated_formula_agrees_with_r(case):
    assert TOOL["differences"](case, RUN) == {}


def test_a_different_model_is_noticed():
    case = next(case for case in RUN["cases"] if case["r"]["predict"] and "mean(" not in case["formula"])
    found = TOOL["differences"](case | {"formula": "u ~ m1"}, RUN)
    assert set(found) == {"names", "coefficients", "summary", "anova", "predict"}
