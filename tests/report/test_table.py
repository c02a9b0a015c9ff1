import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from tsformula.report import Table

FRAME = pd.DataFrame({"aic": [3.5, np.nan, 1.25], "r2": [0.9, 0.5, 0.75]}, ["a", "b", "c"])


def echo(table, ax):
    return len(table), ax


def test_the_best_values_are_marked_in_every_form():
    table = Table.of(FRAME, "Models", best={"aic": "min", "r2": "max"})
    assert str(table).splitlines()[:5] == ["Models", "   aic    r2 ", "a 3.50  0.90*", "b   NA  0.50 ", "c 1.25* 0.75 "]
    assert r"c & \textbf{1.25} & 0.75 \\" in table.to_latex()
    assert 'bold">1.25<' in table._repr_html_()


def test_what_is_derived_is_a_plain_frame():
    table = Table.of(FRAME, "Models", echo)
    assert {type(x) for x in (table[["aic"]], table.iloc[:2], table * 2, table.T, table.round(1))} == {pd.DataFrame}


def test_a_pickled_table_keeps_its_title_and_plot():
    table = pickle.loads(pickle.dumps(Table.of(FRAME, "Models", echo)))
    assert str(table).startswith("Models\n")
    assert table.plot(ax="given") == (3, "given")


def test_pandas_plots_are_still_there():
    assert len(Table.of(FRAME).plot().lines) == 2
    assert len(Table.of(FRAME, draw=echo).plot.bar().patches) == 6
    plt.close("all")


def test_a_long_table_is_shortened_on_screen_but_not_in_latex():
    table = Table.of(pd.DataFrame({"x": np.arange(100)}, pd.date_range("2020", periods=100)), best={"x": "max"})
    assert "2020-04-09  99*" in str(table) and str(table).endswith("[100 rows]")
    assert table._repr_html_().count("<tr>") == 12
    assert table.to_latex().count(r"\\") == 101


def test_a_wide_short_table_continues_below_with_its_marks():
    frame = pd.DataFrame({f"criterion {j:02}": [1.5, 2.5] for j in range(12)}, index=["line", "cubic"])
    html = Table.of(frame, best={"criterion 11": "max"})._repr_html_()
    _, first, second = html.split("<table")
    assert (first.count("criterion"), second.count("criterion")) == (6, 6)
    assert "bold" not in first
    assert second.endswith("Bold: best in its column.</div></div>")
    assert second.count('bold">2.5</td></tr>') == 1
