"""Probabilities of intersections and unions of half-spaces, for many cases at once.

By the sequential conditioning of A. Genz, Numerical computation of multivariate normal probabilities, JCGS
1(2), 1992, on fixed points. Its error is relative, however small the probability.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

Floats = NDArray[Any]

_NEGLIGIBLE = 1e-5
_MOST_OVERLAPS = 16


def intersection(normals: Floats, offsets: Floats) -> Floats:
    """P(normal . u + offset <= 0 for every plane), by case. The least likely plane should come first."""
    cases, planes = offsets.shape
    lower = np.linalg.cholesky(normals @ normals.swapaxes(1, 2) + 1e-12 * np.eye(planes))
    points = _points(planes - 1, 1024 if cases <= 32 else 64)
    shifts, product = [offsets[:, k, None] for k in range(planes)], np.ones((cases, 1))
    for k in range(planes):
        chance = ndtr(-shifts[k] / lower[:, k, k, None])
        product = product * chance
        if k < planes - 1:
            drawn = ndtri(np.maximum(chance * points[k], 1e-308))
            shifts[k + 1 :] = [shifts[j] + lower[:, j, k, None] * drawn for j in range(k + 1, planes)]
    probabilities: Floats = product.mean(axis=1)
    return probabilities


def union(normals: Floats, chances: Floats, ordered: bool = False) -> Floats:
    """Of half-spaces with these probabilities: each adds what lies outside the likelier ones.

    Only the likeliest few are subtracted, which errs on the high side.
    """
    if not ordered:
        order = np.argsort(-chances, axis=1, kind="stable")
        chances, normals = np.take_along_axis(chances, order, 1), np.take_along_axis(normals, order[..., None], 1)
    offsets, total = -ndtri(np.clip(chances, 1e-308, 1 - 1e-16)), chances[:, 0].copy()
    for k in range(1, chances.shape[1]):
        if not (matters := chances[:, k] > _NEGLIGIBLE * chances[:, 0]).any():
            break
        planes = [k, *range(min(k, _MOST_OVERLAPS))]
        sides = np.array([1] + [-1] * (len(planes) - 1))
        total[matters] += intersection(
            normals[matters][:, planes] * sides[:, None], offsets[matters][:, planes] * sides
        )
    return np.minimum(total, 1)


@cache
def _points(dimensions: int, count: int) -> Floats:
    """Hammersley's: each coordinate takes the middle of every one of `count` cells once."""
    primes = [n for n in range(2, 140) if all(n % k for k in range(2, n))]
    rows = [np.arange(count)]
    for base in primes[: max(dimensions - 1, 0)]:
        places = base ** np.arange(10.0)
        rows.append(((np.arange(count)[:, None] // places % base) @ (1 / places)).argsort().argsort())
    return (np.array(rows) + 0.5) / count
