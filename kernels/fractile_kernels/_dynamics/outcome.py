"""How a time history ended: standing, collapsed or failed."""

from collections.abc import Mapping
from math import pi
from typing import Any

import jax.numpy as jnp
from jax import Array

from fractile_kernels._dynamics.history import FAILED_RESIDUAL
from fractile_kernels._dynamics.motion import Motion

STEPS_PER_PERIOD = 80
"""With these, the average acceleration method lengthens a period by 0.05 %."""
FLAGS = frozenset(
    ["collapsed", "equilibrium_residual", "time_step", "COLLAPSE", "NOT_CONVERGED", "RECORD_ENDS_EARLY"]
) | {"COARSE_STEP", "STEP_TOO_LONG", "CANNOT_COLLAPSE"}


def outcome(
    run: Mapping[str, Any],
    demands: Mapping[str, Array],
    T: Array,
    dt: Array,
    *,
    exact: bool = False,
    can_collapse: bool = False,
    toppled: Array | bool = False,
    unstable: Array | bool = False,
) -> dict[str, Array]:
    """The demands, infinite after a collapse and NaN after a failure, with the `FLAGS`.

    `toppled` is a structure that cannot stand at all, and `unstable` an integration that cannot.
    A model that cannot collapse has no `collapsed`: its zeros would be read as a probability of collapse.
    """
    failed = (~(run["residual"] <= FAILED_RESIDUAL) | unstable) & ~jnp.asarray(toppled)
    collapsed = ((run["standing"] == 0) | toppled) & ~failed
    u, v = run["end"]
    results = {name: jnp.where(failed, jnp.nan, jnp.where(collapsed, jnp.inf, x)) for name, x in demands.items()}
    if can_collapse:
        results["collapsed"] = jnp.where(failed, jnp.nan, collapsed.astype(u.dtype))
    return results | {
        "equilibrium_residual": jnp.where(toppled, 0, run["residual"]),
        "time_step": dt,
        "COLLAPSE": collapsed,
        "NOT_CONVERGED": failed,
        "COARSE_STEP": dt > T / 19.99,
        "STEP_TOO_LONG": (dt > T / 4.999) & (not exact),
        "RECORD_ENDS_EARLY": ~collapsed & ~failed & (u**2 + (v * T / (2 * pi)) ** 2 > (1.02 * run["roof"]) ** 2),
    }


def histories(motion: Motion, series: Mapping[str, Array], dtype: Any) -> dict[str, Array]:
    """The series and their times, with NaN beyond the end of the record."""
    sample = jnp.arange(len(motion.records.accelerations))
    within = sample < jnp.asarray(motion.records.counts)[motion.index]
    series = {"history_time": sample.astype(dtype) * motion.dt(dtype), **series}
    return {name: jnp.where(within, x.T, jnp.nan).T for name, x in series.items()}
