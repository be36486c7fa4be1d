"""The exact solution for partial interaction: Manojlović et al. (2018), eqs 1-8.

The paper solves the uniform load; the point loads follow from its eq. 1, N'' - alpha^2 N = -(k a / EI_0) M.
With psi = (M - phi) / alpha^2, the layer force is N = (k a / EI_0) psi. Lengths inside are over L.
"""

from math import pi, sqrt
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from fractile_kernels._timber_concrete.loads import Load, Uniform
from fractile_kernels._timber_concrete.section import Bending, Section, Shear, slab_stresses


class ExactBeam:
    def __init__(self, section: Section, L: Array) -> None:
        self.section, self.L = section, L
        alpha_squared = section.k * L**2 * (1 / section.EA_star + section.a**2 / section.EI_0)
        # M - phi cancels for a weak connection. Below this floor, which balances the rounding against
        # the approximation, psi is continued as its first sine term varies: 1 / (alpha^2 + pi^2).
        floored = jnp.maximum(alpha_squared, 64 * sqrt(np.finfo(alpha_squared.dtype).eps))
        self._alpha = jnp.sqrt(floored)
        self._over_alpha_squared = (floored + pi**2) / (alpha_squared + pi**2) / floored
        self._softening = 1 - section.EI_0 / section.EI_inf

    def bending(self, load: Load) -> list[Bending]:
        """The states that can govern, under a total load of 1 N.

        Layer force and curvature both rise up to the greatest moment. Between two forces, the first
        goes on rising and the second falls.
        """
        return [self._bending_at(load, x) for x in sorted({load.peak, 0.5})]

    def cracking(self, load: Load) -> list[Bending]:
        """The states in which the slab's underside can have its greatest tension."""
        if not isinstance(load, Uniform):
            return self.bending(load)

        # A stiff joint can hold the slab in compression at midspan and let it crack near the supports.
        # The stress rises and then falls along the half span, so bisect on its slope.
        def halve(step: Array, x: Array) -> Array:
            state = self._shear_at(load, x)
            axial, bending = slab_stresses(self.section, Bending(self.section.k * state.slip, state.kappa_slope))
            return x + jnp.where(bending > axial, 0.125, -0.125) * 0.5 ** step.astype(x.dtype)

        x = jax.lax.fori_loop(0, 24, halve, jnp.full_like(self._alpha, 0.25))
        return [self._bending_at(load, jax.lax.stop_gradient(x))]

    def shear(self, load: Load) -> list[Shear]:
        """The state at the support, then any other that can govern the timber's shear stress.

        Next to a force the joint carries least, so more of the same shear falls to the layers.
        """
        return [self._shear_at(load, x) for x in ([0.0] if isinstance(load, Uniform) else [0.0, load.peak])]

    def deflection(self, load: Load) -> Array:
        rigid = load.deflection / self.section.EI_inf
        return self.L**3 * (rigid + self._softening / self.section.EI_0 * self._psi(load, 0.5))

    def shrinkage_deflection(self, strain: Array) -> Array:
        """At midspan, when the slab alone would shorten by `strain`."""
        section = self.section
        return section.a / section.EI_0 * section.k * strain * self.L**4 * self._psi(Uniform(), 0.5)

    def _psi(self, load: Load, x: Any) -> Array:
        psi: Array = (load.moment(x) - load.phi(self._alpha, x)) * self._over_alpha_squared
        return psi

    def _bending_at(self, load: Load, x: Any) -> Bending:
        section = self.section
        N = section.k * section.a / section.EI_0 * self.L**3 * self._psi(load, x)
        return Bending(N, kappa=(load.moment(x) * self.L - N * section.a) / section.EI_0)

    def _shear_at(self, load: Load, x: Any) -> Shear:
        section, V = self.section, load.shear(x)
        psi_slope = (V - load.phi_slope(self._alpha, x)) * self._over_alpha_squared
        slip = section.a / section.EI_0 * self.L**2 * psi_slope
        return Shear(slip, kappa_slope=(V - section.k * slip * section.a) / section.EI_0)
