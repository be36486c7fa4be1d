"""From many starts at once, the nearest point at which some functions are all zero or less.

Each step aims at the nearest such point of the linearised functions, as Hasofer, Lind, Rackwitz and Fiessler
do for one. The part of it along the surface is scaled by a secant estimate of the curvature, and the step is
shortened until an exact penalty function falls.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]
Functions = Callable[[Floats, NDArray[np.intp]], tuple[Floats, Floats]]
"""From points and the searches that they belong to, to values (point, function) and their gradients."""

MAX_STEPS = 100
FARTHEST = 37.0
"""Beyond this distance a probability underflows."""
TOLERANCE = 1e-4
"""Of the last step, which is taken too: the distance is then good to about its square."""
_LONGEST_STEP, _SHORTEST_SHARE, _PENALTY = 4.0, 1e-3, 1.5


class Found(NamedTuple):
    u: Floats
    converged: NDArray[np.bool_]
    normals: Floats
    """Of each function, of length 1 and towards the safe side."""
    offsets: Floats
    """The linearised function is zero or less where normal . u + offset is."""
    multipliers: Floats
    """-u is the sum of the normals times these."""
    nearest_failure: Floats
    """The least distance of any failing point on the way."""


def _dot(a: Floats, b: Floats) -> Floats:
    products: Floats = np.einsum("...i,...i->...", a, b)
    return products


def search(functions: Functions, starts: Floats, watch: Callable[[], None]) -> Found:
    with np.errstate(all="ignore"):
        return _search(functions, starts, watch)


def _search(functions: Functions, u: Floats, watch: Callable[[], None]) -> Found:
    count = len(u)
    lanes = np.arange(count)
    values, gradients = functions(u, lanes)
    found = Found(
        u.copy(),
        np.zeros(count, bool),
        np.zeros_like(gradients),
        np.zeros_like(values),
        np.zeros_like(values),
        np.full(count, np.inf),
    )
    share, stretch = np.ones(count), np.ones(count)
    moved, last_along = np.zeros_like(u), np.zeros_like(u)
    for _ in range(MAX_STEPS):
        watch()
        lengths = np.maximum(np.sqrt(_dot(gradients, gradients)), 1e-150)
        normals, gaps = gradients / lengths[..., None], values / lengths
        offsets = gaps - _dot(normals, u[:, None])
        multipliers, target, along = _aim(u, normals, offsets)
        step, squared = target - u, _dot(u, u)
        failing = (values <= 0).all(axis=1)
        found.nearest_failure[lanes[failing]] = np.sqrt(squared[failing])
        done = (_dot(step, step) < TOLERANCE**2) & (gaps.max(axis=1) < 2 * TOLERANCE)
        if done.any():
            for whole, part in zip(found[:5], (target, done, normals, offsets, multipliers), strict=True):
                whole[lanes[done]] = part[done]

        secant = _dot(moved, moved) / _dot(moved, last_along - along)
        stretch = np.where(secant > 0, np.clip(secant, 0.01, 20), np.where(secant < 0, 2.0, stretch))
        step += (stretch - 1)[:, None] * along
        reach = share * np.minimum(1, _LONGEST_STEP / np.sqrt(_dot(step, step)))
        trial = u + reach[:, None] * step
        weights = _PENALTY * np.maximum(multipliers.max(axis=1), np.sqrt(squared))[:, None] / lengths
        merit = squared / 2 + _dot(weights, np.maximum(values, 0))
        moved, last_along = (reach * stretch)[:, None] * along, along

        going = ~done & (share > _SHORTEST_SHARE) & (_dot(trial, trial) < FARTHEST**2) & (reach > 1e-100)
        if not going.any():
            break
        if not going.all():
            state = lanes, u, values, gradients, share, stretch, moved, last_along, trial, weights, merit
            lanes, u, values, gradients, share, stretch, moved, last_along, trial, weights, merit = (
                array[going] for array in state
            )
        new_values, new_gradients = functions(trial, lanes)
        better = _dot(trial, trial) / 2 + _dot(weights, np.maximum(new_values, 0)) < merit
        better &= np.isfinite(new_gradients.sum(axis=(1, 2)))
        if not better.all():
            worse = ~better
            trial[worse], new_values[worse], new_gradients[worse] = u[worse], values[worse], gradients[worse]
            moved[worse] = 0
        u, values, gradients = trial, new_values, new_gradients
        share = np.where(better, np.minimum(3 * share, 1), 0.35 * share)
    return found


def _aim(u: Floats, normals: Floats, offsets: Floats) -> tuple[Floats, Floats, Floats]:
    """The multipliers, the nearest point behind all the planes, and the part of the way to it along them."""
    if offsets.shape[1] == 1:
        multipliers, normal = np.maximum(offsets, 0), normals[:, 0]
        return multipliers, -multipliers * normal, _dot(u, normal)[:, None] * normal - u
    multipliers, along = np.full_like(offsets, np.nan), np.zeros_like(u)
    for lane in np.flatnonzero(np.isfinite(offsets.sum(axis=1) + normals.sum(axis=(1, 2)))):
        multipliers[lane] = _least_distance(normals[lane], offsets[lane])
        active = normals[lane, multipliers[lane] > 0].T
        along[lane] = active @ np.linalg.lstsq(active, u[lane])[0] - u[lane]
    return multipliers, -np.einsum("lm,lmi->li", multipliers, normals), along


def _least_distance(normals: Floats, offsets: Floats) -> Floats:
    """Lawson and Hanson's least distance programming. If the planes leave no room, the farthest one decides."""
    from scipy.optimize import nnls  # slow to import

    matrix = np.vstack([-normals.T, np.clip(offsets, -1e3, 1e3)])
    try:
        solution: Floats = nnls(matrix, np.eye(len(matrix))[-1])[0]
    except RuntimeError:
        solution = np.full_like(offsets, np.nan)
    if (rest := 1 - matrix[-1] @ solution) > 1e-6:
        return solution / float(rest)
    return np.where(np.arange(len(offsets)) == offsets.argmax(), max(offsets.max(), 0), 0.0)
