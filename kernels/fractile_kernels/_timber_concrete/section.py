"""The two-layer section, and the stresses that a layer force and a curvature cause in it."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array


class Section(NamedTuple):
    b1: Array
    h1: Array
    E1: Array
    b2: Array
    h2: Array
    E2: Array
    t: Array
    k: Array
    """Slip modulus per length of beam, K / s."""

    @property
    def a(self) -> Array:
        """Distance between the layers' centroids."""
        return (self.h1 + self.h2) / 2 + self.t

    @property
    def EA1(self) -> Array:
        return self.E1 * (self.b1 * self.h1)

    @property
    def EA2(self) -> Array:
        return self.E2 * (self.b2 * self.h2)

    @property
    def EA_star(self) -> Array:
        return 1 / (1 / self.EA1 + 1 / self.EA2)

    @property
    def EI_0(self) -> Array:
        """Bending stiffness with no connection."""
        return self.EA1 * (self.h1**2 / 12) + self.EA2 * (self.h2**2 / 12)

    @property
    def EI_inf(self) -> Array:
        """Bending stiffness with a rigid connection."""
        return self.EI_0 + self.EA_star * self.a**2


class Bending(NamedTuple):
    """The state of a cross-section under moment."""

    N: Array
    """Tension in the timber, and compression in the slab."""
    kappa: Array


class Shear(NamedTuple):
    """The state of a cross-section under shear: the slope of `Bending` along the beam."""

    slip: Array
    """Times k, this is the shear flow N'."""
    kappa_slope: Array


def slab_stresses(section: Section, state: Bending) -> tuple[Array, Array]:
    """Compression at the centroid, and the bending part at the edges."""
    return state.N / (section.b1 * section.h1), section.E1 * section.h1 / 2 * state.kappa


def timber_stresses(section: Section, state: Bending) -> tuple[Array, Array]:
    """Tension at the centroid, and the bending part at the edges."""
    return state.N / (section.b2 * section.h2), section.E2 * section.h2 / 2 * state.kappa


def timber_shear_stress(section: Section, state: Shear) -> Array:
    """The peak over the depth: at the timber's neutral axis, or at the joint if the axis lies above it."""
    h2 = section.h2
    axial = section.k * state.slip / (section.b2 * h2)
    bending = section.E2 * state.kappa_slope
    y = jnp.minimum(h2 / 2 + axial / bending, h2)  # from the soffit
    return axial * y + bending * y * (h2 - y) / 2
