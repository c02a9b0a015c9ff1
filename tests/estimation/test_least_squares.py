import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tsformula.estimation.least_squares import least_squares, leverages
from tsformula.estimation.recursion import Recursion


@given(st.integers(0, 10**6), st.sampled_from([3, 40, 30_000]))
def test_solution_is_numpys_and_later_repeats_are_the_ones_dropped(seed, rows):
    random = np.random.default_rng(seed)
    a, b, c, y = random.normal(size=(4, rows))
    design = np.column_stack([a, np.zeros(rows), 1e9 * b, a - b, c, 2 * c])
    solution = least_squares(design, y)
    assert solution.kept.tolist() == [0, 2, 4]
    expected = np.linalg.lstsq(np.column_stack([a, b, c]), y, rcond=None)[0]
    np.testing.assert_allclose(solution.coefficients * [1, 1e9, 1], expected, atol=1e-9)
    np.testing.assert_allclose(leverages(design[:, solution.kept], solution).sum(), 3)


def test_recursion_solves_what_it_applies():
    recursion, x = Recursion({0: 2.0, 1: np.linspace(0, 1, 9), 4: -0.5, 20: 3.0}, 9), np.arange(18.0).reshape(9, 2)
    np.testing.assert_allclose(recursion.solve(recursion.apply(x)), x, atol=1e-12)
    assert not recursion.is_steady
