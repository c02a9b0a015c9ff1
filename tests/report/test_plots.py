import subprocess
import sys

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from tsformula import datasets
from tsformula.errors import TsformulaError
from tsformula.report import plots
from tsformula.report.plots.marks import normal_scores

AIR = datasets.load("air_passengers")["passengers"].astype(float)
AHEAD = pd.Series([450.0, 460, 470], pd.period_range("1961-01", periods=3, freq="M"))
NOT_MATH = r"$\nonsense{$"
LAGS = pd.Series([1, 0.5, -0.2])


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def band(point, width):
    return pd.DataFrame({"lower": point - width, "upper": point + width})


EVERY_PLOT = {
    plots.plot_fit: (AIR, AIR + 1),
    plots.plot_forecast: (AIR, AIR + 1, AHEAD, {95: band(AHEAD, 9)}),
    plots.plot_diagnostics: (AIR - 280, AIR, AIR / 100, LAGS, AIR.index[:1]),
    plots.plot_correlogram: (LAGS, 100),
    plots.plot_periodogram: (pd.Series([1.0, 9, 1], [0.1, 0.25, 0.5]),),
    plots.plot_panels: (pd.DataFrame({NOT_MATH: AIR, "remainder": AIR - 280}),),
    plots.plot_indices: (band(pd.Series([1.0, -1], [NOT_MATH, "b"]), 1).assign(estimate=[1, -1]), 0),
    plots.plot_subseries: (AIR, np.arange(144) % 2, [NOT_MATH, "b"]),
    plots.plot_lags: ({1: (AIR.to_numpy()[:-1], AIR.to_numpy()[1:])},),
    plots.plot_backtest: (pd.DataFrame({"RMSE": [2, 3], "MAE": [1, 2]}), pd.DataFrame({95: [0.9, 1]})),
}


@pytest.mark.parametrize("plot", EVERY_PLOT, ids=lambda plot: plot.__name__)
def test_a_plot_draws_users_text_as_text_and_leaves_the_style_alone(plot):
    plt.figure()
    before = dict(mpl.rcParams)
    figure = plot(*EVERY_PLOT[plot], title=NOT_MATH, ylabel=NOT_MATH).figure
    figure.draw_without_rendering()
    assert all(ax.has_data() for ax in figure.axes)
    assert any("nonsense" in text.get_text() for text in figure.findobj(mpl.text.Text))
    assert dict(mpl.rcParams) == before


def test_importing_the_plots_does_not_import_matplotlib():
    code = "import sys, tsformula.report.plots; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_given_axes_are_used_and_too_few_are_refused():
    figure, axes = plt.subplots(2)
    assert plots.plot_fit(AIR, AIR, ax=axes[1]) is axes[1]
    assert plots.plot_panels(AIR.to_frame(), axes=axes) is figure
    with pytest.raises(TsformulaError, match="needs 4"):
        plots.plot_diagnostics(*EVERY_PLOT[plots.plot_diagnostics], axes=axes)


@pytest.mark.parametrize(
    ("index", "first"),
    [
        (pd.period_range("1971-01", periods=12, freq="M"), 365),
        (pd.period_range("2400", periods=12, freq="Y"), 157054),
        (pd.period_range("1970-01-02 12:00", periods=12, freq="h"), 1.5),
        (pd.date_range("1970-01-02 09:00", periods=12, freq="h", tz="Asia/Tokyo"), 1),
        (pd.bdate_range("1970-01-05", periods=12), 4),
        (pd.PeriodIndex.from_ordinals(np.arange(3, 15) - 1969 * 12, freq="M"), 1.25),
        (pd.Index(3 + np.arange(12) / 7), 3),
        (pd.RangeIndex(5, 17), 5),
    ],
)
def test_a_line_starts_at_its_time_and_breaks_only_at_a_gap(index, first):
    whole = pd.Series(np.arange(12.0), index)
    broken, unbroken = plots.plot_fit(whole.drop(index[7]), whole.iloc[::-1]).lines
    assert broken.get_xdata()[0] == pytest.approx(first)
    assert np.flatnonzero(np.isnan(broken.get_ydata())).tolist() == [7]
    assert unbroken.get_ydata().tolist() == whole.tolist()


def test_a_long_line_is_thinned_but_keeps_its_spike():
    y = pd.Series(np.random.default_rng(0).normal(size=200_001))
    y[123_457] = 50
    line = plots.plot_fit(y, y).lines[0]
    assert len(line.get_xdata()) < 10_000
    assert line.get_xdata()[np.argmax(line.get_ydata())] == 123_457


def test_one_step_ahead_shows_a_dot_and_its_interval():
    ax = plots.plot_forecast(AIR, None, AHEAD[:1], {95: band(AHEAD[:1], 400)})
    assert ax.lines[-1].get_marker() == "o"
    assert ax.collections[0].get_segments()[0][:, 1].tolist() == [50, 850]
    assert ax.get_ylim()[0] < 50 and ax.get_ylim()[1] > 850


def test_an_open_interval_runs_to_the_edge_and_an_unknown_one_is_left_out():
    bands = {80: band(AHEAD, np.nan), 95: band(AHEAD, 9).assign(upper=[460, np.inf, np.nan])}
    ax = plots.plot_forecast(AIR, None, AHEAD, bands)
    (shade,) = ax.collections
    assert ax.get_ylim()[1] < 800 < shade.get_paths()[0].vertices[:, 1].max() < np.inf


def test_outliers_are_labelled_by_date():
    figure = plots.plot_diagnostics(*EVERY_PLOT[plots.plot_diagnostics])
    assert [[text.get_text() for text in ax.texts] for ax in figure.axes] == [["1949-01"]] * 3 + [[]]


def test_a_periodogram_names_the_period_of_its_peak():
    assert plots.plot_periodogram(*EVERY_PLOT[plots.plot_periodogram]).texts[0].get_text() == "period 4"


def test_subseries_are_drawn_around_their_means():
    ax = plots.plot_subseries(AIR, AIR.index.month - 1, list("JFMAMJJASOND"))
    means = [segment[0, 1] for segment in ax.collections[0].get_segments()]
    assert means == pytest.approx(AIR.groupby(AIR.index.month).mean().tolist())


def test_normal_scores_are_those_of_r():
    # qqnorm(c(3, NA, 1, 2), plot.it = FALSE)$x
    expected = [0.8694238, np.nan, -0.8694238, 0]
    assert normal_scores(np.array([3, np.nan, 1, 2])) == pytest.approx(expected, abs=1e-7, nan_ok=True)
