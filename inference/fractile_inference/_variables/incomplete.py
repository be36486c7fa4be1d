"""The gamma and beta distributions, whose quantiles need a solver.

Both are taken on the scale y = log x or logit x. Their densities are log-concave there, so Newton's method on
the logarithm of a tail converges from the outer side without overshooting, and neither tail underflows.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.custom_derivatives import SymbolicZero
from jax.scipy.special import betainc, gammainc, gammaincc, gammaln

from fractile_inference._special import LOG_HALF, log_complement, normal_tails, polynomial

_TINY = -40.0  # below this y, the first term of the series is the whole lower tail
_REACH, _STEP = 14, 1 / 16  # of the table, in standard deviations


class Law(NamedTuple):
    log_density: Callable[..., Array]
    near_tail: Callable[..., tuple[Array, Array]]
    """Whether the lower tail is the one that converges quickly at y, and that tail's logarithm."""
    start: Callable[..., Array]
    """A y beyond the quantile with these log tails."""
    mode: Callable[..., Array]


def _gamma_tail(y: Array, k: Array) -> tuple[Array, Array]:
    x = jnp.exp(y)
    lower = x < k + 1
    tail = jnp.log(jnp.where(lower, gammainc(k, x), gammaincc(k, x)))
    return lower, jnp.where(y < _TINY, k * y - gammaln(k + 1), tail)


def _gamma_start(log_p: Array, log_q: Array, k: Array) -> Array:
    """From P < x^k / k!, and the sub-gamma bounds on both tails."""
    left = jnp.fmax((log_p + gammaln(k + 1)) / k, jnp.log(k - jnp.sqrt(-2 * k * log_p)))
    return jnp.where(log_p < log_q, left, jnp.log(k + jnp.sqrt(-2 * k * log_q) - log_q))


def _log_beta(a: Array, b: Array) -> Array:
    return gammaln(a) + gammaln(b) - gammaln(a + b)  # JAX's betaln is good to 1e-6 only


def _beta_tail(y: Array, a: Array, b: Array) -> tuple[Array, Array]:
    lower = y < jnp.log((a + 1) / (b + 1))
    y, a, b = jnp.where(lower, y, -y), jnp.where(lower, a, b), jnp.where(lower, b, a)
    tail = jnp.log(betainc(a, b, jax.nn.sigmoid(y)))
    return lower, jnp.where(y < _TINY, a * y - jnp.log(a) - _log_beta(a, b), tail)


def _beta_start(log_p: Array, log_q: Array, a: Array, b: Array) -> Array:
    """From the density's bounds exp(a y) and exp(-b y)."""
    left, right = log_p + jnp.log(a) + _log_beta(a, b), log_q + jnp.log(b) + _log_beta(a, b)
    return jnp.where(log_p < log_q, left / a, -right / b)


LOG_GAMMA = Law(lambda y, k: k * y - jnp.exp(y) - gammaln(k), _gamma_tail, _gamma_start, jnp.log)
LOGIT_BETA = Law(
    lambda y, a, b: a * jax.nn.log_sigmoid(y) + b * jax.nn.log_sigmoid(-y) - _log_beta(a, b),
    _beta_tail,
    _beta_start,
    lambda a, b: jnp.log(a / b),
)


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def tails(law: Law, y: Array, *shapes: Array) -> tuple[Array, Array]:
    """log P(Y < y) and log P(Y > y)."""
    lower, near = law.near_tail(y, *shapes)
    far = log_complement(near)
    return jnp.where(lower, near, far), jnp.where(lower, far, near)


def _tails_jvp(law: Law, primals: tuple[Array, ...], tangents: tuple[Any, ...]) -> tuple[Any, Any]:
    """JAX has no derivative of betainc by its shapes, so both laws take theirs by central differences."""
    (y, *shapes), (dy, *dshapes) = primals, tangents
    values = tails(law, y, *shapes)
    changes = [jnp.zeros_like(value) for value in values]
    if not isinstance(dy, SymbolicZero):
        density = law.log_density(y, *shapes)
        changes = [jnp.exp(density - values[0]) * dy, -jnp.exp(density - values[1]) * dy]
    for i, (shape, dshape) in enumerate(zip(shapes, dshapes, strict=True)):
        if not isinstance(dshape, SymbolicZero):
            h = 1e-4 * jnp.minimum(shape, jnp.sqrt(shape))
            up, down = (tails(law, y, *shapes[:i], shape + step, *shapes[i + 1 :]) for step in (h, -h))
            changes = [changes[side] + (up[side] - down[side]) / (2 * h) * dshape for side in (0, 1)]
    return values, tuple(changes)


