import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tsformula.errors import TsformulaError
from tsformula.io.numbers import parse_numbers

NAN = np.nan


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1", " -2.5 ", "+.5", "1e3", "2.5E-02", "7.", "007"], [1, -2.5, 0.5, 1000, 0.025, 7, 7]),
        (["1", "NA", "n/a", ".", "#N/A", "", None, NAN, "-"], [1] + [NAN] * 8),
        (["1,5", "2,250"], [1.5, 2.25]),
        (["0,125", "2,250"], [0.125, 2.25]),
        (["1,234.5", "2,250"], [1234.5, 2250]),
        (["1.234.567", "2.250"], [1234567, 2250]),
        (["1 234,5", "1\u202f000", "1\u00a0000\u00a0000"], [1234.5, 1000, 1e6]),
        (["1'234.5", "12,34,567"], [1234.5, 1234567]),
        (["$1,200.50", "-$3", "$-4", "($5.00)", "$(6)"], [1200.5, -3, -4, -5, -6]),
        (["12,5 %", "\u22123%", "4-"], [12.5, -3, -4]),
        (["Inf", "-inf", 2, 2.5], [np.inf, -np.inf, 2, 2.5]),
        ([], []),
    ],
)
def test_spellings_of_numbers_are_read(texts, values):
    parsed = parse_numbers(texts)
    np.testing.assert_array_equal(parsed.values, values)
    assert len(parsed.bad) == 0 and not parsed.mostly_numbers and parsed.doubt is None


@pytest.mark.parametrize("slip", ["1O.5", "1,5", "1.2.3", "1_000", "12 34", "(5", "--5", "€5", "2020-01", "0x1f"])
def test_a_slip_among_numbers_is_located(slip):
    parsed = parse_numbers(["$1.5", "$2.5", slip, "3.5", "4.5"])
    assert list(parsed.bad) == [2] and parsed.mostly_numbers and np.isnan(parsed.values[2])


def test_categories_are_not_mostly_numbers():
    assert not parse_numbers(["1", "2", "3+", "3+", "a"]).mostly_numbers


def test_a_mark_that_nothing_settles_is_reported_and_an_argument_settles_it():
    texts = ["987", "1,234"]
    assert parse_numbers(texts).doubt == "1,234" and parse_numbers(texts).values[1] == 1234
    assert parse_numbers(texts, decimal=",").values[1] == 1.234
    assert parse_numbers(["1.234"], thousands=".").values[0] == 1234


def test_impossible_marks_are_refused():
    with pytest.raises(TsformulaError, match="differ from decimal"):
        parse_numbers(["1"], decimal=",", thousands=",")


@given(st.lists(st.floats(allow_nan=False), min_size=1))
def test_floats_read_back_exactly(values):
    assert parse_numbers([repr(value) for value in values]).values.tolist() == values


@given(st.lists(st.text("0129.,' -+()e$%\n\0a", max_size=8)))
def test_every_cell_is_a_number_missing_or_bad(texts):
    parsed = parse_numbers(texts)
    assert len(parsed.values) == len(texts) and np.isnan(parsed.values[parsed.bad]).all()
