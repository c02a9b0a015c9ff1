"""What a line of R leans on besides its numbers: names, files, abbreviations, and the errors that it meets."""

import builtins
import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tsformula import DataError, TsformulaError, TsformulaWarning, datasets, r


@pytest.fixture
def air():
    return datasets.load("air_passengers")["passengers"]


@pytest.fixture
def device():
    yield
    r.dev_off()


def test_star_import_hides_no_builtin():
    assert not set(r.__all__) & set(vars(builtins))


def test_the_manual_lists_every_name():
    page = (Path(__file__).parents[2] / "docs" / "porting-from-r.md").read_text("utf-8")
    assert set(r.__all__) <= set(re.findall(r"`(\w+)`", page))


def test_an_absent_name_says_what_to_use():
    with pytest.raises(AttributeError, match="Use spec_pgram"):
        _ = r.spectrum


def test_a_keyword_may_be_cut_short(air):
    assert len(r.acf(air, lag=5, plot=False).acf) == 6
    with pytest.raises(TsformulaError, match="same argument"):
        r.ts([1, 2], freq=4, frequency=12)


@pytest.mark.parametrize("call", [r.acf, r.spec_pgram])
def test_a_misspelt_keyword_is_refused_though_nothing_is_drawn(air, call):
    with pytest.raises(TsformulaError, match="maxlag"):
        call(air, maxlag=5, plot=False)


def test_attach_feeds_formulas_until_detach():
    table = pd.DataFrame({"sold": [3.0, 5, 8], "price": [1.0, 2, 3]})
    r.attach(table)
    try:
        assert r.coef(r.lm("sold ~ price"))["price"] == pytest.approx(2.5)
    finally:
        r.detach(table)
    with pytest.raises(TsformulaError, match="sold"):
        r.lm("sold ~ price")


def test_files_are_read_with_rs_names_and_missing_marks(tmp_path):
    file = tmp_path / "sales.csv"
    file.write_text("unit price,2nd\n1.5,a\n-99,b\n")
    table = r.read_csv(file, na_strings="-99", stringsAsFactors=True)
    assert list(table) == ["unit.price", "X2nd"]
    assert table["unit.price"].isna().tolist() == [False, True]
    assert r.levels(table["X2nd"]) == ["a", "b"]
    file.write_text("1 2\n3 4\n")
    assert list(r.read_table(file, header=False)) == ["V1", "V2"]
    assert r.scan(file).tolist() == [1, 2, 3, 4]


def test_options_set_the_digits_of_cat(capsys):
    before = r.options(digits=3)
    r.cat(r.pi)
    r.options(**before)
    assert capsys.readouterr().out == "3.14"


def test_harmonic_and_season_follow_the_calendar(air):
    late = r.window(air, start=(1956, 4))
    assert r.harmonic(late).iloc[0].to_dict() == pytest.approx({"cos(2*pi*t)": 0, "sin(2*pi*t)": 1})
    assert r.season(late).iloc[0] == "April"


def test_a_column_may_have_the_name_of_another_term():
    table = {"y": [1.0, 3, 2, 5, 7], "f": r.factor([1, 2, 1, 2, 1]), "f2": [1.0, 2, 4, 8, 9]}
    assert list(r.coef(r.lm("y ~ f + f2", table)).index) == ["(Intercept)", "f2", "f2.1"]


def test_a_break_inside_a_broken_term_is_indented_twice():
    d = {"y": [1.0, 3, 2, 5], "x": [1.0, 2, 4, 8], "z": [1e-36, 0, 0, 0]}
    first, second = (f"I({name}{' * 12345' * count})" for name, count in (("x", 5), ("z", 9)))
    call = str(r.lm(f"y ~ {first} + {second}", d)).splitlines()[2:5]
    # deparse() of the same call
    assert [len(line) - len(line.lstrip()) for line in call] == [0, 4, 8]


def test_lm_pairs_by_position_and_says_so(air):
    with pytest.warns(TsformulaWarning, match="dynlm"):
        assert r.coef(r.lm("air ~ lag(air, -1)")).iloc[1] == pytest.approx(1)


def test_a_result_is_not_taken_for_a_series(air):
    with pytest.raises(DataError, match="A series is needed"):
        r.start(r.decompose(air))


def test_arima_differences_start_with_a_residual_of_zero(air):
    model = r.arima(air, order=(0, 2, 0))
    assert r.resid(model).iloc[:3].tolist() == [0, 0, 8]
    assert r.fitted(model).index.equals(air.index)


def test_lambda_survives_pickling_and_can_be_removed(air):
    model = pickle.loads(pickle.dumps(r.tslm("air ~ trend", lambda_=0)))
    assert "tslm(formula = air ~ trend, lambda = 0)" in str(model)
    assert r.coef(r.update(model, lambda_=None)).equals(r.coef(r.tslm("air ~ trend")))


def test_tscv_says_why_no_origin_worked(air):
    with pytest.raises(DataError, match="nowhere"):
        r.tsCV(air[:5], lambda x, h: r.forecast(r.tslm("x ~ nowhere"), h))


def test_a_fit_and_a_smooth_are_drawn_on_rs_time(device):
    lake = datasets.load("lake_huron")["level"]
    r.plot(lake)
    ax = r.lines(r.lowess(lake))
    assert ax.lines[-1].get_xdata()[[0, -1]].tolist() == [1875, 1972]
    assert r.plot(r.forecast(r.arima(lake))).get_title() == "Forecasts from ARIMA(0,0,0) with non-zero mean"


def test_diagnostics_leave_out_rows_of_no_weight(air, device):
    figure = r.plot(r.lm("air ~ time(air)", weights=np.tile([0, 1, 2], 48)), which=1)
    assert len(figure.axes[0].lines[0].get_xdata()) == 96


def test_a_result_with_no_plot_says_so(air, device):
    with pytest.raises(DataError, match="no plot of its own"):
        r.plot(r.arima(air))
