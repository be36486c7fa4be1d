"""A building whose floors are rigid masses, joined by a spring in each storey."""

from dataclasses import replace
from math import pi, sin, sqrt
from types import SimpleNamespace
from typing import Any

import jax.numpy as jnp
from jax import Array

from fractile_kernels._declaration import POSITIVE, Caution, Check, Input, Model, Option, Output, Range
from fractile_kernels._dynamics import building_declarations as common
from fractile_kernels._dynamics import declarations as shared
from fractile_kernels._dynamics import target_displacement as target
from fractile_kernels._dynamics.building import Building
from fractile_kernels._dynamics.laws import yielding
from fractile_kernels._dynamics.motion import GRAVITY, Motion
from fractile_kernels._dynamics.pushover import MAX_DUCTILITY, pushover
from fractile_kernels._dynamics.spectra import LONGEST_PERIOD, STANDARD, spectrum_cautions


def shear_building(*, motion: Motion, wanted: frozenset[str], **arguments: Any) -> dict[str, Any]:
    given = SimpleNamespace(motion=motion, wanted=wanted, **arguments)
    shape = given.b, given.n_wen, given.mu_cap, given.b_soft, given.r_residual
    columns = yielding(given.hysteresis, given.k, given.f_y, *shape)
    building = Building(given, columns, softens=given.f_y is not None and given.hysteresis == "peak_oriented")
    results = building.results()
    if given.f_y is not None and wanted & {*_PUSHED, *(caution.code for caution in _PUSHOVER_CAUTIONS)}:
        results |= _pushed(building, given)
    return results


def _pushed(building: Building, given: SimpleNamespace) -> dict[str, Array]:
    m, h, D = given.m, given.h, given.roof_displacement
    if given.pattern == "modal":
        phi = jnp.abs(building.modes.phi[:, 0])
    else:
        phi = jnp.cumsum(h) if given.pattern == "triangular" else jnp.ones_like(m)
    curve = pushover(building.laws, given.f_y / given.k, m * phi)
    m_star, Gamma = target.equivalent_system(m, phi)
    systems = plastic, hardening, _ = curve.idealised(D, m_star, Gamma)
    results = {
        "pushover_shear": curve.shear_at(D),
        "pushover_peak_shear": curve.peak_until(D),
        "pushover_drift_ratios": curve.drifts_at(D) / h,
        "equivalent_mass": m_star,
        "participation_factor": Gamma,
        "equivalent_period": plastic.T,
        "equivalent_yield_force": plastic.a_y * m_star,
        "equivalent_yield_displacement": plastic.d_y,
        "CURVE_ENDS": curve.roof[-1] < D,
    }
    if building.spectrum is None:
        return results
    results |= target.roof_targets(Gamma, systems, building.spectrum, given.behaviour, given.a_site, given.wanted)
    reach = jnp.maximum(D, results["target_n2"])
    results |= {
        "target_drift_ratios": curve.drifts_at(results["target_n2"]) / h,
        "STRENGTH_LOSS": ~(curve.shear_at(reach) >= 0.8 * curve.peak_until(reach)),
        "NO_MECHANISM": (1.05 * Gamma * hardening.d_y > D) & (results["target_n2"] > D),
        "EQUIVALENT_PERIOD_BEYOND_SPECTRUM": plastic.T > LONGEST_PERIOD,
    }
    if building.damper:
        results["TARGET_WITHOUT_DAMPERS"] = (building.damper.force > 0).any()
    return results


_CURVE = (
    Output("pushover_shear", "N", "Base shear of the pushover at `roof_displacement`"),
    Output("pushover_peak_shear", "N", "Largest base shear up to there"),
    Output("pushover_drift_ratios", "", "Drift ratio there", per="storey"),
    Output("equivalent_yield_force", "N", "F_y* of the curve idealised up to there, EN 1998-1 B.3"),
    Output("equivalent_yield_displacement", "mm", "Its d_y*"),
)
_TARGETS = tuple(
    replace(output, only=f"with f_y, and {output.only or 'with a code spectrum'}")
    for output in (*target.TARGETS, Output("target_drift_ratios", "", "Drift ratio at `target_n2`", per="storey"))
)
_PUSHED = common.names(_CURVE, target.EQUIVALENT, _TARGETS)
_PUSHOVER_CAUTIONS = (
    Caution(
        "CURVE_ENDS",
        "roof_displacement lies beyond the end of the pushover curve: a storey has passed a ductility of "
        f"{MAX_DUCTILITY}, or a second storey has reached its strength.",
        "Give a smaller roof_displacement.",
        affects=(*common.names(_CURVE, _TARGETS), "equivalent_period"),
        outside_validity=True,
    ),
    Caution(
        "STRENGTH_LOSS",
        "The building loses more than a fifth of its strength before roof_displacement or the N2 target, "
        "and these methods assume that it loses none.",
        "Use records; or for an infilled frame, target_n2_infilled of the model target_displacement.",
        affects=common.names(_TARGETS),
        outside_validity=True,
    ),
    Caution(
        "NO_MECHANISM",
        "The building has hardly yielded at roof_displacement, so the idealised curve understates its strength.",
        "Give the roof displacement at which the mechanism has formed, such as the target itself.",
        affects=common.names(_TARGETS),
        outside_validity=True,
    ),
    Caution(
        "TARGET_WITHOUT_DAMPERS",
        "The target displacements are for 5 % damping, and leave out the dampers.",
        "Use a time history.",
        affects=common.names(_TARGETS),
    ),
    replace(spectrum_cautions(*common.names(_TARGETS))[0], code="EQUIVALENT_PERIOD_BEYOND_SPECTRUM"),
    target.LINEARISATION_PERIOD,
)

