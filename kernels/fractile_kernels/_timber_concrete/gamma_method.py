"""The gamma method of EN 1995-1-1, annex B: Cvetković (2016), eqs (3.5.1)-(3.5.10)."""

from math import pi

from jax import Array

from fractile_kernels._timber_concrete.loads import Load
from fractile_kernels._timber_concrete.section import Bending, Section, Shear


class GammaBeam:
    """One beam of stiffness EI_ef in place of the pair. It is exact for a half-sine load."""

    def __init__(self, section: Section, L: Array) -> None:
        self.section, self.L = section, L
        EA1, EA2, a, k = section.EA1, section.EA2, section.a, section.k
        # Kept apart from k, so that gamma, the slip and their gradients are finite with no connection.
        gamma_over_k = 1 / (k + pi**2 / L**2 * EA1)
        self.gamma = k * gamma_over_k
        a1_over_a = EA2 / (self.gamma * EA1 + EA2)
        a1 = a1_over_a * a
        self.EI_ef = section.EI_0 + self.gamma * EA1 * a1 * a  # = EI_0 + gamma EA1 a1^2 + EA2 a2^2
        self.efficiency = self.gamma * (EA1 + EA2) / (self.gamma * EA1 + EA2)
        self._flexibility = 1 / self.EI_ef
        self._slip_per_shear = gamma_over_k * EA1 * a1 * self._flexibility

    def bending(self, load: Load) -> list[Bending]:
        """The state where the moment is greatest, under a total load of 1 N."""
        M = load.moment(load.peak) * self.L
        return [Bending(N=self.section.k * self._slip_per_shear * M, kappa=M * self._flexibility)]

    def cracking(self, load: Load) -> list[Bending]:
        return self.bending(load)

    def shear(self, load: Load) -> list[Shear]:
        """The state at the support."""
        V = load.shear(0.0)
        return [Shear(slip=self._slip_per_shear * V, kappa_slope=V * self._flexibility)]

    def deflection(self, load: Load) -> Array:
        deflection: Array = load.deflection * self.L**3 * self._flexibility
        return deflection
