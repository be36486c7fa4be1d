"""The Nataf transform: the correlation of normal scores that gives a stated Pearson correlation.

Each variable is expanded in Hermite polynomials of its score. By Mehler's formula the Pearson correlation
of two is then a power series in the correlation of their scores.
"""

from typing import Any

import numpy as np
from numpy.polynomial import hermite_e, polynomial
from numpy.typing import NDArray

_NODES, _TERMS = 96, 60
SCORES, _weights = hermite_e.hermegauss(_NODES)
_WEIGHTS = _weights / _weights.sum()
_NEAR = np.abs(SCORES) < 12  # beyond this, a variable with a finite variance has no weight left
SCORES, _WEIGHTS = SCORES[_NEAR], _WEIGHTS[_NEAR]


def expansion(values: NDArray[Any]) -> NDArray[Any] | None:
    """The Hermite coefficients of the standardised variable that has these values at `SCORES`.

    None if it has no variance, or one that is infinite or rests on its farthest tails.
    """
    with np.errstate(all="ignore"):
        deviations = values - _WEIGHTS @ values
        shares = _WEIGHTS * deviations**2
        if np.ptp(values) == 0 or not shares[np.abs(SCORES) > 9].sum() < 1e-3 * shares.sum() < np.inf:
            return None
    basis = [np.ones_like(SCORES), SCORES]
    for k in range(1, _TERMS):
        basis.append((SCORES * basis[k] - np.sqrt(k) * basis[k - 1]) / np.sqrt(k + 1))
    coefficients: NDArray[Any] = np.array(basis) @ (_WEIGHTS * deviations) / np.sqrt(shares.sum())
    return coefficients


def pearson(first: NDArray[Any], second: NDArray[Any], of_scores: float) -> float:
    return float(polynomial.polyval(of_scores, first * second))


def score_correlation(first: NDArray[Any], second: NDArray[Any], target: float) -> float:
    """The inverse of `pearson`, which rises. The target must lie between its values at -1 and 1."""
    grid = np.linspace(-1, 1, 65)
    for _ in range(9):
        above = int(np.clip(np.searchsorted(polynomial.polyval(grid, first * second), target), 1, 64))
        grid = np.linspace(grid[above - 1], grid[above], 65)
    return float(grid[32]) if target else 0.0


def factor(matrix: NDArray[Any]) -> NDArray[Any] | None:
    """The lower Cholesky factor, or None if there is none. Perfect correlation leaves a column of zeros."""
    lower = np.zeros_like(matrix)
    for j in range(len(matrix)):
        column = matrix[j:, j] - lower[j:, :j] @ lower[j, :j]
        if column[0] > 1e-10:
            lower[j:, j] = column / np.sqrt(column[0])
        elif column[0] < -1e-8 or np.abs(column).max() > 1e-5:
            return None
    return lower
