"""Tools for a bare series: correlations, tests, smoothers, decompositions and forecast accuracy."""

from tsformula.series.charts import plot_lags, plot_subseries
from tsformula.series.correlation import Correlogram, acf, pacf
from tsformula.series.decomposition import Decomposition, decompose
from tsformula.series.filters import block_means, exponential_smoothing, linear_filter, moving_average, recursive_filter
from tsformula.series.local_regression import lowess
from tsformula.series.noise_tests import ljung_box, runs_test, shapiro_wilk
from tsformula.series.scoring import accuracy, error_measures, naive_scale
from tsformula.series.seasonal_loess import StlDecomposition, stl
from tsformula.series.spectrum import Periodogram, periodogram
from tsformula.series.stationarity import adf_test, kpss_test

__all__ = [
    "Correlogram",
    "Decomposition",
    "Periodogram",
    "StlDecomposition",
    "accuracy",
    "acf",
    "adf_test",
    "block_means",
    "decompose",
    "error_measures",
    "exponential_smoothing",
    "kpss_test",
    "linear_filter",
    "ljung_box",
    "lowess",
    "moving_average",
    "naive_scale",
    "pacf",
    "periodogram",
    "plot_lags",
    "plot_subseries",
    "recursive_filter",
    "runs_test",
    "shapiro_wilk",
    "stl",
]
