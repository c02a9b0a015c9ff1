import matplotlib.pyplot as plt
import pytest

from tsformula import datasets
from tsformula.errors import DataError
from tsformula.series import plot_lags, plot_subseries


def test_subseries_are_in_the_order_of_the_calendar():
    ax = plot_subseries(datasets.load("uk_gas").iloc[2:])
    assert [label.get_text() for label in ax.get_xticklabels()] == ["Q1", "Q2", "Q3", "Q4"]
    plt.close("all")


def test_lags_are_paired_on_the_clock():
    points = plot_lags([1, 2, None, 4, 7], 1).axes[0].lines[0].get_xydata()
    assert points.tolist() == [[1, 2], [4, 7]]
    plt.close("all")
    with pytest.raises(DataError, match="3 periods apart"):
        plot_lags([1, 2, 3], 3)
