"""The oscillator with one degree of freedom, and with it the response spectra of a record. Forces are per unit mass."""

from collections.abc import Callable
from math import exp, pi, sin, sqrt
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array, lax

from fractile_kernels._declaration import Caution, Check, Input, Model, Output, Range
from fractile_kernels._dynamics import declarations as shared
from fractile_kernels._dynamics import oscillator
from fractile_kernels._dynamics.declarations import demand
from fractile_kernels._dynamics.history import Integrator, System, Viscosity, history
from fractile_kernels._dynamics.lanes import halvings_for
from fractile_kernels._dynamics.laws import Elastic, Law, yielding
from fractile_kernels._dynamics.motion import GRAVITY, Motion
from fractile_kernels._dynamics.outcome import STEPS_PER_PERIOD, histories, outcome
from fractile_kernels._dynamics.spectra import ACCELERATIONS, DAMPING_RATIO

_KEPT = {
    "peak_acceleration": "accelerations",
    "residual_displacement": "at_rest",
    "hysteretic_energy": "energy",
    **dict.fromkeys(["history_time", "history_displacement", "history_force", "history_acceleration"], "series"),
}
_WEAKEST, _STRENGTHS = 1 / 200, 128


def sdof(
    *,
    T: Array,
    xi: Array,
    a_y: Array | None,
    b: Array,
    n_wen: Array,
    mu_cap: Array,
    b_soft: Array,
    r_residual: Array,
    h: Array,
    collapse_drift: Array,
    mu: Array,
    hysteresis: str,
    p_delta: str,
    substeps: str,
    motion: Motion,
    wanted: frozenset[str],
) -> dict[str, Array]:
    omega, dt, one = 2 * pi / T, motion.dt(T.dtype), jnp.ones(1, T.dtype)
    heavy = p_delta == "included"
    can_collapse = heavy or (hysteresis == "peak_oriented" and a_y is not None)
    kept = {_KEPT[name] for name in wanted & _KEPT.keys()}

    def halvings(per_period: int) -> Array:
        return halvings_for(dt, T / per_period) if substeps == "auto" else jnp.int32(0)

    def nonlinear(a_y: Array | None, kept: set[str], closed_form: bool = True) -> dict[str, Any]:
        if a_y is not None and hysteresis == "bilinear" and closed_form and not heavy and not kept:
            return oscillator.bilinear(omega, xi, a_y, b, motion, halvings(STEPS_PER_PERIOD))
        shape = (x * one for x in (b, n_wen, mu_cap, b_soft, r_residual))
        laws: tuple[Law, ...] = (yielding(hysteresis, omega**2 * one, None if a_y is None else a_y * one, *shape),)
        laws += (Elastic(-GRAVITY / h * one),) if heavy else ()
        limit = collapse_drift * h * one if heavy or hysteresis == "peak_oriented" else None
        system = System(one, laws, None, None, limit)
        viscosity, newmark = Viscosity(2 * xi * omega, 0 * omega), Integrator(one[0] / 4, one[0] / 2)
        return history(system, viscosity, newmark, motion, halvings(STEPS_PER_PERIOD), False, kept)

    def elastic(kept: set[str]) -> dict[str, Any]:
        run = oscillator.linear(omega, xi, motion, halvings(oscillator.READINGS_PER_PERIOD), kept)
        return run | {"at_rest": 0 * run["roof"] * one, "energy": 0 * run["roof"] * one}

    exact = a_y is None and not heavy
    run = elastic(kept) if exact else nonlinear(a_y, kept, "equilibrium_residual" not in wanted)
    demands = {"peak_displacement": run["roof"]}
    if a_y is None:
        demands["pseudo_acceleration"] = omega**2 * run["roof"]
    else:
        demands["ductility"] = omega**2 * run["roof"] / a_y
    demands |= {name: jnp.abs(run[key][0]) for name, key in _KEPT.items() if key in kept - {"series"}}
    step = dt / (1 << halvings(oscillator.READINGS_PER_PERIOD if exact else STEPS_PER_PERIOD))
    toppled = omega**2 * h <= GRAVITY if heavy else False
    results = outcome(run, demands, T, step, exact=exact, can_collapse=can_collapse, toppled=toppled)
    if not can_collapse:
        results["CANNOT_COLLAPSE"] = results["peak_displacement"] > collapse_drift * h
    if "series" in kept:
        series = run["series"]
        seen = {"displacement": series["roof"], "force": series["shears"], "acceleration": series["accelerations"]}
        results |= histories(motion, {f"history_{name}": x.ravel() for name, x in seen.items()}, T.dtype)
    if wanted & {"required_yield_acceleration", "DUCTILITY_STEP"}:
        step = dt / (1 << halvings(STEPS_PER_PERIOD))

        def ductility(a_y: Array) -> Array:
            run = nonlinear(a_y, set())
            return outcome(run, {"mu": omega**2 * run["roof"] / a_y}, T, step)["mu"]

        results["required_yield_acceleration"] = _strength_for(mu, ductility, omega**2 * elastic(set())["roof"])
        results["DUCTILITY_STEP"] = step > T / 19.99
    return results


