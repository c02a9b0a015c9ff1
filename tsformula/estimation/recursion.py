"""Solve a recursion forward in time: a banded lower-triangular system."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy


@dataclass(frozen=True, eq=False)
class Recursion:
    """The map x -> sum over k of slopes[k][t] * x[t - k], on `size` periods with nothing before them.

    Each of `slopes` is one number, or one for each period.
    """

    slopes: Mapping[int, Any]
    size: int

    @cached_property
    def _band(self) -> np.ndarray:
        band = np.zeros((min(max(self.slopes), self.size - 1) + 1, self.size), order="F")
        for lag, slope in self.slopes.items():
            if lag < self.size:
                band[lag, : self.size - lag] = np.broadcast_to(slope, self.size)[lag:]
        return band

    def solve(self, right: np.ndarray) -> np.ndarray:
        """The x that the map turns into `right`, which may have several columns."""
        if not right.size:
            return right
        return scipy.linalg.lapack.dtbtrs(self._band, right.reshape(self.size, -1), uplo="L")[0].reshape(right.shape)

    def apply(self, x: np.ndarray) -> np.ndarray:
        result = np.zeros_like(x)
        for lag, slope in self.slopes.items():
            if lag < self.size:
                result[lag:] += (x[: self.size - lag].T * np.broadcast_to(slope, self.size)[lag:]).T
        return result

    def last(self, count: int) -> Recursion:
        """The same recursion on its last periods."""
        return Recursion({k: np.broadcast_to(s, self.size)[-count:] for k, s in self.slopes.items()}, count)

    @property
    def is_steady(self) -> bool:
        """Whether the slopes are the same in every period, so that one impulse response serves all."""
        rows = (row[: self.size - lag] for lag, row in enumerate(self._band))
        return all(np.ptp(row) <= 1e-7 * abs(self._band[0, 0]) for row in rows)
