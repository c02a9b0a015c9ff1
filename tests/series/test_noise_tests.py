from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tsformula import datasets
from tsformula.clock import timeline_of
from tsformula.errors import DataError, TsformulaError
from tsformula.series import ljung_box, runs_test, shapiro_wilk

HURON = datasets.load("lake_huron")["level"]
CHANGES = HURON.diff().dropna()


def both(test):
    return [test.statistic, test.p_value]


def test_values_match_r():
    # Box.test(diff(LakeHuron), 10, "Ljung", 2); Box.test(diff(LakeHuron), 3); shapiro.test(LakeHuron)
    assert_allclose(both(ljung_box(CHANGES, 10, fitdf=2)), [15.416083263, 0.051542354278])
    assert_allclose(both(ljung_box(CHANGES, 3, kind="Box-Pierce")), [9.0998176708, 0.02799277674])
    assert_allclose(both(shapiro_wilk(HURON)), [0.98492229351, 0.32706568925], rtol=1e-5)
    # runs.test(factor(LakeHuron > mean(LakeHuron)))
    assert "Standard Normal = -5.8284, p-value = 5.595e-09" in str(runs_test(HURON))


def test_a_model_gives_its_innovations_its_name_and_its_degrees_of_freedom():
    model = SimpleNamespace(innovations=CHANGES, timeline=timeline_of(CHANGES), formula="y ~ 1", arma_terms=2)
    test = ljung_box(model)
    assert (test.df, test.data_name) == (8, "residuals of y ~ 1")
    assert both(test) == both(ljung_box(CHANGES, 10, fitdf=2))
    assert both(runs_test(model)) == both(runs_test(CHANGES > 0))


def test_what_cannot_be_tested_is_refused():
    with pytest.raises(TsformulaError, match="more than fitdf"):
        ljung_box(HURON, 2, fitdf=2)
    with pytest.raises(DataError, match="5,000"):
        shapiro_wilk(np.arange(5001))
    with pytest.raises(DataError, match="both sides of 0"):
        runs_test(HURON, threshold=0)
