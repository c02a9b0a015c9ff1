from importlib import resources

import pandas as pd
import pytest

from tsformula import datasets
from tsformula.errors import DataError

# R: c(start(x), end(x), sum(x, na.rm = TRUE)) for each series.
FROM_R = {
    "accidental_deaths": ("month", "1973-01", "1978-12", 632793),
    "air_passengers": ("month", "1949-01", "1960-12", 40363),
    "co2": ("month", "1959-01", "1997-12", 157741.05),
    "global_temperature": ("year", "1880", "2015", 2.5),
    "hartnagel": ("year", "1931", "1968", 177773.1),
    "lake_huron": ("year", "1875", "1972", 56742.4),
    "nile": ("year", "1871", "1970", 91935),
    "nottingham_temperature": ("month", "1920-01", "1939-12", 11769.5),
    "seatbelts": ("month", "1969-01", "1984-12", 3462608.89580892),
    "uk_gas": ("quarter", "1960Q1", "1986Q4", 36464.1),
    "wine_sales": ("month", "1980-01", "1994-08", 4469018),
}


def test_every_dataset_is_listed():
    assert datasets.names() == sorted(FROM_R)


@pytest.mark.parametrize("name", FROM_R)
def test_span_and_total_are_those_of_the_source(name):
    frame = datasets.load(name)
    unit, first, last, total = FROM_R[name]
    assert isinstance(frame.index, pd.PeriodIndex)
    assert (frame.index.name, str(frame.index[0]), str(frame.index[-1])) == (unit, first, last)
    assert frame.sum().sum() == pytest.approx(total, rel=1e-12)


@pytest.mark.parametrize("name", FROM_R)
def test_the_index_is_the_time_column_of_the_stored_file(name):
    lines = (resources.files("tsformula.datasets") / "data" / f"{name}.csv").read_text().splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == list(datasets.load(name).index.astype(str))


@pytest.mark.parametrize("name", FROM_R)
def test_every_column_has_units_and_the_source_is_printed(name):
    frame, facts = datasets.load(name), datasets.describe(name)
    assert list(frame.attrs["units"]) == list(frame.columns)
    assert facts.description in str(facts) and facts.source in str(facts)


def test_changing_a_loaded_frame_leaves_the_next_one_alone():
    frame = datasets.load("nile")
    frame.iloc[0, 0] = 0
    frame.attrs["units"].clear()
    again = datasets.load("nile")
    assert again.iloc[0, 0] == 1120 and again.attrs["units"]


@pytest.mark.parametrize(("given", "meant"), [("AirPassengers", "air_passengers"), ("wine", "wine_sales")])
def test_an_unknown_name_gets_a_suggestion(given, meant):
    with pytest.raises(DataError, match=f"Did you mean {meant}"):
        datasets.load(given)
