"""The ways in which each family's parameters may be given, and the values that they may take."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.scipy.special import digamma, gammaln

from fractile_inference._variables.families import (
    Beta,
    Distribution,
    Gamma,
    Gev,
    HalfNormal,
    Lognormal,
    Normal,
    StudentT,
    Truncated,
    Uniform,
    Weibull,
)

Form = Callable[..., Distribution]

ENDS = ("lower", "upper")
SIZED = frozenset(["mean", "std", "median", "characteristic", "location", "scale", *ENDS])
"""The parameters that have the variable's dimension. The others are pure numbers."""
_EULER = 0.5772156649015329


def _lognormal(mean: Array, std: Array) -> Distribution:
    cov_squared = (std / mean) ** 2
    return Lognormal(mean / jnp.sqrt(1 + cov_squared), jnp.sqrt(jnp.log1p(cov_squared)))


def _gumbel(mean: Array, std: Array) -> Distribution:
    scale = std * (math.sqrt(6) / math.pi)
    return Gev(mean - _EULER * scale, scale)


def _weibull(mean: Array, std: Array) -> Distribution:
    """Newton's method for t = 1 / shape, on the square root of log(1 + cov^2), which is nearly linear in t."""
    target = jnp.sqrt(jnp.log1p((std / mean).astype(float) ** 2))

    def newton(t: Array, _: None) -> tuple[Array, None]:
        spread = jnp.sqrt(gammaln(1 + 2 * t) - 2 * gammaln(1 + t))
        return t - (spread - target) * spread / (digamma(1 + 2 * t) - digamma(1 + t)), None

    t = jax.lax.scan(newton, target * (math.sqrt(6) / math.pi), length=6)[0].astype(mean.dtype)
    return Weibull(mean * jnp.exp(-gammaln(1 + t)), 1 / t)


def _beta(mean: Array, std: Array, lower: Array, upper: Array) -> Distribution:
    total = (mean - lower) * (upper - mean) / std**2 - 1
    return Beta(lower, upper, total * (mean - lower) / (upper - lower), total * (upper - mean) / (upper - lower))


def _by_moments(form: Form) -> dict[tuple[str, ...], Form]:
    def by_fractile(characteristic: Array, probability: Array, cov: Array) -> Distribution:
        unit = form(jnp.ones_like(cov), cov).quantile(jnp.log(probability), jnp.log1p(-probability))
        mean = jnp.where(unit > 0, characteristic / unit, jnp.nan)
        return form(mean, cov * mean)

    return {
        ("mean", "cov"): lambda mean, cov: form(mean, cov * jnp.abs(mean)),
        ("mean", "std"): form,
        ("characteristic", "probability", "cov"): by_fractile,
    }


FORMS: Mapping[str, Mapping[tuple[str, ...], Form]] = {
    "normal": _by_moments(Normal),
    "lognormal": _by_moments(_lognormal) | {("median", "log_std"): Lognormal},
    "gumbel": _by_moments(_gumbel) | {("location", "scale"): Gev},
    "weibull": _by_moments(_weibull) | {("scale", "shape"): Weibull},
    "gamma": _by_moments(lambda mean, std: Gamma(std**2 / mean, (mean / std) ** 2)) | {("scale", "shape"): Gamma},
    "uniform": {ENDS: Uniform},
    "exponential": {("mean",): lambda mean: Weibull(mean, jnp.ones_like(mean))},
    "half_normal": {("scale",): HalfNormal},
    "beta": {
        ("mean", "cov", *ENDS): lambda mean, cov, *ends: _beta(mean, cov * jnp.abs(mean), *ends),
        ("mean", "std", *ENDS): _beta,
        ("alpha", "beta", *ENDS): lambda alpha, beta, lower, upper: Beta(lower, upper, alpha, beta),
    },
    "student_t": {("location", "scale", "dof"): StudentT},
    "gev": {("location", "scale", "shape"): Gev},
}
"""`lower` and `upper` may be added to any form that lacks them, and truncate it."""


def distribution(family: str, parameters: Mapping[str, Array]) -> Distribution:
    names, form = next(item for item in FORMS[family].items() if parameters.keys() >= set(item[0]))
    whole = form(*(parameters[name] for name in names))
    if len(names) == len(parameters):
        return whole
    return Truncated(whole, parameters.get("lower"), parameters.get("upper"))


class Rule(NamedTuple):
    parameter: str
    holds: Any
    demand: str


def rules(family: str, p: Mapping[str, Any]) -> Iterator[Rule]:
    """What the parameters must satisfy, for NumPy and JAX arrays alike."""
    may_be_certain = family in ("normal", "lognormal", "gumbel") and not p.keys() & set(ENDS)
    positive = {"scale", "median", "characteristic"}
    positive |= {"mean"} if family in ("lognormal", "weibull", "gamma", "exponential") else set()
    positive |= {"shape"} if family == "weibull" else set()
    for name, value in p.items():
        yield Rule(name, abs(value) < math.inf, "must be finite")
        if name in ("std", "cov", "log_std") and may_be_certain:
            yield Rule(name, value >= 0, "must not be negative")
        elif name in positive or name in ("std", "cov", "log_std"):
            yield Rule(name, value > 0, "must be above 0")
    if "probability" in p:
        yield Rule("probability", (p["probability"] > 0) & (p["probability"] < 1), "must lie between 0 and 1")
    if "cov" in p and "mean" in p:
        yield Rule("mean", p["mean"] != 0, "must not be 0 beside cov; give std instead")
    if "lower" in p and "upper" in p:
        yield Rule("upper", p["upper"] > p["lower"], "must be above lower")

    # The incomplete gamma and beta functions, and the Weibull shape, are accurate within these limits.
    spread = "cov" if "cov" in p else "std"
    limits = {"dof": (0.1, 1e5), "alpha": (0.01, 1e5), "beta": (0.01, 1e5)}
    for name, (low, high) in (limits | ({"shape": (0.01, 1e6)} if family == "gamma" else {})).items():
        if name in p:
            yield Rule(name, (p[name] >= low) & (p[name] <= high), f"must lie between {low:g} and {high:g}")
    if family in ("gamma", "weibull") and spread in p:
        cov = p["cov"] if "cov" in p else p["std"] / p["mean"]
        yield Rule(spread, (cov >= 1e-3) & (cov <= 10), "must give a c.o.v. between 0.001 and 10")
    if family == "beta" and "mean" in p:
        left, right = p["mean"] - p["lower"], p["upper"] - p["mean"]
        yield Rule("mean", (left > 0) & (right > 0), "must lie between lower and upper")
        total = left * right / (p["std"] if "std" in p else p["cov"] * p["mean"]) ** 2 - 1
        a, b = total * left / (left + right), total * right / (left + right)
        yield Rule(spread, (a >= 0.01) & (b >= 0.01), "is too large for a variable between lower and upper")
        yield Rule(spread, (a <= 1e5) & (b <= 1e5), "is too small for a beta variable; use a normal one")
