import numpy as np
import pytest

from tsformula.estimation.breaks import break_gains


@pytest.mark.parametrize("is_ramp", [False, True])
def test_each_gain_is_that_of_a_refit_across_gaps_and_weights(is_ramp):
    rng = np.random.default_rng(0)
    t, roots = np.cumsum(rng.integers(1, 4, 30)), rng.uniform(0.5, 2, 30)
    design, y = np.column_stack([np.ones(30), t]) * roots[:, None], rng.normal(size=30)

    def residuals(columns):
        return y - columns @ np.linalg.lstsq(columns, y, rcond=None)[0]

    added = [roots * (np.maximum(t - at, 0) if is_ramp else t >= at) for at in t]
    expected = [np.sum(residuals(design) ** 2 - residuals(np.column_stack([design, c])) ** 2) for c in added]
    gains = break_gains(np.linalg.qr(design)[0], residuals(design), t, roots, is_ramp)
    np.testing.assert_allclose(gains, expected, atol=1e-9)