def _strength_for(mu: Array, ductility: Callable[[Array], Array], a_elastic: Array) -> Array:
    """The highest strength with that ductility. Ductility does not fall steadily with strength, so this scans."""
    high, ratio = 2 * lax.stop_gradient(a_elastic), _WEAKEST / 2
    for _ in range(2):
        strengths = high * ratio ** jnp.linspace(0, 1, _STRENGTHS, dtype=mu.dtype)
        found = jax.vmap(ductility)(strengths)
        first = (~(found < mu)).argmax()  # 0 if none reaches it, and a failed run ends the search
        lost = (first == 0) | jnp.isnan(found[first])
        high, ratio = jnp.where(lost, jnp.nan, strengths[first - 1]), ratio ** (1 / (_STRENGTHS - 1))
    collapses = jnp.isinf(found[first])
    part = (mu - found[first - 1]) / (jnp.where(collapses, 2 * mu, found[first]) - found[first - 1])
    return high * (1 + jnp.where(collapses, 0, part) * (ratio - 1))


_DEMANDS = (
    demand("peak_displacement", "mm", "Peak displacement relative to the ground; Sd if elastic"),
    *shared.only("without a_y", demand("pseudo_acceleration", "mm/s2", "Sa, which is (2 pi / `T`)^2 Sd")),
    *shared.only("with a_y", demand("ductility", "", "Peak displacement over the yield displacement")),
    demand("peak_acceleration", "mm/s2", "Peak absolute acceleration"),
    demand("residual_displacement", "mm", "Size of the displacement left after unloading at the end of the record"),
    demand("hysteretic_energy", "mm2/s2", "Energy that yielding dissipates, per unit mass"),
)
_HISTORIES = (
    shared.TIME,
    Output("history_displacement", "mm", "Displacement at those times", history=True),
    Output("history_force", "mm/s2", "Restoring force over the mass", history=True),
    Output("history_acceleration", "mm/s2", "Absolute acceleration", history=True),
)

# Chopra's examples 5.3 and 5.5 load a mass of 0.2533 on a spring of 10 with a half sine. Here it is a thousand
# times as large, in mm.
_HALF_SINE = Motion.of([-1e4 / 0.2533 * sin(pi * min(i, 6) / 6) for i in range(11)], 0.1)
_SUDDEN = Motion.of([1000.0] * 201, 0.005)

MODEL = Model(
    name="sdof",
    summary="An oscillator under a ground motion: elastic and constant-ductility response spectra",
    description="""\
Without `a_y` the oscillator is elastic, and the solution is exact for a record that is linear between its samples.
With `a_y`, or with P-delta, it is integrated by Newmark's average acceleration. The damping coefficient is
constant, 2 `xi` (2 pi / `T`) per unit mass, and `T` is the period without P-delta. Peaks are those within the record.

For a spectrum, evaluate a table with a column `T`. `required_yield_acceleration` is the constant-ductility spectrum:
the highest strength at which the ductility reaches `mu`, from a scan in steps of 5 % and a finer one within the
step that is found. It is NaN if a two-hundredth of the elastic force does not reach `mu`.""",
    citations=(shared.DAMPING_REVIEW, "A. K. Chopra, Dynamics of Structures, chapters 5 to 7"),
    function=sdof,
    inputs=(
        Input("T", "s", "Natural period", plausible=Range(0.005, 30), bounds=Range(0.001, 1000)),
        DAMPING_RATIO,
        Input(
            "a_y", "mm/s2", "Yield force over mass", plausible=ACCELERATIONS, any_size_with_unit=True, part="yielding"
        ),
        *shared.HYSTERESIS_INPUTS,
        shared.HEIGHT,
        shared.COLLAPSE_DRIFT,
        Input("mu", "", "Target ductility of `required_yield_acceleration`", plausible=Range(1, 30), bounds=Range(1)),
    ),
    options=(shared.HYSTERESIS, shared.P_DELTA, shared.SUBSTEPS),
    outputs=(
        *_DEMANDS,
        Output("required_yield_acceleration", "mm/s2", "The yield force over mass that limits the ductility to `mu`"),
        *shared.RUN_OUTPUTS,
        *_HISTORIES,
    ),
    cautions=(
        *shared.run_cautions(*(output.name for output in _DEMANDS + _HISTORIES), "collapsed"),
        Caution(
            "DUCTILITY_STEP",
            "The time step is more than a twentieth of the period, too long for a constant-ductility spectrum.",
            "Leave the option substeps at auto, or give ground_motions a shorter time_step.",
            affects=("required_yield_acceleration",),
            outside_validity=True,
        ),
    ),
    checks=(
        Check(
            "A sudden, constant acceleration a without damping: the ductility is a_y / (2 (a_y - a))",
            {"T": 0.5, "xi": 0, "a_y": 1200, "mu": 2, "motion": _SUDDEN},
            {"ductility": 3, "required_yield_acceleration": 4000 / 3},
            tolerance=2e-3,
        ),
        Check(
            "Chopra's elastic-plastic oscillator under a half sine",
            {"T": 2 * pi * sqrt(0.02533), "a_y": 7500 / 0.2533, "substeps": "none", "motion": _HALF_SINE},
            {"peak_displacement": 2095.1, "residual_displacement": 2095.1 - 750},
            tolerance=3e-4,
        ),
        Check(
            "A sudden, constant acceleration: the static displacement and its first overshoot",
            {"T": 1, "xi": 0.05, "motion": _SUDDEN},
            {"pseudo_acceleration": 1000 * (1 + exp(-pi * 0.05 / sqrt(1 - 0.05**2)))},
            tolerance=1e-4,
        ),
    ),
)