tails.defjvp(_tails_jvp, symbolic_zeros=True)


def _residual(law: Law, y: Array, log_p: Array, log_q: Array, *shapes: Array) -> tuple[Array, Array]:
    """How far the smaller tail at y is from its target, and the slope of that."""
    lower, (left, right) = log_p < log_q, tails(law, y, *shapes)
    tail = jnp.where(lower, left, right)
    return jnp.where(lower, tail - log_p, log_q - tail), jnp.exp(law.log_density(y, *shapes) - tail)


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def quantile(law: Law, log_p: Array, log_q: Array, *shapes: Array) -> Array:
    """The y with these log tails, or NaN if it was not found."""

    def unsettled(state: tuple[Array, Array, Array]) -> Array:
        return (state[0] < 60) & (jnp.abs(state[2]) > 1e-7)

    def newton(state: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
        count, y, _ = state
        residual, slope = _residual(law, y, log_p, log_q, *shapes)
        underflow = jnp.isinf(residual)
        return count + 1, jnp.where(underflow, (y + law.mode(*shapes)) / 2, y - residual / slope), residual

    start = law.start(log_p, log_q, *shapes)
    _, y, residual = jax.lax.while_loop(unsettled, newton, (jnp.int32(0), start, jnp.ones_like(start)))
    return jnp.where(jnp.abs(residual) <= 1e-7, y, jnp.nan)


def _quantile_jvp(law: Law, primals: tuple[Array, ...], tangents: tuple[Any, ...]) -> tuple[Array, Array]:
    """By the implicit function theorem."""
    y = quantile(law, *primals)
    moving = [i for i, tangent in enumerate(tangents) if not isinstance(tangent, SymbolicZero)]

    def at_y(*values: Array) -> tuple[Array, Array]:
        given = dict(zip(moving, values, strict=True))
        return _residual(law, y, *(given.get(i, primal) for i, primal in enumerate(primals)))

    _, change, slope = jax.jvp(at_y, [primals[i] for i in moving], [tangents[i] for i in moving], has_aux=True)
    return y, -change / slope


quantile.defjvp(_quantile_jvp, symbolic_zeros=True)


def from_normal(law: Law, u: Array, *shapes: Array, tabulate: bool) -> Array:
    """The y with the probability of u, computed in float64.

    If all samples share their shapes, `tabulate` solves once for a table and interpolates it by quintic
    Hermite polynomials: fifty times quicker, and good to 1e-9. Beyond the table it goes on straight.
    """
    dtype, u = u.dtype, u.astype(float)
    shapes = tuple(shape.astype(float) for shape in shapes)
    if not tabulate:
        return quantile(law, *normal_tails(u), *shapes).astype(dtype)

    def node(v: Array) -> Array:
        y = quantile(law, *normal_tails(v), *shapes)
        log_density, curvature = jax.value_and_grad(law.log_density)(y, *shapes)
        slope = jnp.exp(-(v**2) / 2 - (jnp.log(jnp.pi) - LOG_HALF) / 2 - log_density)
        return jnp.stack([y, slope * _STEP, -slope * (v + curvature * slope) * _STEP**2 / 2])

    cells = round(2 * _REACH / _STEP)
    table = jax.vmap(node)(jnp.linspace(-_REACH, _REACH, cells + 1))
    (y0, d0, c0), (y1, d1, c1) = table[:-1].T, table[1:].T
    e0, e1, e2 = y1 - y0 - d0 - c0, d1 - d0 - 2 * c0, c1 - c0
    powers = [y0, d0, c0, 10 * e0 - 4 * e1 + e2, -15 * e0 + 7 * e1 - 2 * e2, 6 * e0 - 3 * e1 + e2]
    place = (u + _REACH) / _STEP
    inside = jnp.clip(place, 0, cells)
    cell = jnp.minimum(inside.astype(jnp.int32), cells - 1)
    beyond = (place - inside) * jnp.where(u < 0, d0[0], d1[-1])
    return (polynomial(inside - cell, [power[cell] for power in powers]) + beyond).astype(dtype)
