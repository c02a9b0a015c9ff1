import csv
import io

import pandas as pd
import pytest

from tsformula.errors import TsformulaError
from tsformula.io.writing import csv_text, replacing


def cells(frame):
    return list(csv.reader(io.StringIO(csv_text(frame))))


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t=1"])
@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_no_text_can_act_as_a_formula(text, dtype):
    frame = pd.DataFrame({text: [text]}, index=pd.Index([text], name=text), dtype=dtype)
    assert [cell[0] for row in cells(frame) for cell in row] == ["'"] * 4
    assert frame.iloc[0, 0] == frame.index[0] == text


def test_every_level_of_an_index_is_made_safe():
    index = pd.MultiIndex.from_tuples([("=a", pd.Period("2020-01"))], names=["series", "time"])
    assert cells(pd.DataFrame({"x": ["a;=1"]}, index))[1] == ["'=a", "2020-01", "a;'=1"]


def test_numbers_stay_numbers_at_full_precision():
    frame = pd.DataFrame({"x": [-1 / 3, None], "mixed": [-2, "a"]}, index=[-1, 0])
    assert cells(frame)[1:] == [["-1", repr(-1 / 3), "-2"], ["0", "", "a"]]


def test_a_file_is_replaced_only_on_success(tmp_path):
    target = tmp_path / "plot.png"
    target.write_text("old")
    with pytest.raises(KeyError), replacing(target) as draft:
        draft.write_text("half")
        raise KeyError
    assert target.read_text() == "old" and list(tmp_path.iterdir()) == [target]
    with replacing(target) as draft:
        assert (draft.parent, draft.suffix) == (tmp_path, ".png")
        draft.write_text("new")
    assert target.read_text() == "new" and list(tmp_path.iterdir()) == [target]


@pytest.mark.parametrize("name", ["absent/plot.png", "."])
def test_a_place_that_cannot_hold_a_file_is_named(tmp_path, name):
    with pytest.raises(TsformulaError, match="Cannot write"), replacing(tmp_path / name):
        pass
