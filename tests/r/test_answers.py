"""Each line of models.toml and series.toml gives in Python what it gave in R."""

import re
import tomllib
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tsformula import datasets, r

FILES = {
    name: tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text("utf-8")) for name in ("models", "series")
}
DECIMAL = re.compile(r"\d+\.\d+(?:e-\d+)?")
# R's optimisers stop sooner than ours, so its last digits are not the maximum's.
ITERATIVE = 2e-3


def cases_with(key):
    return [
        pytest.param(name, case, id=case["python"])
        for name, file in FILES.items()
        for case in file["case"]
        if key in case
    ]


@cache
def names_of(file):
    names = {name: getattr(r, name) for name in r.__all__} | {"r": r, "np": np, "nan": np.nan, "load": datasets.load}
    exec(FILES[file]["setup"]["python"], names)
    return names


def lines(text):
    return [line.rstrip() for line in re.sub("[‘’]", "'", text).strip("\n").rstrip().splitlines()]


@pytest.mark.parametrize(("file", "case"), cases_with("values"))
def test_values_times_and_names_are_rs(file, case):
    result = eval(case["python"], names_of(file))
    flat = np.asarray(result).ravel(order="F").tolist()
    assert len(flat) == case["length"]
    ends = flat if len(flat) <= 12 else flat[:6] + flat[-6:]
    if isinstance(case["values"][0], str):
        assert list(map(str, ends)) == case["values"]
    else:
        tolerance = ITERATIVE if case.get("iterative") else 1e-6
        assert ends == pytest.approx(case["values"], rel=tolerance, abs=1e-8, nan_ok=True)
    if "tsp" in case:
        assert [*r.time(result).iloc[[0, -1]], r.frequency(result)] == pytest.approx(case["tsp"], abs=1e-5)
    if "names" in case:
        assert list(map(str, result.columns if isinstance(result, pd.DataFrame) else result.index)) == case["names"]


@pytest.mark.parametrize(("file", "case"), cases_with("text"))
def test_printed_text_is_rs(file, case, capsys):
    result = eval(case["python"], names_of(file))
    ours, theirs = capsys.readouterr().out or str(result), case["text"]
    if case.get("iterative"):
        numbers = [list(map(float, DECIMAL.findall(text))) for text in (ours, theirs)]
        assert numbers[0] == pytest.approx(numbers[1], rel=ITERATIVE, abs=1e-8)
        ours, theirs = (DECIMAL.sub(lambda number: "#" * len(number[0]), text) for text in (ours, theirs))
    assert lines(ours) == lines(theirs)
