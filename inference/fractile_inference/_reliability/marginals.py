"""How a random variable's value, at a fixed probability, moves with its mean and standard deviation."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.polynomial.hermite_e import hermegauss

from fractile_inference._engine.programs import program
from fractile_inference._problem import in_batches
from fractile_inference._reliability.limit_state import Floats
from fractile_inference._variables.forms import ENDS, distribution

_NODES, _WEIGHTS = hermegauss(48)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()
_STEP = 1e-4
_BATCH = 512
_RESHAPED = ("lognormal", "weibull", "gamma", "beta")
"""These keep their ends, and change shape. Any other distribution is shifted and stretched."""


def quantiles(family: str, names: tuple[str, ...], parameters: Floats, scores: Floats) -> Floats:
    """Each row of `parameters` is a distribution, which is taken at that row of `scores`."""
    compiled = program(_quantiles, family, names, effort="least")
    found: Floats = in_batches(compiled, parameters.repeat(scores.shape[1], 0), scores.ravel(), size=_BATCH)
    return found.reshape(scores.shape)


def _quantiles(family: str, names: tuple[str, ...], parameters: Array, scores: Array) -> Array:
    def at(own: Array, score: Array) -> Array:
        return distribution(family, dict(zip(names, jnp.unstack(own), strict=True))).from_normal(score)

    return jax.vmap(at)(parameters, scores)


def shifts(family: str, names: tuple[str, ...], parameters: Floats, scores: Floats) -> Floats:
    """By row: the changes of the score that match a unit change of the mean and of the std, and the std itself.

    A row is NaN if its variable has no variance, or none that is finite.
    """
    places = np.hstack([scores[:, None] + [0, _STEP, -_STEP], np.tile(_NODES, (len(scores), 1))])
    found = quantiles(family, names, parameters, places)
    with np.errstate(all="ignore"):
        slope, mean = (found[:, 1] - found[:, 2]) / (2 * _STEP), found[:, 3:] @ _WEIGHTS
        parts = _WEIGHTS * (found[:, 3:] - mean[:, None]) ** 2
        std = np.sqrt(parts.sum(axis=1))
        ends = {name: parameters[:, names.index(name)] for name in ENDS if name in names}
        if family not in _RESHAPED or (ends and family != "beta"):
            moves = np.array([np.ones_like(std), (found[:, 0] - mean) / std])
        else:
            step = _STEP * np.minimum(std, np.minimum(mean - ends.get("lower", 0), ends.get("upper", np.inf) - mean))
            changes = [(step, 0), (0, step), (-step, 0), (0, -step)]
            moved = np.vstack([np.column_stack([mean + a, std + b, *ends.values()]) for a, b in changes])
            values = quantiles(family, ("mean", "std", *ends), moved, np.tile(scores, 4)[:, None])
            moves = np.subtract(*values.reshape(2, 2, -1)) / (2 * step)
        sound = (slope > 0) & (parts[:, np.abs(_NODES) > 9].sum(axis=1) < 1e-3 * std**2)
        return np.where(sound[:, None], np.column_stack([*(moves / slope), std]), np.nan)
