"""The horizontal response spectra of EN 1998-1, 3.2.2."""

from math import pi
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from fractile_kernels._declaration import Caution, Check, Input, Model, Option, Output, Range
from fractile_kernels._dynamics.motion import GRAVITY

LONGEST_PERIOD = 4.0

# S, T_B, T_C and T_D: the recommended values of tables 3.2 and 3.3.
SHAPES = {
    "type_1_a": (1.0, 0.15, 0.4, 2.0),
    "type_1_b": (1.2, 0.15, 0.5, 2.0),
    "type_1_c": (1.15, 0.2, 0.6, 2.0),
    "type_1_d": (1.35, 0.2, 0.8, 2.0),
    "type_1_e": (1.4, 0.15, 0.5, 2.0),
    "type_2_a": (1.0, 0.05, 0.25, 1.2),
    "type_2_b": (1.35, 0.05, 0.25, 1.2),
    "type_2_c": (1.5, 0.1, 0.25, 1.2),
    "type_2_d": (1.8, 0.1, 0.3, 1.2),
    "type_2_e": (1.6, 0.05, 0.25, 1.2),
}


class Spectrum(NamedTuple):
    a_g: Array
    S: Array
    T_B: Array
    T_C: Array
    T_D: Array

    @classmethod
    def chosen(cls, choice: str, a_g: Array, *custom: Array) -> "Spectrum":
        return cls(a_g, *(custom if choice == "custom" else jnp.array(SHAPES[choice], a_g.dtype)))

    def elastic(self, T: Array, xi: Array | float = 0.05) -> Array:
        """Eqs. (3.2) to (3.6)."""
        return self._shape(T, 1, 2.5 * jnp.maximum(jnp.sqrt(10 / (5 + 100 * xi)), 0.55))

    def design(self, T: Array, q: Array) -> Array:
        """Eqs. (3.13) to (3.16), with the recommended lower bound."""
        return jnp.maximum(self._shape(T, 2 / 3, 2.5 / q), jnp.where(T >= self.T_C, 0.2 * self.a_g, 0))

    def _shape(self, T: Array, start: float, plateau: Array) -> Array:
        rising = start + T / self.T_B * (plateau - start)
        falling = self.T_C / jnp.maximum(T, self.T_C) * self.T_D / jnp.maximum(T, self.T_D)
        return self.a_g * self.S * jnp.where(T < self.T_B, rising, plateau * falling)

    @property
    def disordered(self) -> Array:
        return (self.T_B > self.T_C) | (self.T_C > self.T_D)


def displacement(acceleration: Array, T: Array) -> Array:
    return acceleration * (T / (2 * pi)) ** 2


def ec8_spectrum(
    *, T: Array, xi: Array, q: Array, a_g: Array, S: Array, T_B: Array, T_C: Array, T_D: Array, spectrum: str | None
) -> dict[str, Array]:
    if spectrum is None:
        return {}
    shape = Spectrum.chosen(spectrum, a_g, S, T_B, T_C, T_D)
    return {
        "elastic_acceleration": shape.elastic(T, xi),
        "elastic_displacement": displacement(shape.elastic(T, xi), T),
        "design_acceleration": shape.design(T, q),
        "BEYOND_SPECTRUM": T > LONGEST_PERIOD,
        "CORNERS_OUT_OF_ORDER": shape.disordered,
    }


ACCELERATIONS = Range(20, 1e5)
RATIO = Range(0, 1)
DAMPING_RATIO = Input("xi", "", "Damping ratio", plausible=Range(1e-4, 0.5), bounds=RATIO, default=0.05)
SPECTRUM_INPUTS = (
    Input("a_g", "mm/s2", "Design ground acceleration on ground type A", plausible=ACCELERATIONS),
    Input("S", "", "Soil factor of a `custom` spectrum", plausible=Range(0.5, 3)),
    Input("T_B", "s", "Start of its plateau", plausible=Range(0.01, 1)),
    Input("T_C", "s", "End of its plateau", plausible=Range(0.1, 3)),
    Input("T_D", "s", "Start of its range of constant displacement", plausible=Range(0.5, 20)),
)
SPECTRUM = Option(
    "spectrum",
    "The spectrum type and ground type of EN 1998-1 with the recommended values, or a national annex's as `custom`",
    (*SHAPES, "custom"),
)
STANDARD = "EN 1998-1:2004, Eurocode 8: Design of structures for earthquake resistance, part 1"


def spectrum_cautions(*affects: str) -> tuple[Caution, ...]:
    return (
        Caution(
            "BEYOND_SPECTRUM",
            "The period is above 4 s, where the elastic spectrum of EN 1998-1 ends.",
            "Use records, or the displacement spectrum of its Annex A.",
            affects=tuple(name for name in affects if name != "design_acceleration"),
            outside_validity=True,
        ),
        Caution(
            "CORNERS_OUT_OF_ORDER",
            "The corner periods of the spectrum do not rise from T_B to T_C to T_D.",
            "Check the three values.",
            affects=affects,
            outside_validity=True,
        ),
    )


_OUTPUTS = (
    Output("elastic_acceleration", "mm/s2", "Elastic spectrum S_e, with the damping correction eta"),
    Output("elastic_displacement", "mm", "Elastic displacement spectrum"),
    Output("design_acceleration", "mm/s2", "Design spectrum S_d, at least 0.2 `a_g` from T_C on"),
)
_SITE = {"spectrum": "type_1_c", "a_g": 0.25 * GRAVITY}
_PLATEAU = 2.5 * 1.15 * 0.25 * GRAVITY

MODEL = Model(
    name="ec8_spectrum",
    summary="Horizontal elastic and design response spectra of EN 1998-1",
    description="""\
The spectra of clauses 3.2.2.2 and 3.2.2.5. For a whole curve, evaluate a table with a column `T`. The formulas
and the recommended values were not checked against the standard's text.""",
    citations=(STANDARD,),
    function=ec8_spectrum,
    inputs=(
        Input("T", "s", "Period", plausible=Range(1e-3, 20), bounds=Range(0)),
        DAMPING_RATIO,
        Input("q", "", "Behaviour factor", plausible=Range(1, 8), bounds=Range(1)),
        *SPECTRUM_INPUTS,
    ),
    options=(SPECTRUM,),
    outputs=_OUTPUTS,
    cautions=spectrum_cautions(*(output.name for output in _OUTPUTS)),
    checks=(
        Check(
            "The plateau at 2 % damping, where eta is 1.1952",
            _SITE | {"T": 0.4, "xi": 0.02, "q": 4},
            {"elastic_acceleration": 1.1952 * _PLATEAU, "design_acceleration": _PLATEAU / 4},
            tolerance=1e-4,
        ),
        Check(
            "The last branch, where the design spectrum is at its lower bound",
            _SITE | {"T": 3, "q": 4},
            {"elastic_acceleration": _PLATEAU * 0.6 * 2 / 9, "design_acceleration": 0.05 * GRAVITY},
            tolerance=1e-6,
        ),
        Check(
            "Halfway up the first branch",
            {"spectrum": "custom", "a_g": 1000, "S": 1.2, "T_B": 0.1, "T_C": 0.5, "T_D": 2, "T": 0.05, "q": 1.5},
            {"elastic_acceleration": 1200 * 1.75, "design_acceleration": 1200 * 7 / 6},
            tolerance=1e-6,
        ),
    ),
)
