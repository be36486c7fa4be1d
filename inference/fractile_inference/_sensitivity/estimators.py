"""Indices from sums over the samples, and their intervals from the scatter of the replicates.

First-order and total: Saltelli and others, Variance based sensitivity analysis of model output, CPC 181(2), 2010,
table 2, (b) and (f). Shapley: the mean gain along random orders, as in Song, Nelson and Staum, Shapley effects
for global sensitivity analysis, SIAM/ASA JUQ 4(1), 2016.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fractile_inference._engine.sampling import REPLICATES

_STUDENT = 2.131449545559776  # the 97.5 % fractile of Student's t, for the 16 replicates


class Share(NamedTuple):
    value: float
    standard_error: float
    lower: float
    upper: float


class Responses(NamedTuple):
    """One output in one chunk, less a value near its mean. The last axis is the sample's."""

    ends: NDArray[Any]
    """At A and at B."""
    swapped: NDArray[Any]
    redrawn: NDArray[Any]
    """Of an independent variable, the same as `swapped`."""
    path: NDArray[Any]
    """After each step from B to A. It has no steps unless variables are correlated."""
    frozen: NDArray[Any]
    """The place of the variable of each step."""


class Sums(NamedTuple):
    """The last axis is the replicate's, and the first the variable's or the power's."""

    powers: NDArray[Any]
    """The powers 0 to 4 of the responses at A and B."""
    changes: NDArray[Any]
    products: NDArray[Any]
    squares: NDArray[Any]
    gains: NDArray[Any]

    @classmethod
    def of(cls, responses: Responses, kept: NDArray[Any]) -> "Sums":
        def by_replicate(terms: NDArray[Any]) -> NDArray[Any]:
            return np.stack(
                [terms[:, r::REPLICATES].sum(axis=1, where=kept[r::REPLICATES]) for r in range(REPLICATES)], 1
            )

        (a, b), square = responses.ends, responses.ends**2
        powers = np.stack([np.ones_like(square), responses.ends, square, square * responses.ends, square**2])
        change, gains = responses.swapped - a, np.zeros_like(responses.path)
        if len(gains):
            unexplained = (np.vstack([b, responses.path]) - a) ** 2
            np.put_along_axis(gains, responses.frozen, -np.diff(unexplained, axis=0), axis=0)
        return cls(*map(by_replicate, (powers.sum(axis=1), change, b * change, (responses.redrawn - a) ** 2, gains)))

    def merged(self, other: "Sums") -> "Sums":
        return Sums(*map(np.add, self, other))

    def moments(self) -> tuple[float, float, float]:
        """The mean, the variance and the kurtosis."""
        _, m1, m2, m3, m4 = self.powers.sum(axis=1) / self.powers[0].sum()
        variance = np.maximum(m2 - m1**2, 0)
        return float(m1), float(variance), float((m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2)

    def shares(self) -> list[list[Share]]:
        """First-order, total and Shapley. The errors are the jackknife's, since each index is a ratio."""
        whole = Sums(*(sums.sum(axis=1, keepdims=True) for sums in self))
        found = []
        for values, others in zip(whole._indices(), Sums(*map(np.subtract, whole, self))._indices(), strict=True):
            pairs = zip(values[:, 0].tolist(), (others.std(axis=1) * math.sqrt(REPLICATES - 1)).tolist(), strict=True)
            found.append([Share(x, error, x - _STUDENT * error, x + _STUDENT * error) for x, error in pairs])
        return found

    def _indices(self) -> tuple[NDArray[Any], ...]:
        mean = self.powers[1] / self.powers[0]
        spread = self.powers[2] - mean * self.powers[1]  # over A and B, so twice the variance for each sample
        spread = np.where(spread > 0, spread, np.nan)
        # Without the mean taken off, the first-order estimate's noise grows with mean / std.
        first_order = 2 * (self.products - mean * self.changes) / spread
        return first_order, self.squares / spread, self.gains / self.gains.sum(axis=0)
