"""Target displacements of an equivalent oscillator under an elastic spectrum at 5 % damping.

Equation numbers are those of Ćosić, Folić and Brčić (2017).
"""

from collections.abc import Callable
from math import pi
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from fractile_kernels._dynamics.spectra import Spectrum, displacement

MAX_DUCTILITY = 64

# ATC-40, by structural behaviour type: kappa up to a loop damping in per cent, its line beyond; least SR_A and SR_V.
BEHAVIOURS = {
    "a": (1.0, 16.25, 1.13, 0.51, 0.33, 0.50),
    "b": (0.67, 25.0, 0.845, 0.446, 0.44, 0.56),
    "c": (0.33, 45.0, 0.33, 0.0, 0.56, 0.67),
}


class Oscillator(NamedTuple):
    """Bilinear, per unit mass."""

    a_y: Array
    d_y: Array
    b: Array

    @property
    def T(self) -> Array:
        return 2 * pi * jnp.sqrt(self.d_y / self.a_y)


def n2(system: Oscillator, spectrum: Spectrum) -> Array:
    """EN 1998-1, B.5."""
    T, T_C = system.T, spectrum.T_C
    d_et, q_u = displacement(spectrum.elastic(T), T), spectrum.elastic(T) / system.a_y
    return jnp.where((T >= T_C) | (q_u <= 1), d_et, jnp.minimum(d_et / q_u * (1 + (q_u - 1) * T_C / T), 3 * d_et))


def n2_infilled(system: Oscillator, spectrum: Spectrum, mu_s: Array, r: Array) -> Array:
    """Dolšek and Fajfar (2004), for a plateau that ends at the ductility mu_s and falls to r times its force."""
    T, T_C = system.T, spectrum.T_C
    R = spectrum.elastic(T) / system.a_y
    y = jnp.clip((T - T_C) / (spectrum.T_D * jnp.sqrt(2 - r) - T_C), 0, 1)
    c1 = jnp.where(T <= T_C, 0.7 * T / T_C, 0.7 + 0.3 * y)
    c2 = 0.7 * jnp.sqrt(r) * jnp.where(T <= T_C, (T / T_C) ** (1 / jnp.sqrt(r)), 1 - y) + y
    R_s = 1 + c1 * (mu_s - 1)
    return system.d_y * jnp.where(R <= 1, R, jnp.where(R_s >= R, 1 + (R - 1) / c1, mu_s + (R - R_s) / c2))


def loop_damping(mu: Array, b: Array, behaviour: str) -> Array:
    """Eq. (17), in per cent. The paper misprints the minus in x as a plus."""
    kappa, until, intercept, slope, _, _ = BEHAVIOURS[behaviour]
    x = jnp.minimum(1 / (1 + b * (mu - 1)) - 1 / mu, 45 / 63.7)
    return 5 + 63.7 * x * jnp.where(63.7 * x <= until, kappa, intercept - slope * x)


def capacity_spectrum(system: Oscillator, spectrum: Spectrum, behaviour: str) -> Array:
    """ATC-40: where the capacity meets the spectrum, reduced for the damping at that point."""
    *_, least_A, least_V = BEHAVIOURS[behaviour]

    def demand(mu: Array) -> Array:
        log_xi = jnp.log(loop_damping(mu, system.b, behaviour))
        T = system.T * jnp.sqrt(mu / (1 + system.b * (mu - 1)))
        SR_A, SR_V = (
            jnp.maximum((3.21 - 0.68 * log_xi) / 2.12, least_A),
            jnp.maximum((2.31 - 0.41 * log_xi) / 1.65, least_V),
        )
        falling = spectrum.elastic(jnp.maximum(T, spectrum.T_C)) * jnp.maximum(spectrum.T_C / T, 1)
        return displacement(jnp.minimum(SR_A * spectrum.elastic(jnp.minimum(T, spectrum.T_C)), SR_V * falling), T)

    return _performance_point(system, spectrum, demand)


def equivalent_linear(mu: Array) -> tuple[Array, Array]:
    """Eqs. (18) and (19) with FEMA 440's general coefficients: the damping in per cent, and T_eff / T_0."""
    x = mu - 1
    far = jnp.maximum(x, 5.5)
    r_far = 0.89 * (jnp.sqrt(far / (1 + 0.05 * (far - 1))) - 1) + 1
    xi_far = 19 * (0.64 * far - 1) / (0.64 * far) ** 2 * r_far**2
    xi = jnp.where(mu < 4, 4.9 * x**2 - 1.1 * x**3, jnp.where(mu <= 6.5, 14.0 + 0.32 * x, xi_far))
    return xi + 5, jnp.where(mu < 4, 0.20 * x**2 - 0.038 * x**3 + 1, jnp.where(mu <= 6.5, 1.28 + 0.13 * x, r_far))


def linearisation(system: Oscillator, spectrum: Spectrum) -> Array:
    def demand(mu: Array) -> Array:
        xi, r = equivalent_linear(mu)
        return displacement(spectrum.elastic(r * system.T), r * system.T) * (5.6 - jnp.log(xi)) / 4

    return _performance_point(system, spectrum, demand)


def coefficient(system: Oscillator, spectrum: Spectrum, a_site: Array, degrading: bool) -> Array:
    """FEMA 440, chapter 5, without C0."""
    T = system.T
    excess, T_e = jnp.maximum(spectrum.elastic(T) / system.a_y - 1, 0), jnp.maximum(T, 0.2)
    C1 = jnp.where(T > 1, 1, 1 + excess / (a_site * T_e**2))
    C2 = jnp.where(T > 0.7, 1, 1 + (excess / T_e) ** 2 / 800) if degrading else 1
    return C1 * C2 * displacement(spectrum.elastic(T), T)


def _performance_point(system: Oscillator, spectrum: Spectrum, demand: Callable[[Array], Array]) -> Array:
    """The first displacement that is no less than its demand; NaN if there is none.

    The demand jumps, so there may be several roots, or a change of sign without one: scan, then bisect.
    """

    def margin(mu: Array) -> Array:
        return mu * system.d_y - demand(mu)

    def halve(_: Array, ends: tuple[Array, Array]) -> tuple[Array, Array]:
        middle = (ends[0] + ends[1]) / 2
        enough = margin(middle) >= 0
        return jnp.where(enough, ends[0], middle), jnp.where(enough, middle, ends[1])

    grid = MAX_DUCTILITY ** jnp.linspace(0, 1, 400, dtype=system.d_y.dtype)
    enough = margin(grid) >= 0
    first = enough.argmax()
    low, mu = lax.stop_gradient(lax.fori_loop(0, 44, halve, (grid[jnp.maximum(first - 1, 0)], grid[first])))
    # At a root, the derivative is that of the implicit function. At a jump, the ductility is fixed.
    value, slope = jax.jvp(margin, (mu,), (jnp.ones_like(mu),))
    is_root = (low < mu) & (value - margin(low) < 1e-4 * system.d_y)
    mu -= jnp.where(is_root, (value - lax.stop_gradient(value)) / jnp.where(is_root, slope, 1), 0)
    elastic = displacement(spectrum.elastic(system.T), system.T)
    return jnp.where(elastic <= system.d_y, elastic, jnp.where(enough.any(), mu * system.d_y, jnp.nan))