_FIVE = {"m": (45.359,) * 5, "k": 5523.5, "h": 3658}
_TWO = {"m": (70.9, 38.2), "k": 30e3, "f_y": 220e3, "b": 0.02, "h": 3000}
_INFILL = {"f_m": 0.8, "panels": 3, "L": 5000}

MODEL = Model(
    name="shear_building",
    summary="A building with a spring in each storey: modes, spectrum analysis, time history and pushover",
    description="""\
Lists run from the ground up, and one value stands for all storeys. The columns (`k`, and `f_y` if they yield) act in
parallel with whatever else is given: infill, braces, viscous dampers and P-delta. The floors do not rotate. With
flexible beams, take `k` from a measured period, or use `planar_frame`.

The infill strut is that of Todorov and Lazarov. They draw its stress curve in a figure only and print no cyclic
rule: here it follows Crisafulli's envelope and unloads along the secant, which dissipates less than a real panel.
Sliding is not checked. The other storey laws, the pushover and N2 extend the papers. Nothing fractures, twists or
deteriorates with the number of cycles. A building can collapse only with P-delta or `peak_oriented` columns.

The pushover needs `f_y`. Its curve is idealised up to `roof_displacement`, which for the target displacements
should be that of the mechanism. The formulas of EN 1998-1, ATC-40 and FEMA 440 were not checked against
their texts.""",
    citations=(shared.DAMPING_REVIEW, shared.INFILLED_FRAMES, shared.BRACED_FRAMES, STANDARD),
    function=shear_building,
    inputs=(
        shared.MASSES,
        *shared.per_storey(
            common.stiffness("k", "Lateral stiffness of the columns", bounds=POSITIVE),
            common.force("f_y", "Their yield shear", "yielding", POSITIVE),
            shared.HEIGHT,
            *shared.HYSTERESIS_INPUTS,
            common.damping_ratio("xi_frame", "Damping ratio of the columns, for `material` damping"),
        ),
        *common.INPUTS,
        Input(
            "roof_displacement",
            "mm",
            "How far the pushover goes",
            plausible=Range(1, 1e4),
            bounds=Range(0),
            any_size_with_unit=True,
        ),
        target.SITE_FACTOR,
    ),
    options=(
        shared.HYSTERESIS,
        *common.OPTIONS,
        Option(
            "pattern", "The shape that the masses are pushed in", ("modal", "uniform", "triangular"), default="modal"
        ),
        target.BEHAVIOUR,
    ),
    outputs=(*common.OUTPUTS, *shared.only("with f_y", *_CURVE, *target.EQUIVALENT), *_TARGETS, *common.HISTORIES),
    cautions=(
        *common.cautions(*_PUSHED),
        *spectrum_cautions(*common.names(common.SPECTRAL, _TARGETS)),
        *_PUSHOVER_CAUTIONS,
    ),
    checks=(
        Check(
            "Chopra's five equal storeys, whose periods have a closed form",
            _FIVE,
            {"periods": [pi * sqrt(45.359 / 5523.5) / sin((2 * j + 1) * pi / 22) for j in range(5)]},
            tolerance=1e-5,
        ),
        Check(
            "Two storeys with an open ground floor, by a separate calculation",
            _TWO
            | _INFILL
            | {"t_infill": (0, 150), "roof_displacement": 60, "spectrum": "type_1_c", "a_g": 0.25 * GRAVITY},
            {
                "pushover_shear": 251.06e3,
                "participation_factor": 1.0617,
                "equivalent_yield_force": 236.46e3,
                "equivalent_yield_displacement": 14.63,
                "equivalent_period": 0.5004,
                "target_n2": 53.84,
            },
            tolerance=2e-3,
        ),
        Check(
            "One undamped storey under a sudden, constant acceleration a: the ductility is f_y / (2 (f_y - m a))",
            {"m": 100, "k": 1e4, "f_y": 120e3, "h": 3000, "xi": 0, "motion": Motion.of([1000.0] * 201, 0.005)},
            {"max_drift_ratio": 36 / 3000, "hysteretic_energy": 120e3 * 24, "residual_drift_ratios": [24 / 3000]},
            tolerance=2e-3,
        ),
    ),
)
