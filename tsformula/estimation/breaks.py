"""What a step or a ramp would explain at every row, all found in one pass."""

from __future__ import annotations

import numpy as np


def break_gains(
    basis: np.ndarray, residuals: np.ndarray, t: np.ndarray, roots: np.ndarray, is_ramp: bool
) -> np.ndarray:
    """The fall in the residual sum of squares from adding a break at each row.

    `basis` is an orthonormal basis of the design, and `roots` are the roots of the rows' weights. A new
    column c gains (c'e)^2 / (c'c - |Q'c|^2), and for all breaks these products are running sums from the end.
    """

    def from_end(values: np.ndarray) -> np.ndarray:
        return np.cumsum(values[::-1], axis=0)[::-1]

    products, lengths = from_end(np.column_stack([residuals, basis]) * roots[:, None]), from_end(roots**2)
    if is_ramp:
        # A ramp from row i is the sum of the later steps, each times the gap before it.
        gaps = np.diff(t, append=t[-1]).astype(float)
        products = from_end(np.roll(products, -1, axis=0) * gaps[:, None])
        later = np.roll(lengths, -1)
        heights = from_end(gaps * later)
        lengths = from_end(gaps * (gaps * later + 2 * np.roll(heights, -1)))
    left = lengths - np.einsum("ij,ij->i", products[:, 1:], products[:, 1:])
    return np.divide(products[:, 0] ** 2, left, out=np.zeros(len(t)), where=left > 1e-9 * lengths)
