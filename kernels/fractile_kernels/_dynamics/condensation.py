"""The lateral stiffness matrix of a regular plane frame with rigid floors and fixed bases.

Each joint rises and rotates; a floor's joints share one sway. The joints are condensed out floor by floor.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.scipy.linalg import solve_triangular

BRACINGS = ("none", "diagonal", "x", "chevron", "split_k")

_Strain = tuple[Any, dict[int, Any]]
"""A stiffness, and how its strain depends on a storey's displacements."""


class Storey(NamedTuple):
    h: Array
    EI_column: Array
    EA_column: Array
    EI_beam: Array
    EA_brace: Array


def lateral_stiffness(storeys: Storey, L: Array, e: Array, bays: int, bracing: str) -> Array:
    """The braces are pinned, and stand in the end bays. `e` is the length of a split K's link."""
    n, dtype = len(storeys.h), L.dtype
    q = _freedoms(bays, bracing)

    def add_storey(below: Array, storey: tuple[Storey, Array]) -> tuple[Array, None]:
        """`below` is over all sways and the joints of the last floor."""
        members, i = storey
        rows, stiffness = _strains(members, L, e, bays, bracing)
        drift = (jnp.arange(n) == i).astype(dtype) - (jnp.arange(n) == i - 1)
        lower = rows[:, 1 : 1 + q] * (i > 0)
        rows = jnp.hstack([lower, rows[:, :1] * drift, rows[:, 1 + q :]])
        K = jnp.pad(jnp.roll(below, q, axis=(0, 1)), (0, q)) + (rows.T * stiffness) @ rows
        return _without_first(q, K), None

    ground = jnp.diag(jnp.arange(n + q) >= n).astype(dtype)
    top = lax.scan(add_storey, ground, (storeys, jnp.arange(n)))[0]
    return _without_first(q, jnp.roll(top, q, axis=(0, 1)))


def _without_first(count: int, K: Array) -> Array:
    """K_ss - K_sr K_rr^-1 K_rs."""
    half = solve_triangular(jnp.linalg.cholesky(K[:count, :count]), K[:count, count:], lower=True)
    return K[count:, count:] - half.T @ half


def _freedoms(bays: int, bracing: str) -> int:
    """Of one floor's joints."""
    return 2 * (bays + 1 + min(bays, 2) * {"chevron": 1, "split_k": 2}.get(bracing, 0))


def _strains(storey: Storey, L: Array, e: Array, bays: int, bracing: str) -> tuple[Array, Array]:
    """Over the drift, then the rise and the rotation of each joint below, then of each joint above."""
    q, h = _freedoms(bays, bracing), storey.h
    strains: list[_Strain] = []

    def rise(joint: int, above: bool) -> int:
        return 1 + q * above + 2 * joint

    def bending(EI: Array, length: Array, i: int, j: int, chord: dict[int, Any]) -> None:
        """Double and single curvature, between ends whose rotations follow the freedoms i and j."""
        strains.append((3 * EI / length, {i + 1: 1, j + 1: 1} | {k: -2 * x / length for k, x in chord.items()}))
        strains.append((EI / length, {i + 1: 1, j + 1: -1}))

    for line in range(bays + 1):
        foot, head = rise(line, False), rise(line, True)
        bending(storey.EI_column, h, foot, head, {0: -1})
        strains.append((storey.EA_column / h, {head: 1, foot: -1}))
    inner = iter(range(bays + 1, q // 2))
    for left in range(bays):
        right, braced = left + 1, left in (0, bays - 1)
        spans = {"chevron": [L / 2, L / 2], "split_k": [(L - e) / 2, e, (L - e) / 2]}.get(bracing * braced, [L])
        joints = [left, *(next(inner) for _ in spans[1:]), right]
        for (i, j), span in zip(pairwise(rise(joint, True) for joint in joints), spans, strict=True):
            bending(storey.EI_beam, span, i, j, {j: 1, i: -1})
        braces = [(left, joints[1], spans[0]), (right, joints[-2], -spans[-1])] * (braced and bracing != "none")
        if bracing == "diagonal":  # it rises towards the middle of the frame
            braces = braces[:1] if left == 0 else braces[1:]
        for foot, head, run in braces:
            length = jnp.hypot(run, h)
            stretch = {0: run / length, rise(head, True): h / length, rise(foot, False): -h / length}
            strains.append((storey.EA_brace / length, stretch))

    places = np.array([(row, column) for row, (_, strain) in enumerate(strains) for column in strain]).T
    entries = jnp.array([x for _, strain in strains for x in strain.values()], L.dtype)
    rows = jnp.zeros((len(strains), 1 + 2 * q), L.dtype).at[*places].set(entries)
    return rows, jnp.array([stiffness for stiffness, _ in strains])
