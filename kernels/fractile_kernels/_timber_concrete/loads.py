"""Symmetric loads that total 1 on a simple span of 1. Positions x run from a support to midspan.

`phi` solves phi'' - alpha^2 phi = -q with phi = 0 at both ends. It is written with decaying
exponentials alone, because cosh overflows for a stiff connection.
"""

from dataclasses import dataclass
from typing import Any

import jax.numpy as jnp
from jax import Array


def _e(z: Any) -> Array:
    return jnp.exp(-z)


def _m(z: Any) -> Array:
    return -jnp.expm1(-z)


@dataclass(frozen=True)
class Uniform:
    peak = 0.5
    """The first position with the greatest moment."""
    deflection = 5 / 384
    """At midspan, with EI = 1."""

    def moment(self, x: Any) -> Any:
        return x * (1 - x) / 2

    def shear(self, x: Any) -> Any:
        return 0.5 - x

    def phi(self, alpha: Array, x: Any) -> Array:
        return _m(alpha * x) * _m(alpha * (1 - x)) / (alpha**2 * (1 + _e(alpha)))

    def phi_slope(self, alpha: Array, x: Any) -> Array:
        return _e(alpha * x) * _m(alpha * (1 - 2 * x)) / (alpha * (1 + _e(alpha)))


@dataclass(frozen=True)
class TwoForces:
    """Half the load at `peak` from each support. At 0.5 they are one force at midspan."""

    peak: float

    @property
    def deflection(self) -> float:
        return self.peak * (3 - 4 * self.peak**2) / 48

    def moment(self, x: float) -> float:
        return min(x, self.peak) / 2

    def shear(self, x: float) -> float:
        """Up to the force, on the side of the support."""
        return 0.5

    def phi(self, alpha: Array, x: float) -> Array:
        near, far = sorted((x, self.peak))
        sinh_cosh = _e(alpha * (far - near)) * _m(2 * alpha * near) * (1 + _e(alpha * (1 - 2 * far)))
        return sinh_cosh / (4 * alpha * (1 + _e(alpha)))

    def phi_slope(self, alpha: Array, x: float) -> Array:
        """Up to the force, on the side of the support."""
        e = self.peak
        cosh_cosh = _e(alpha * (e - x)) * (1 + _e(2 * alpha * x)) * (1 + _e(alpha * (1 - 2 * e)))
        return cosh_cosh / (4 * (1 + _e(alpha)))


Load = Uniform | TwoForces
LOADS: dict[str, Load] = {"uniform": Uniform(), "midpoint": TwoForces(1 / 2), "thirds": TwoForces(1 / 3)}
