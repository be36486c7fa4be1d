"""The roof displacement that an earthquake demands of a building whose capacity curve is known."""

from collections.abc import Collection

import jax.numpy as jnp
from jax import Array

from fractile_kernels._declaration import Caution, Check, Input, Model, Option, Output, Range
from fractile_kernels._dynamics import targets
from fractile_kernels._dynamics.declarations import DAMPING_REVIEW, MASSES, only
from fractile_kernels._dynamics.motion import GRAVITY
from fractile_kernels._dynamics.pushover import Idealised
from fractile_kernels._dynamics.spectra import (
    LONGEST_PERIOD,
    SPECTRUM,
    SPECTRUM_INPUTS,
    STANDARD,
    Spectrum,
    spectrum_cautions,
)
from fractile_kernels._dynamics.targets import Oscillator


def equivalent_system(m: Array, phi: Array) -> tuple[Array, Array]:
    """m* and Gamma of EN 1998-1, B.2."""
    phi = phi / phi[-1]
    return m @ phi, m @ phi / (m @ phi**2)


def roof_targets(
    Gamma: Array,
    systems: Idealised,
    spectrum: Spectrum,
    behaviour: str | None,
    a_site: Array,
    wanted: Collection[str],
) -> dict[str, Array]:
    plastic, hardening, secant = systems
    results = {
        "target_n2": Gamma * targets.n2(plastic, spectrum),
        "CORNERS_OUT_OF_ORDER": spectrum.disordered,
        "LINEARISATION_PERIOD": (hardening.T < 0.2) | (hardening.T > 2),
    }
    if "target_linearisation" in wanted:
        results["target_linearisation"] = Gamma * targets.linearisation(hardening, spectrum)
    if behaviour:
        results["target_coefficient"] = Gamma * targets.coefficient(secant, spectrum, a_site, behaviour != "a")
    if behaviour and "target_capacity_spectrum" in wanted:
        results["target_capacity_spectrum"] = Gamma * targets.capacity_spectrum(hardening, spectrum, behaviour)
    return results


def target_displacement(
    *,
    m: Array,
    phi: Array,
    F_y: Array,
    d_y: Array,
    b: Array,
    mu_s: Array,
    r_residual: Array,
    a_site: Array,
    a_g: Array,
    S: Array,
    T_B: Array,
    T_C: Array,
    T_D: Array,
    spectrum: str | None,
    behaviour: str | None,
    wanted: Collection[str],
) -> dict[str, Array]:
    m_star, Gamma = equivalent_system(m, phi)
    system = Oscillator(F_y / m_star, d_y, b)
    results = {"equivalent_mass": m_star, "participation_factor": Gamma, "equivalent_period": system.T}
    if spectrum is None:
        return results
    shape = Spectrum.chosen(spectrum, a_g, S, T_B, T_C, T_D)
    return (
        results
        | roof_targets(Gamma, Idealised(system, system, system), shape, behaviour, a_site, wanted)
        | {
            "target_n2_infilled": Gamma * targets.n2_infilled(system, shape, mu_s, r_residual),
            "strength_ratio": shape.elastic(system.T) / system.a_y,
            "BEYOND_SPECTRUM": jnp.asarray(system.T > LONGEST_PERIOD),
        }
    )


_NO_POINT = f"; NaN if there is none up to a ductility of {targets.MAX_DUCTILITY}"
TARGETS = (
    *only(
        "with a code spectrum",
        Output("target_n2", "mm", "Target roof displacement by the N2 method, EN 1998-1 Annex B"),
        Output("target_linearisation", "mm", f"The same by the equivalent linearisation of FEMA 440{_NO_POINT}"),
    ),
    *only(
        "with a code spectrum and a behaviour",
        Output("target_capacity_spectrum", "mm", f"The same by the capacity spectrum method of ATC-40{_NO_POINT}"),
        Output("target_coefficient", "mm", "The same by the coefficient method of FEMA 440, with C_m = 1"),
    ),
)
EQUIVALENT = (
    Output("equivalent_mass", "t", "m* of the equivalent oscillator"),
    Output("participation_factor", "", "Gamma, the roof displacement over the oscillator's"),
    Output("equivalent_period", "s", "T* of the equivalent oscillator"),
)
SITE_FACTOR = Input(
    "a_site", "", "FEMA 440's factor a: 130, 90 or 60 for site class B, C or D", plausible=Range(30, 200)
)
BEHAVIOUR = Option(
    "behaviour",
    "ATC-40's type, from `a` for full loops to `c` for pinched ones; in the coefficient method `b` and `c` degrade",
    tuple(targets.BEHAVIOURS),
)
LINEARISATION_PERIOD = Caution(
    "LINEARISATION_PERIOD",
    "FEMA 440's linearisation was fitted to initial periods from 0.2 to 2 s, and this one lies outside.",
    "Use another method, or records.",
    affects=("target_linearisation",),
    outside_validity=True,
)

