import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tsformula.clock.spellings import month_numbers, parse_times, quarter_numbers
from tsformula.errors import DataError, TsformulaWarning

MONTHS = pd.period_range("1959-11", "2003-02", freq="M")
QUARTERS = pd.period_range("1997Q3", periods=20, freq="Q")


def spelled(times):
    return [str(time) for time in times]


@pytest.mark.parametrize(
    "form", ["%Y-%m", "%Y/%m", "%m/%Y", "%b %Y", "%Y %b", "%B, %Y", "%b-%y", "%y-%b", "%YM%m", "%Y-M%m", "%Y:%m"]
)
def test_months_are_read_in_every_spelling(form):
    assert parse_times(MONTHS.strftime(form)).equals(MONTHS)


@pytest.mark.parametrize(
    "form", ["%YQ%q", "%Y-Q%q", "%Y Q%q", "Q%q %Y", "Q%q-%y", "%qQ%y", "%Y Qtr%q", "%YK%q", "%Y:%q", "%Y-%q"]
)
def test_quarters_are_read_in_every_spelling(form):
    assert parse_times(QUARTERS.strftime(form)).equals(QUARTERS)


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("1982-05", "1982-05"),
        ("1982Q2", "1982Q2"),
        ("2nd quarter 1982", "1982Q2"),
        ("1982-II", "1982Q2"),
        ("May 1982", "1982-05"),
        ("März 1982", "1982-03"),
        ("1982年5月", "1982-05"),
        ("2020-03-15 08:00", "2020-03-15 08:00:00"),
        ("2020-03-15T08:00:01.25Z", "2020-03-15 08:00:01.250000+00:00"),
        ("2020-03-15 08:00-0330", "2020-03-15 08:00:00-03:30"),
        ("3/15/2020 12:30 AM", "2020-03-15 00:30:00"),
        ("Sunday, March 1st, 2020", "2020-03-01 00:00:00"),
        ("01.02.2020", "2020-02-01 00:00:00"),
        ("2020-W01", "2019-12-30 00:00:00"),
    ],
)
def test_a_single_text_is_read(text, time):
    assert spelled(parse_times([text])) == [time]


@pytest.mark.parametrize(
    "texts",
    [
        ["1982", "1983"],
        ["198205"],
        ["1982.05"],
        ["Jan", "Feb"],
        ["north", "south"],
        ["shop 12", "shop 13"],
        ["2001-02", "2002-03", "2003-04"],
        ["Jan 29", "Jan 30", "Jan 31", "Feb 01"],
        ["1982-05", "a", "b"],
        [None, ""],
        [],
    ],
)
def test_other_columns_are_not_times(texts):
    assert parse_times(texts) is None


def test_plain_numbers_are_times_only_on_request():
    assert spelled(parse_times(["1982", "1983"], years=True)) == ["1982", "1983"]
    assert spelled(parse_times(["198212"], years=True)) == ["1982-12"]
    assert parse_times(["19821231"], years=True)[0] == pd.Timestamp("1982-12-31")


def test_missing_cells_stay_missing():
    assert spelled(parse_times([None, "1982-05", "NA", np.nan])) == ["NaT", "1982-05", "NaT", "NaT"]
    assert list(parse_times(["", "2020-03-15 08:00+01:00"]).isna()) == [True, False]


@pytest.mark.parametrize("slip", ["2020-02-30", "2020-O1-05", "2020-01", "2020-01-05 25:00"])
def test_a_slip_among_dates_is_quoted(slip):
    with pytest.raises(DataError, match=f"'{slip}' in row 2"):
        parse_times(["2020-01-01", slip, "2020-01-03", "2020-01-04"])


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%y-%m-%d", "%d-%b-%y"])
@pytest.mark.parametrize("step", ["D", "B", "W", "MS", "ME", "QS"])
def test_the_whole_column_settles_the_order(form, step):
    days = pd.date_range("2011-03-01", periods=30, freq=step)
    assert list(parse_times(days.strftime(form))) == list(days)


def test_an_order_that_nothing_settles_asks_for_dayfirst():
    texts = ["03/04/2020", "03/05/2020", "03/06/2020"]
    with pytest.raises(DataError, match="2020-04-03 or 2020-03-04.*dayfirst=.*pandas.to_datetime"):
        parse_times(texts)
    assert list(parse_times(texts, dayfirst=True).month) == [4, 5, 6]
    assert list(parse_times(texts, dayfirst=False).month) == [3, 3, 3]


def test_first_days_within_one_year_are_months_with_a_warning():
    with pytest.warns(TsformulaWarning, match="dayfirst="):
        assert list(parse_times(["01/02/2020", "01/03/2020", "01/04/2020"]).month) == [2, 3, 4]


@pytest.mark.parametrize("zone", ["Europe/London", "America/New_York", "Australia/Adelaide"])
def test_offsets_across_daylight_saving_keep_instants_and_local_hours(zone):
    hours = pd.date_range("2020-03-01", periods=1000, freq="h", tz=zone)
    times = parse_times(spelled(hours))
    assert (times == hours).all() and list(times.hour) == list(hours.hour)


def test_offsets_of_no_one_zone_become_utc_with_a_warning():
    with pytest.warns(TsformulaWarning, match="UTC"):
        assert list(parse_times(["2020-01-01 12:00+09:00", "2020-01-01 12:00-05:00"]).hour) == [3, 17]


def test_times_with_and_without_offsets_are_refused():
    with pytest.raises(DataError, match="row 2 has no UTC offset"):
        parse_times(["2020-01-01 12:00Z", "2020-01-01 13:00"])


def test_month_and_quarter_columns_become_numbers():
    assert list(month_numbers(["Jan", "february", "M03", "4", 5, 6.0, "Sept."])) == [1, 2, 3, 4, 5, 6, 9]
    assert list(quarter_numbers(["Q1", "Qtr2", 3, "IV", "1st quarter"])) == [1, 2, 3, 4, 1]
    assert all(month_numbers(other) is None for other in ([0], [13], [1.5], ["Jan", None], [True], []))
    assert quarter_numbers([5]) is None


@given(st.lists(st.datetimes(pd.Timestamp("1700-01-01"), pd.Timestamp("2200-01-01")), min_size=1))
def test_iso_times_read_back_exactly(times):
    assert list(parse_times([time.isoformat() for time in times])) == times


def test_days_without_a_year_are_not_years_in_either_order():
    days = ["17-Jan", "16-Jan", "13-Jan", "12-Jan", "11-Jan", "10-Jan"]
    assert parse_times(days) is None
    assert parse_times(days[::-1]) is None
