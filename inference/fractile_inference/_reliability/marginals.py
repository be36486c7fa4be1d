"""How a random variable's value, at a fixed probability, moves with its mean and standard deviation."""

from collections.abc import Mapping
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.polynomial.hermite_e import hermegauss

from fractile_inference._reliability.limit_state import MAX_POINTS, Floats
from fractile_inference._reliability.programs import small
from fractile_inference._variables.forms import ENDS, distribution

_NODES, _WEIGHTS = hermegauss(48)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()
_STEP = 1e-4
_RESHAPED = ("lognormal", "weibull", "gamma", "beta")
"""These keep their ends, and change shape. Any other distribution is shifted and stretched."""


class Shifts(NamedTuple):
    """The derivatives of the normal score that would move the value as much."""

    by_mean: float
    by_std: float
    std: float


def quantiles(family: str, parameters: Mapping[str, float], scores: Floats) -> Floats:
    """At up to `MAX_POINTS` scores, and then at the nodes of the quadrature."""
    padded = np.concatenate([scores, np.zeros(MAX_POINTS - len(scores)), _NODES])
    compiled = small(_quantiles, family, tuple(parameters))
    return np.asarray(compiled(np.array(list(parameters.values())), padded))


def _quantiles(family: str, names: tuple[str, ...], parameters: Array, scores: Array) -> Array:
    law = distribution(family, dict(zip(names, jnp.unstack(parameters), strict=True)))
    return jax.vmap(law.from_normal)(scores)


def shifts(family: str, given: Mapping[str, float], score: float) -> Shifts | None:
    """None if the variable has no variance, or none that is finite."""
    found = quantiles(family, given, score + np.array([0, _STEP, -_STEP]))
    with np.errstate(all="ignore"):
        slope, values = float(found[1] - found[2]) / (2 * _STEP), found[MAX_POINTS:]
        mean = float(_WEIGHTS @ values)
        parts = _WEIGHTS * (values - mean) ** 2
        if not (slope > 0 and parts[np.abs(_NODES) > 9].sum() < 1e-3 * parts.sum() < np.inf):
            return None
    std, ends = float(np.sqrt(parts.sum())), {name: given[name] for name in ENDS if name in given}
    if family not in _RESHAPED or (ends and family != "beta"):
        return Shifts(1 / slope, float(found[0] - mean) / std / slope, std)
    step = _STEP * min(std, abs(mean - ends.get("lower", 0)), abs(ends.get("upper", np.inf) - mean))

    def moved(by_mean: float, by_std: float) -> float:
        return float(quantiles(family, {"mean": mean + by_mean, "std": std + by_std} | ends, np.array([score]))[0])

    changes = moved(step, 0) - moved(-step, 0), moved(0, step) - moved(0, -step)
    return Shifts(changes[0] / (2 * step * slope), changes[1] / (2 * step * slope), std)