_FAJFAR = {"m": (87, 86, 86, 83), "phi": (0.28, 0.52, 0.76, 1), "F_y": 830e3, "d_y": 61}
_CUSTOM = {"spectrum": "custom", "S": 1, "T_B": 0.15, "T_C": 0.6, "T_D": 2}
_SITE = {"m": 100, "phi": 1, "spectrum": "type_1_c", "a_g": 0.25 * GRAVITY}

MODEL = Model(
    name="target_displacement",
    summary="Target roof displacement from an idealised pushover curve, by five methods",
    description="""\
For a capacity curve from any program. Divide its base shear and its roof displacement by Gamma, idealise it, and
give the yield point as `F_y` and `d_y`. `shear_building` does all of that for its own curve.

The spectrum is elastic, at 5 % damping. N2 ignores `b` and assumes no loss of strength; for a fully infilled frame
use `target_n2_infilled`. Where a method has several solutions, the first is given. The formulas of EN 1998-1,
ATC-40 and FEMA 440 were not checked against their texts, nor Dolšek and Fajfar's against their paper.""",
    citations=(
        DAMPING_REVIEW,
        STANDARD,
        "P. Fajfar, A nonlinear analysis method for performance-based seismic design, Earthquake Spectra 16(3), 2000",
    ),
    function=target_displacement,
    inputs=(
        MASSES,
        Input("phi", "", "Displacement shape", plausible=Range(1e-4, 1e4), per="floor"),
        Input(
            "F_y",
            "N",
            "Yield force F_y* of the equivalent oscillator",
            plausible=Range(2e3, 1e9),
            any_size_with_unit=True,
        ),
        Input("d_y", "mm", "Its yield displacement d_y*", plausible=Range(0.5, 2e3), any_size_with_unit=True),
        Input("b", "", "Its hardening ratio", plausible=Range(0, 0.5), bounds=Range(0, 1), default=0.0),
        Input(
            "mu_s",
            "",
            "Ductility at which an infilled frame loses strength",
            plausible=Range(1, 2.5),
            bounds=Range(1, 2.5),
        ),
        Input("r_residual", "", "Share of its strength that remains", plausible=Range(0.25, 1), bounds=Range(0.25, 1)),
        SITE_FACTOR,
        *SPECTRUM_INPUTS,
    ),
    options=(SPECTRUM, BEHAVIOUR),
    outputs=(
        *TARGETS,
        *only(
            "with a code spectrum",
            Output("target_n2_infilled", "mm", "The same by N2 for infilled frames, after Dolšek and Fajfar (2004)"),
            Output("strength_ratio", "", "q_u, the elastic force over the yield force"),
        ),
        *EQUIVALENT,
    ),
    cautions=(
        *spectrum_cautions(*(output.name for output in TARGETS), "target_n2_infilled", "strength_ratio"),
        LINEARISATION_PERIOD,
    ),
    checks=(
        Check(
            "Fajfar's four-storey frame at 0.6 g, by a separate calculation",
            _FAJFAR | _CUSTOM | {"a_g": 0.6 * GRAVITY},
            {
                "target_n2": 237.33,
                "equivalent_mass": 217.44,
                "participation_factor": 1.336,
                "equivalent_period": 0.7943,
            },
            tolerance=1e-3,
        ),
        Check(
            "An oscillator of 0.5 s that yields at 0.4 g, by a separate calculation",
            _SITE | {"a_g": 2943, "F_y": 392.4e3, "d_y": 24.849, "a_site": 60, "behaviour": "b"},
            {"target_linearisation": 66.48, "target_coefficient": 58.10},
            tolerance=1e-3,
        ),
        Check(
            "An infilled frame of 0.3 s with a strength ratio of 2 and a ductility of 5.223, by a separate calculation",
            _SITE | {"a_g": 2000, "F_y": 287.5e3, "d_y": 6.5542, "mu_s": 1.5, "r_residual": 0.6},
            {"target_n2_infilled": 5.223 * 6.5542, "strength_ratio": 2},
            tolerance=1e-3,
        ),
    ),
)
