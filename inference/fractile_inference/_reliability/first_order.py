"""Design points, and the probabilities of FORM and SORM, for many cases at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtr, ndtri

from fractile_inference._engine.bits import words
from fractile_inference._reliability.branches import Branch, cut_sets
from fractile_inference._reliability.limit_state import Floats, LimitState
from fractile_inference._reliability.multinormal import intersection, union
from fractile_inference._reliability.search import TOLERANCE, search

Indices = NDArray[np.intp]

_SEARCHES, _FEWEST_STARTS, _MOST_STARTS = 64, 4, 32
_ANCHORS = 9
_SAME_POINT = 0.05
_PROBES = 8
_BLOCK_VALUES = 2**21


class Points(NamedTuple):
    """Arrays by case and then by point, likeliest first. A point that a case lacks has no chance."""

    u: Floats
    chance: Floats
    """Of the region behind the point."""
    normal: Floats
    """Of the plane that stands for that region."""
    cut: Indices
    multipliers: Floats


@dataclass(frozen=True)
class Side:
    """The cases whose median point is safe (`sign` 1), or those where it fails (-1).

    There the search is for the nearest safe point, and the chances are those of survival.
    """

    sign: int
    members: Indices
    cuts: Sequence[tuple[Branch, ...]]
    points: Points
    settled: NDArray[np.bool_]
    """Whether a case has a design point, and no sign of a nearer one."""
    curvatures: Floats | None


@dataclass(frozen=True)
class FirstOrder:
    """By case."""

    beta: Floats
    """NaN if there is no design point."""
    settled: NDArray[np.bool_]
    too_curved: NDArray[np.bool_]
    at_median: Floats
    sides: Sequence[Side]

    def of(self, case: int) -> tuple[Side, int] | None:
        """The side that holds a case, and its place there."""
        for side in self.sides:
            if (places := np.flatnonzero(side.members == case)).size:
                return side, int(places[0])
        return None

    def centres(self, case: int, size: int) -> Floats:
        """The design points of a case, as rows of `size` numbers; none if its median point fails."""
        if (found := self.of(case)) is None or found[0].sign < 0:
            return np.empty((0, size))
        points: Floats = found[0].points.u[found[1], found[0].points.chance[found[1]] > 0]
        return points


def first_order(limit: LimitState, cases: Floats, hints: Floats | None = None, curved: bool = False) -> FirstOrder:
    """`hints` are further points to start from. `curved` asks for SORM."""
    rows, size = limit.padded(cases), len(limit.variables)
    beta, sides = np.full(len(rows), np.nan), list[Side]()
    settled, too_curved = np.zeros((2, len(rows)), bool)
    if not limit.has_slopes:
        return FirstOrder(beta, settled, too_curved, np.ones(len(rows)), sides)
    at_median = limit.slopes(np.zeros((len(rows), size)), rows)[0]
    for sign, chosen in [(1, ~(at_median < 0)), (-1, at_median < 0)]:
        if not size or not chosen.any():
            continue
        members = np.flatnonzero(chosen)[np.argsort(at_median[chosen], kind="stable")]
        system = _System(limit, sign, rows[members])
        points, settled[members] = system.design_points(hints)
        chance, curvatures = points.chance, None
        if curved:
            curvatures = system.curvatures(points)
            chance, too_curved[members] = _second_order(points, curvatures)
        total = union(points.normal, chance)
        beta[members] = np.where(total > 0, -sign * ndtri(total), np.nan)
        sides.append(Side(sign, members, system.cuts, points._replace(chance=chance), settled[members], curvatures))
    return FirstOrder(beta, settled, too_curved, at_median, sides)


@lru_cache(maxsize=16)
def _starts(size: int) -> Floats:
    """One next to the median point, and opposite pairs around it.

    None is on a line of symmetry, which could lead to a saddle. They do not depend on the study's seed.
    """
    directions = ndtri((words(_MOST_STARTS * size, "starts").reshape(_MOST_STARTS, size) + 0.5) / 2**32)
    directions[2::2] = -directions[1:-1:2]
    radii = np.array([0.1, *np.resize([3.0, 3.0, 5.0, 5.0, 1.5, 1.5], _MOST_STARTS - 1)])
    starts: Floats = directions * (radii / np.linalg.norm(directions, axis=1))[:, None]
    return starts


class _System:
    def __init__(self, limit: LimitState, sign: int, rows: Floats) -> None:
        self.limit, self.sign, self.rows = limit, sign, rows
        self.starts = _starts(len(limit.variables))
        self.cuts = cut_sets(limit.switched, self._probe)
        # A shorter cut set repeats its last member.
        width = max(map(len, self.cuts))
        self.branches = np.array([limit.rows(cut + cut[-1:] * (width - len(cut))) for cut in self.cuts])

    def _probe(self, branches: Sequence[Branch]) -> Floats:
        rows = self.rows[len(self.rows) // 2] + self.limit.rows(branches).repeat(_PROBES, 0)
        values = self.limit.slopes(np.tile(self.starts[:_PROBES], (len(branches), 1)), rows)[0]
        return self.sign * values.reshape(-1, _PROBES)

    def design_points(self, hints: Floats | None) -> tuple[Points, NDArray[np.bool_]]:
        """A few anchors are searched from every start, and each other case from the points of the two around it."""
        count, cuts = len(self.rows), len(self.cuts)
        starts = self.starts[: np.clip(_SEARCHES // cuts, _FEWEST_STARTS, _MOST_STARTS)]
        if hints is not None:
            starts = np.vstack([starts, hints[: len(starts)]])
        anchors = np.unique(np.linspace(0, count - 1, _ANCHORS).round().astype(int))
        cut = np.tile(np.arange(cuts).repeat(len(starts)), (len(anchors), 1))
        points, settled = self._follow(anchors, cut, np.tile(starts, (len(anchors), cuts, 1)))
        if count == len(anchors):
            return points, settled
        # Both, because a new point may have overtaken those of the nearer one.
        after = np.searchsorted(anchors, np.arange(count)).clip(1)
        known = points.chance > 0
        starts = np.where(known[..., None], points.u, 0) + self.starts[0]  # a search that starts on a saddle stays
        # A cut set that has no point at an anchor may have one nearby, so it starts afresh.
        lost = np.flatnonzero(~((points.cut[..., None] == np.arange(cuts)) & known[..., None]).any(axis=1).all(axis=0))
        cut = np.hstack([points.cut[:-1], points.cut[1:], np.tile(lost, (len(anchors) - 1, 1))])
        starts = np.hstack([starts[:-1], starts[1:], np.tile(self.starts[0], (len(anchors) - 1, len(lost), 1))])
        block = max(_BLOCK_VALUES // (cut.shape[1] * max(cut.shape[1], self.branches[0].size, starts[0].size)), 1)
        blocks = np.split(np.arange(count), range(block, count, block))
        parts = [self._follow(cases, cut[after[cases] - 1], starts[after[cases] - 1], trim=False) for cases in blocks]
        whole = Points(*map(np.concatenate, zip(*(part for part, _ in parts), strict=True)))
        sound = settled | ~known[:, 0]
        return whole, np.concatenate([part for _, part in parts]) & sound[after - 1] & sound[after]

    def _functions(self, rows: Floats, u: Floats, lanes: Indices) -> tuple[Floats, Floats]:
        width = rows.shape[1]
        values, gradients = self.limit.slopes(u.repeat(width, 0), rows[lanes].reshape(len(u) * width, -1))
        if (zero := values == 0).any():  # a flat zero, as of max(g, 0), is failure throughout and not its edge
            values = np.where(zero & ~gradients.any(axis=1), -1.0, values)
        return self.sign * values.reshape(-1, width), self.sign * gradients.reshape(len(u), width, -1)

    def _follow(
        self, cases: Indices, cut: Indices, starts: Floats, trim: bool = True
    ) -> tuple[Points, NDArray[np.bool_]]:
        shape, size = cut.shape, starts.shape[-1]
        own = self.rows[cases].repeat(shape[1], 0)
        rows = own[:, None] + self.branches[cut.ravel()]
        watch = partial(self.limit.engine.watch, int(cases[0]), len(self.rows))
        found = search(partial(self._functions, rows), starts.reshape(-1, size), watch)
        distance = np.where(found.converged, np.linalg.norm(found.u, axis=1), np.inf).reshape(shape)
        u = found.u.reshape(*shape, size)

        order = np.argsort(distance, axis=1, kind="stable")
        lanes = order + shape[1] * np.arange(shape[0])[:, None]
        u, distance = found.u[lanes], distance.ravel()[lanes]
        squares = np.einsum("cpi,cpi->cp", u, u)
        close = squares[:, :, None] + squares[:, None] - 2 * u @ u.swapaxes(1, 2) < _SAME_POINT**2
        kept = lanes[np.isfinite(distance) & ~(close & np.tri(shape[1], k=-1, dtype=bool)).any(axis=2)]
        if len(kept) and self.limit.switched.switches:
            # The cut sets were read off a few points only: the whole limit state must fail there too.
            values, gradients = self.limit.slopes(found.u[kept], own[kept])
            kept = kept[self.sign * values <= 10 * TOLERANCE * np.linalg.norm(gradients, axis=1)]

        chance, normal = np.zeros(cut.size), found.normals[:, 0].copy()
        if rows.shape[1] == 1:
            chance[kept] = ndtr(-found.offsets[kept, 0])
        elif len(kept):
            first = np.argsort(-found.offsets[kept], axis=1)
            planes = found.normals[kept[:, None], first]
            chance[kept] = intersection(planes, found.offsets[kept[:, None], first])
            length = np.linalg.norm(found.u[kept], axis=1)[:, None]
            normal[kept] = np.where(length > 0, -found.u[kept] / np.maximum(length, 1e-300), planes[:, 0])
        lanes = np.argsort(-chance.reshape(shape), axis=1, kind="stable") + shape[1] * np.arange(shape[0])[:, None]
        lanes = lanes[:, : max((chance[lanes] > 0).sum(axis=1).max(), 1) if trim else None]
        points = Points(found.u[lanes], chance[lanes], normal[lanes], cut.ravel()[lanes], found.multipliers[lanes])
        least = np.where(points.chance > 0, np.linalg.norm(points.u, axis=2), np.inf).min(axis=1)
        return points, np.isfinite(least) & (found.nearest_failure.reshape(shape).min(axis=1) > least - 0.01)

    def curvatures(self, points: Points) -> Floats:
        """The principal ones, positive where the surface bends away from the origin. A corner is given none."""
        size = points.u.shape[-1]
        found = np.zeros((*points.chance.shape, size - 1))
        smooth = (points.chance > 1e-6 * points.chance[:, :1]) & ((points.multipliers > 0).sum(axis=2) <= 1)
        pairs = np.argwhere(smooth)
        for start in range(0, len(pairs), block := max(_BLOCK_VALUES // size**2, 1)):
            self.limit.engine.watch(start, len(pairs))
            case, point = pairs[start : start + block].T
            member = points.multipliers[case, point].argmax(axis=1)
            u, rows = points.u[case, point], self.rows[case] + self.branches[points.cut[case, point], member]
            gradients = self.limit.slopes(u, rows)[1]
            tangents = np.linalg.qr(gradients[..., None], mode="complete").Q[..., 1:]
            bends = tangents.swapaxes(1, 2) @ self.limit.hessians(u, rows) @ tangents
            bends *= self.sign / np.linalg.norm(gradients, axis=1)[:, None, None]
            finite = np.isfinite(bends).all(axis=(1, 2))
            found[case, point] = np.nan
            found[case[finite], point[finite]] = np.linalg.eigvalsh(bends[finite])
        return found


def _second_order(points: Points, curvatures: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """Hohenbichler and Rackwitz's form of Breitung's formula, and the cases in which it breaks down."""
    beta = np.linalg.norm(points.u, axis=2)
    hazard = np.exp(-(beta**2) / 2 - log_ndtr(-beta)) / np.sqrt(2 * np.pi)
    factors = 1 + hazard[..., None] * curvatures
    holds = (factors > 0).all(axis=2)
    chance = points.chance * np.exp(-np.log(np.where(holds[..., None], factors, 1)).sum(axis=2) / 2)
    holds &= chance < 1
    matters = points.chance > 1e-3 * points.chance[:, :1]
    return np.where(holds, chance, points.chance), (matters & ~holds).any(axis=1)
