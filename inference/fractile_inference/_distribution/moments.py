"""Moments of a stream, with their standard errors."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Moments(NamedTuple):
    mean: float
    std: float
    skewness: float
    excess_kurtosis: float
    mean_standard_error: float
    std_standard_error: float


class PowerSums(NamedTuple):
    """Sums of the powers 0 to 4 of x - centre, for each replicate. A centre near the data keeps them accurate."""

    centre: float
    sums: NDArray[Any]

    @classmethod
    def of(cls, runs: Sequence[NDArray[Any]]) -> "PowerSums":
        """Of a sorted run of finite values for each replicate."""
        centre = next((float(run[len(run) // 2]) for run in runs if len(run)), 0.0)
        sums = []
        with np.errstate(all="ignore"):
            for run in runs:
                d = run - centre
                d2 = d * d
                # einsum, because `dot` would start BLAS threads beside ours.
                sums.append([len(d), d.sum(), d2.sum(), np.einsum("i,i", d2, d), np.einsum("i,i", d2, d2)])
        return cls(centre, np.array(sums, float).T)

    def about(self, centre: float) -> NDArray[Any]:
        with np.errstate(all="ignore"):
            shift = np.float64(self.centre - centre)
            return np.array(
                [sum(math.comb(k, j) * shift ** (k - j) * self.sums[j] for j in range(k + 1)) for k in range(5)]
            )

    def merged(self, other: "PowerSums") -> "PowerSums":
        if not self.sums[0].any() or not other.sums[0].any():
            return self if self.sums[0].any() else other
        with np.errstate(all="ignore"):
            return PowerSums(self.centre, self.sums + other.about(self.centre))

    def moments(self) -> Moments:
        with np.errstate(all="ignore"):
            n = self.sums[0].sum()
            mean = self.centre + self.sums[1].sum() / n
            central = self.about(mean)
            _, _, m2, m3, m4 = central.sum(axis=1) / n
            std = np.sqrt(m2 * n / (n - 1))
            if len(central[0]) == 1:
                of_mean, of_variance = std / np.sqrt(n), np.sqrt(np.maximum(m4 - m2**2, 0) / n)
            else:
                of_mean, of_variance = (central[1:3] / central[0]).std(axis=1, ddof=1) / np.sqrt(len(central[0]))
            if m2 == 0:
                return Moments(float(mean), 0.0, 0.0, 0.0, 0.0, 0.0)
            return Moments(*map(float, (mean, std, m3 / m2**1.5, m4 / m2**2 - 3, of_mean, of_variance / (2 * std))))
