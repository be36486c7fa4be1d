"""Correlated normal scores, given some of them. Perfect correlation is allowed."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_DETERMINED = 1e-10
"""A score with less variance than this left is fixed by those before it."""


def factors(correlation: NDArray[Any], orders: NDArray[Any]) -> NDArray[Any]:
    """A Cholesky factor for each order of the scores, indexed by order, step and score.

    A step's column is how all scores move with what is new in that step's own.
    """
    count, steps = orders.shape
    each, columns = np.arange(count), np.zeros((count, steps, len(correlation)))
    for step, own in enumerate(orders.T):
        # einsum, because `matmul` would start BLAS threads beside ours.
        left = correlation[own] - np.einsum("os,osi->oi", columns[each, :step, own], columns[:, :step])
        variance = left[each, own]
        columns[:, step] = left / np.sqrt(np.where(variance > _DETERMINED, variance, np.inf))[:, None]
    return columns


def gains(correlation: NDArray[Any], orders: NDArray[Any]) -> NDArray[Any]:
    """Like `factors`, but per unit of the step's own score. The scores before it do not move."""
    columns = factors(correlation, orders)
    own = np.take_along_axis(columns, orders[:, :, None], axis=2)
    per_unit: NDArray[Any] = columns / np.where(own > 0, own, np.inf)
    return per_unit


def residuals(correlation: NDArray[Any]) -> NDArray[Any]:
    """Row i gives, as weights of the scores, the part of score i that the others do not predict."""
    weights = np.eye(len(correlation))
    for i in range(len(correlation)):
        rest = np.arange(len(correlation)) != i
        inverse = np.linalg.pinv(correlation[np.ix_(rest, rest)], _DETERMINED, hermitian=True)
        weights[i, rest] = -inverse @ correlation[rest, i]
    return weights
