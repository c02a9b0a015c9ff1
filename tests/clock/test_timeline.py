import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tsformula import DataError, fit
from tsformula.clock import timeline_of


def months(start, count):
    return pd.period_range(start.to_period("M"), periods=count, freq="M")


def stamped(freq, **options):
    return lambda start, count: pd.date_range(start, periods=count, freq=freq, **options)


SPELLINGS = {
    "monthly periods": months,
    "fiscal quarters": lambda start, count: pd.period_range(start, periods=count, freq="Q-MAR"),
    "weekly periods": lambda start, count: pd.period_range(start, periods=count, freq="W"),
    "daily periods": lambda start, count: pd.period_range(start, periods=count, freq="D"),
    "mid-month": lambda start, count: months(start, count).to_timestamp() + pd.Timedelta(days=14),
    "month as text": lambda start, count: months(start, count).strftime("%b %Y"),
    "decimal years": lambda start, count: pd.Index(start.year + (start.month - 1 + np.arange(count)) / 12),
    "rounded decimal years": lambda start, count: pd.Index((start.year + np.arange(count) / 12).round(2)),
    "mid-month decimal years": lambda start, count: pd.Index((start.year + (np.arange(count) + 0.5) / 12).round(3)),
    "frequency 7": lambda start, count: pd.Index(1 + (start.day + np.arange(count)) / 7),
    **{freq: stamped(freq) for freq in "YS YE QS QE BQE MS ME BME BMS W W-MON 2W 4W D B h 15min s".split()},  # noqa: SIM905
    "days in Berlin": stamped("D", tz="Europe/Berlin"),
    "months in Sydney": stamped("MS", tz="Australia/Sydney"),
    "hours in New York": stamped("h", tz="America/New_York"),
    "half hours in Kathmandu": stamped("30min", tz="Asia/Kathmandu"),
    "Sunday to Thursday": stamped(pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu")),
}


@pytest.mark.parametrize("spelling", SPELLINGS.values(), ids=SPELLINGS)
@given(start=st.dates(pd.Timestamp("1975").date(), pd.Timestamp("2030").date()), seed=st.integers(0, 10**6))
def test_clock_recovers_t_from_dropped_and_shuffled_rows(spelling, start, seed):
    random = np.random.default_rng(seed)
    times = spelling(pd.Timestamp(start), 70)
    kept = random.permutation(np.flatnonzero(random.random(70) < 0.8))
    line = timeline_of(pd.Series(0.0, times[kept]))
    line.require()
    np.testing.assert_array_equal(line.t, line.arrange(kept) - kept.min() + 1)
    assert (np.diff(line.t) > 0).all()


@pytest.mark.parametrize("name", [name for name in SPELLINGS if "text" not in name and "rounded" not in name])
def test_future_times_keep_the_style_of_the_data(name):
    times = SPELLINGS[name](pd.Timestamp("2021-02-10"), 90)
    future = fit("y ~ trend()", pd.Series(np.arange(60.0) ** 2, times[:60])).forecast(30).point.index
    if times.dtype.kind == "f":
        np.testing.assert_allclose(future, times[60:], atol=1e-3)
    else:
        assert list(future) == list(times[60:])


APRIL = pd.period_range("2019-04", periods=30, freq="M")


@pytest.mark.parametrize(
    ("columns", "time"),
    [
        ({"date": APRIL.to_timestamp()}, None),
        ({"date": APRIL.to_timestamp().date}, None),
        ({"when": APRIL.astype(str)}, None),
        ({"Year": APRIL.year, "Month": APRIL.strftime("%B")}, None),
        ({"a": APRIL.year, "b": APRIL.month}, ["a", "b"]),
        ({"packed": APRIL.year * 100 + APRIL.month}, "packed"),
        ({"dotted": APRIL.year + APRIL.month / 100}, "dotted"),
        ({"sold": APRIL.to_timestamp(), "paid": APRIL.to_timestamp()[::-1]}, "sold"),
    ],
)
def test_seasons_follow_the_calendar_wherever_the_time_is_kept(columns, time):
    data = pd.DataFrame({**columns, "y": (APRIL.month == 12) + np.sin(np.arange(30)) / 100})
    assert fit("y ~ season()", data, time=time).seasonal_indices()["estimate"].idxmax() == "Dec"


def test_hours_are_local_across_daylight_saving():
    hours = pd.date_range("2021-10-20", periods=600, freq="h", tz="Europe/Paris")
    wave = np.cos(2 * np.pi * (hours.hour - 9) / 24) + np.sin(np.arange(600.0) ** 2) / 1000
    for term in ("season()", 'harmonic("day")'):
        m = fit(f"y ~ {term}", pd.Series(wave, hours))
        assert m.sigma < 0.001
        assert m.seasonal_indices()["estimate"].idxmax() == "09:00"


def test_weekly_stamps_may_move_for_a_holiday():
    fridays = pd.date_range("2024-01-05", periods=20, freq="7D")
    moved = fridays.where(np.arange(20) != 12, fridays - pd.Timedelta(days=1))
    assert timeline_of(pd.Series(0, moved)).t.tolist() == list(range(1, 21))


@pytest.mark.parametrize(
    ("times", "words"),
    [
        (APRIL.insert(3, APRIL[7]), "2019-11 is repeated"),
        (APRIL.to_timestamp().insert(3, pd.Timestamp("2019-06-15")), "no regular step.*2019-06-15"),
        (pd.date_range("2020", periods=50, freq="h").insert(3, pd.Timestamp("2020-01-01 02:30")), "02:30"),
        (APRIL.insert(3, pd.NaT), "Row 4 has no time"),
        (pd.date_range("2021-10-31", periods=9, freq="h", tz="Europe/Paris").tz_localize(None), "tz_localize"),
    ],
)
def test_bad_times_are_an_error_only_where_the_clock_is_needed(times, words):
    data = pd.DataFrame({"y": np.sin(np.arange(len(times))), "x": np.arange(len(times))}, times)
    assert fit("y ~ x", data).nobs == len(times)
    with pytest.raises(DataError, match=words):
        fit("y ~ trend()", data)


def test_two_date_columns_need_a_choice():
    data = pd.DataFrame({"sold": APRIL.to_timestamp(), "paid": APRIL.to_timestamp(), "y": np.arange(30) % 7})
    with pytest.raises(DataError, match="sold, paid.*time="):
        fit("y ~ trend()", data)


def test_model_shows_its_clock(air):
    assert str(fit("passengers ~ 1", air).clock) == "one row per month from 1949-01, period 12, taken from the index"


def test_times_that_start_inside_a_year_keep_their_fraction():
    line = timeline_of(pd.Series(0, 1990.5 + np.arange(3)))
    np.testing.assert_allclose(line.clock.r_time(line.t), [1990.5, 1991.5, 1992.5])
