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
_TIE = 1e-6


class Idealised(NamedTuple):
    """Three oscillators whose curves enclose the same area as the building's."""

    plastic: Oscillator
    """Elastic-plastic: EN 1998-1, B.3."""
    initial: Oscillator
    """Bilinear with the initial slope: ATC-40."""
    secant: Oscillator
    """Bilinear through the curve at 60 % of the yield force: FEMA 356."""


class Curve(NamedTuple):
    roof: Array
    """Never falling: where the building would snap back, the shear drops at one displacement."""
    shear: Array
    highest: Array
    """The largest shear so far."""
    drifts: Array

    def shear_at(self, roof: Array) -> Array:
        """NaN beyond the end of the curve, and 0 once the building has lost all strength."""
        beyond = jnp.where(self.shear[-1] > 0, jnp.nan, 0)
        return jnp.where(roof <= self.roof[-1], _interpolate(roof, self.roof, self.shear), beyond)

    def drifts_at(self, roof: Array) -> Array:
        return jnp.where(roof <= self.roof[-1], _interpolate(roof, self.roof, self.drifts), jnp.nan)

    def peak_until(self, roof: Array) -> Array:
        return jnp.maximum(jnp.where(self.roof <= roof, self.shear, 0).max(), self.shear_at(roof))

    def idealised(self, roof: Array, m_star: Array, Gamma: Array) -> Idealised:
        V_m = self.shear_at(roof)
        D, V = jnp.minimum(self.roof, roof), jnp.where(self.roof < roof, self.shear, V_m)
        area = ((V[1:] + V[:-1]) / 2 * jnp.diff(D)).sum()

        def bilinear(k: Array) -> Oscillator:
            bent = k * roof - V_m > 1e-4 * V_m
            D_y = jnp.where(bent, (2 * area - V_m * roof) / jnp.where(bent, k * roof - V_m, 1), roof)
            b = jnp.where(bent, (V_m / k - D_y) / jnp.where(bent, roof - D_y, 1), 0)
            return Oscillator(k * D_y / Gamma / m_star, D_y / Gamma, b)

        def through_the_curve(_: Array, last: Oscillator) -> Oscillator:
            V = 0.6 * last.a_y * m_star * Gamma
            return bilinear(V / _interpolate(V, self.highest, self.roof))

        initial = bilinear(self.shear[1] / self.roof[1])
        plastic = Oscillator(V_m / Gamma / m_star, 2 * (roof - area / V_m) / Gamma, jnp.zeros_like(roof))
        return Idealised(plastic, initial, lax.fori_loop(0, 30, through_the_curve, initial))


def _interpolate(x: Array, xs: Array, ys: Array) -> Array:
    """Where `xs`, which never fall, first reach x. The rows of `ys` may be arrays."""
    after = jnp.clip((xs < x).sum(), 1, len(xs) - 1)
    span = xs[after] - xs[after - 1]
    return ys[after - 1] + (x - xs[after - 1]) / jnp.where(span > 0, span, 1) * (ys[after] - ys[after - 1])


def pushover(laws: tuple[Law, ...], d_y: Array, forces: Array) -> Curve:
    """Under floor forces in fixed proportion. The storey that first reaches a peak is driven, and the others follow."""
    share = jnp.cumsum(forces[::-1])[::-1] / forces.sum()
    last = MAX_DUCTILITY * d_y
    kinks = jnp.stack([d_y, *(drift for law in laws for drift in corners(law))])
    kinks = jnp.where((kinks > 0) & (kinks < last), kinks, last)
    first = kinks.min(axis=0) / 256
    steps = first * (last / first) ** jnp.linspace(0, 1, _DRIFTS, dtype=d_y.dtype)[:, None]
    d = jnp.sort(jnp.concatenate([0 * steps[:1], steps, kinks]), axis=0)

    def push(old: Any, drift: Array) -> Any:
        """The base shear that holds each storey at a drift, its highest so far, and its slope on unloading."""
        states, d_old, V_old, highest, first_peak = old
        f, _, states = together(laws, states, drift, drift - d_old)
        V = jnp.where((V_old > 0) | (d_old == 0), jnp.maximum(f / share, 0), 0)
        highest = jnp.maximum(highest, V)
        first_peak = jnp.where(highest * (1 - _TIE) > V, jnp.minimum(first_peak, highest), first_peak)
        return (states, drift, V, highest, first_peak), (
            V,
            highest,
            together(laws, states, drift, 0 * drift)[1] / share,
        )

    start = tuple(law.start() for law in laws), d[0], d[0], d[0], jnp.full_like(d_y, jnp.inf)
    (*_, strengths, first_peak), (V, highest, unloading) = lax.scan(push, start, d)
    critical = jnp.minimum(first_peak, strengths).argmin()
    driven = jnp.arange(len(d_y)) == critical

    # If the driven storey hardens again beyond the strength of another, the curve ends there.
    others = jnp.where(driven, jnp.inf, strengths).min()
    place = jnp.minimum(jnp.arange(len(d)), (highest[:, critical] <= others * (1 + _TIE)).sum() - 1)
    shear, reached = V[place, critical], highest[place, critical]

    def follow(d: Array, V: Array, highest: Array, unloading: Array) -> Array:
        """Up the storey's own curve to the highest base shear so far, then back along its unloading slope."""
        after = jnp.clip(jnp.searchsorted(highest, jnp.minimum(reached, highest[-1]) * (1 - _TIE)), 1, len(d) - 1)
        rise = V[after] - V[after - 1]
        part = jnp.clip((reached - V[after - 1]) / jnp.where(rise > 0, rise, 1), 0, 1.001)
        back: Array = (reached - shear) / unloading[after]
        return d[after - 1] + part * (d[after] - d[after - 1]) - back

    drifts = jnp.where(driven, d[place], jax.vmap(follow, 1, 1)(d, V, highest, unloading))
    roof = lax.scan(lambda furthest, D: (jnp.maximum(furthest, D),) * 2, d[0, 0], drifts.sum(axis=1))[1]
    return Curve(roof, shear, reached, drifts)
