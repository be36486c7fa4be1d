"""The operations of expressions. Truth is 1 or 0, and NaN passes through all of them.

Where an operation is undefined, its derivative is zero. An undefined branch that a `where` does not take
then cannot poison a gradient.
"""

import operator
from collections.abc import Callable, Mapping
from functools import reduce

import jax
import jax.numpy as jnp
from jax import Array

Operation = Callable[..., Array]


def _guarded(function: Operation, undefined: Operation) -> Operation:
    def apply(*arguments: Array) -> Array:
        bad = undefined(*arguments)
        return function(*(jnp.where(bad, jax.lax.stop_gradient(x), x) for x in arguments))

    return apply


def _logical(function: Operation) -> Operation:
    def apply(*arguments: Array) -> Array:
        unknown = reduce(operator.or_, map(jnp.isnan, arguments))
        return jnp.where(unknown, jnp.nan, function(*arguments).astype(arguments[0].dtype))

    return apply


def _connective(decisive: bool) -> Operation:
    """`and` and `or`. One false, or one true, decides: `x > 0 and log(x) > 1` is false for x = -1."""

    def apply(a: Array, b: Array) -> Array:
        decided = (jnp.abs(a) > 0) | (jnp.abs(b) > 0) if decisive else (a == 0) | (b == 0)
        otherwise = jnp.where(jnp.isnan(a) | jnp.isnan(b), jnp.nan, jnp.full_like(a, not decisive))
        return jnp.where(decided, float(decisive), otherwise)

    return apply


def _any_nan(*arguments: Array) -> Array:
    return reduce(operator.or_, map(jnp.isnan, arguments))


def integer_power(x: Array, n: int) -> Array:
    return _guarded(lambda x: x**n, lambda x: jnp.isnan(x) | ((x == 0) & (n < 0)))(x)


OPERATIONS: Mapping[str, Operation] = {
    "+": operator.add,
    "-": operator.sub,
    "*": _guarded(operator.mul, lambda a, b: ~(jnp.isfinite(a) & jnp.isfinite(b))),
    "/": _guarded(operator.truediv, lambda a, b: _any_nan(a, b) | (b == 0)),
    "**": _guarded(operator.pow, lambda a, b: _any_nan(a, b) | ((a < 0) & (b != jnp.round(b)))),
    "negative": operator.neg,
    "copy": lambda x: x,
    "<": _logical(operator.lt),
    "<=": _logical(operator.le),
    ">": _logical(operator.gt),
    ">=": _logical(operator.ge),
    "==": _logical(operator.eq),
    "!=": _logical(operator.ne),
    "not": _logical(lambda a: a == 0),
    "and": _connective(decisive=False),
    "or": _connective(decisive=True),
    "min": lambda *arguments: reduce(jnp.minimum, arguments),
    "max": lambda *arguments: reduce(jnp.maximum, arguments),
    "abs": jnp.abs,
    "sqrt": _guarded(jnp.sqrt, lambda x: ~(x > 0)),
    "exp": _guarded(jnp.exp, jnp.isnan),
    "log": _guarded(jnp.log, lambda x: ~(x > 0)),
    "sin": _guarded(jnp.sin, jnp.isnan),
    "cos": _guarded(jnp.cos, jnp.isnan),
    "tanh": _guarded(jnp.tanh, jnp.isnan),
    "where": lambda condition, a, b: jnp.where(jnp.isnan(condition), jnp.nan, jnp.where(condition != 0, a, b)),
}
