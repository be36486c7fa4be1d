"""Where the curves of an incremental dynamic analysis reach a limit (Vamvatsikos and Cornell 2002)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fractile_inference._seismic.hazard import Floats


class Crossings(NamedTuple):
    capacities: Floats
    """Infinite for a curve that never reaches the limit."""
    level: NDArray[np.intp]
    """The index of the first level at which it is reached, or 0."""
    bracketed: NDArray[np.bool_]
    """Whether that run has no demand, so that the capacity is only known to lie in the step before it."""


def first_crossings(levels: Floats, demands: Floats, limits: Floats) -> Crossings:
    """`demands` has the levels on its last axis, and is infinite for a collapse. `limits` has the other axes.

    A curve may turn back, so the first crossing counts. It is interpolated linearly, from (0, 0) if need be.
    A collapse is put in the middle of its step.
    """
    reached = demands >= limits[..., None]
    crosses, level = reached.any(axis=-1), reached.argmax(axis=-1)

    def at(index: NDArray[np.intp]) -> Floats:
        return np.take_along_axis(demands, index[..., None], axis=-1)[..., 0]

    x_0, d_0 = np.where(level > 0, levels[level - 1], 0), np.where(level > 0, at(level - 1), 0)
    bracketed = crosses & np.isinf(at(level))
    with np.errstate(all="ignore"):
        share = np.where(bracketed, 0.5, (limits - d_0) / (at(level) - d_0))
        return Crossings(np.where(crosses, x_0 + share * (levels[level] - x_0), np.inf), level, bracketed)
