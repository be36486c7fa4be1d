"""The pushover curve of a shear building. It is statically determinate, so its storeys are pushed one by one."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from fractile_kernels._dynamics.laws import Law, corners, together
from fractile_kernels._dynamics.targets import Oscillator

MAX_DUCTILITY = 256
_DRIFTS = 768
"""Each storey's law is tabulated at its corners, and at this many drifts in geometric steps."""


class Curve(NamedTuple):
    roof: Array
    """Never falling: where the building would snap back, the shear drops at one displacement."""
    shear: Array
    drifts: Array

    def shear_at(self, roof: Array) -> Array:
        """NaN beyond the end of the curve, and 0 once the building has lost all strength."""
        return jnp.interp(roof, self.roof, self.shear, right=jnp.where(self.shear[-1] > 0, jnp.nan, 0))

    def drifts_at(self, roof: Array) -> Array:
        drifts = jax.vmap(lambda d: jnp.interp(roof, self.roof, d), 1)(self.drifts)
        return jnp.where(roof <= self.roof[-1], drifts, jnp.nan)

    def peak_until(self, roof: Array) -> Array:
        return jnp.maximum(jnp.where(self.roof <= roof, self.shear, 0).max(), self.shear_at(roof))

    def idealised(self, roof: Array, m_star: Array, Gamma: Array) -> tuple[Oscillator, Oscillator]:
        """Of equal area up to `roof`: elastic-plastic as in EN 1998-1, B.3, and with the initial slope as in ATC-40."""
        V_m = self.shear_at(roof)
        D, V = jnp.minimum(self.roof, roof), jnp.where(self.roof < roof, self.shear, V_m)
        area = ((V[1:] + V[:-1]) / 2 * jnp.diff(D)).sum()
        plastic = Oscillator(V_m / Gamma / m_star, 2 * (roof - area / V_m) / Gamma, jnp.zeros_like(roof))
        k = self.shear[1] / self.roof[1]
        bent = k * roof - V_m > 1e-4 * V_m
        D_y = jnp.where(bent, (2 * area - V_m * roof) / jnp.where(bent, k * roof - V_m, 1), roof)
        b = jnp.where(bent, (V_m / k - D_y) / jnp.where(bent, roof - D_y, 1), 0)
        return plastic, Oscillator(k * D_y / Gamma / m_star, D_y / Gamma, b)


def pushover(laws: tuple[Law, ...], d_y: Array, forces: Array) -> Curve:
    """Under floor forces in fixed proportion. The storey that reaches a peak first is driven, and the others follow."""
    share = jnp.cumsum(forces[::-1])[::-1] / forces.sum()
    last = MAX_DUCTILITY * d_y
    kinks = jnp.stack([d_y, *(drift for law in laws for drift in corners(law))])
    kinks = jnp.where((kinks > 0) & (kinks < last), kinks, last)
    first = kinks.min(axis=0) / 256
    steps = first * (last / first) ** jnp.linspace(0, 1, _DRIFTS, dtype=d_y.dtype)[:, None]
    d = jnp.sort(jnp.concatenate([0 * steps[:1], steps, kinks]), axis=0)

    def push(carry: tuple[Any, Array], drift: Array) -> Any:
        f, _, states = together(laws, carry[0], drift, drift - carry[1])
        return (states, drift), (f / share, together(laws, states, drift, 0 * drift)[1] / share)

    # The base shear that holds each storey at each drift, and its slope on unloading from there.
    V, unloading = lax.scan(push, (tuple(law.start() for law in laws), d[0]), d)[1]
    V = jnp.where(jnp.cumsum(V[1:] <= 0, axis=0) > 0, 0, V[1:])
    V = jnp.concatenate([jnp.zeros_like(V[:1]), V])
    highest = lax.cummax(V, axis=0)
    before_a_fall = jnp.cumsum(highest * (1 - 1e-6) > V, axis=0) == 0
    critical = jnp.where(before_a_fall, V, 0).max(axis=0).argmin()

    # If the driven storey hardens again beyond the strength of another, the curve ends there.
    shear = V[:, critical]
    others = jnp.where(jnp.arange(len(d_y)) == critical, jnp.inf, highest[-1]).min()
    place = jnp.minimum(jnp.arange(len(d)), (highest[:, critical] <= others * (1 + 1e-6)).sum() - 1)
    shear, reached = shear[place], highest[place, critical]

    def follow(d: Array, V: Array, highest: Array, unloading: Array) -> Array:
        """Up the storey's own curve to the highest base shear so far, then back along its unloading slope."""
        after = jnp.clip(jnp.searchsorted(highest, jnp.minimum(reached, highest[-1]) * (1 - 1e-6)), 1, len(d) - 1)
        rise = V[after] - V[after - 1]
        part = jnp.clip((reached - V[after - 1]) / jnp.where(rise > 0, rise, 1), 0, 1.001)
        return d[after - 1] + part * (d[after] - d[after - 1]) - (reached - shear) / unloading[after]

    drifts = jax.vmap(follow, 1, 1)(d, V, highest, unloading)
    drifts = jnp.where(jnp.arange(len(d_y)) == critical, d[place], drifts)
    return Curve(lax.cummax(drifts.sum(axis=1)), shear, drifts)
