"""The points of a pick-and-freeze design: two independent samples, A and B, and mixtures of them.

Points are the variables' own normal scores, already correlated, with a row for each axis. Every mixture has the
joint distribution of the variables, because what is not frozen is drawn given what is: Kucherenko, Tarantola
and Annoni, Estimation of global sensitivity indices for models with dependent variables, CPC 183(4), 2012.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fractile_inference._engine.sampling import REPLICATES, Stream
from fractile_inference._graph import Draw, Random
from fractile_inference._problem import Problem
from fractile_inference._sensitivity import conditioning

Points = NDArray[Any]

_PER_ORDER = 16
"""So many samples of a replicate share an order of the variables, as each order needs a factorisation."""
_UNCORRELATED = 1e-12


def axes_behind(problem: Problem, roots: Sequence[int]) -> tuple[int, ...]:
    """By name, so that neither the way a formula is written nor an unused variable changes a draw."""
    nodes = (problem.graph.nodes[index] for index in problem.graph.ancestors(roots))
    return tuple(sorted({node.axis for node in nodes if isinstance(node, Random | Draw)}, key=problem.axes.__getitem__))


class Layout:
    """The variables that share a variance, and how they are correlated."""

    def __init__(self, problem: Problem, axes: Sequence[int]) -> None:
        self.problem, self.axes = problem, np.array(axes, int)
        self.names = [problem.axes[axis] for axis in axes]
        self.correlation, mixed = np.eye(len(problem.axes)), list(problem.graph.correlated)
        self.correlation[np.ix_(mixed, mixed)] = problem.numbers.mixing @ problem.numbers.mixing.T
        self.linked = self.correlated_among(axes)

    def correlated_among(self, axes: Sequence[int]) -> list[int]:
        return [axis for axis in axes if np.count_nonzero(abs(self.correlation[axis, list(axes)]) > _UNCORRELATED) > 1]

    @property
    def points_per_sample(self) -> int:
        return len(self.axes) + 2 + (len(self.linked) + len(self.axes) - 1 if self.linked else 0)


class Design:
    """The points of each chunk. A mixture is valid until the next is asked for."""

    def __init__(self, layout: Layout, size: int, total: int) -> None:
        problem, axes = layout.problem, layout.axes.tolist()
        self._layout, self._size = layout, size
        # A caution may need variables that the outputs do not. They come last, and so change no other draw.
        needed = axes_behind(problem, [node for output in problem.outputs for _, node in output.cautions])
        self._extra = [axis for axis in needed if axis not in axes]
        # One stream, because two Sobol sequences over the same dimensions are not independent.
        names = [f"{side} {name}" for side in "AB" for name in layout.names] + [problem.axes[i] for i in self._extra]
        self._source = Stream(names, problem.seed, "sensitivity").source(size, problem.dtype, "sobol", total)
        self._mixed = layout.correlated_among(axes + self._extra)
        in_order = np.arange(len(self._mixed))[None]
        self._factor = conditioning.factors(layout.correlation[np.ix_(self._mixed, self._mixed)], in_order)[0]
        self._correlation = layout.correlation[np.ix_(layout.linked, layout.linked)]
        self._residuals = conditioning.residuals(self._correlation)
        if layout.linked:
            stream = Stream(layout.names, problem.seed, "sensitivity orders")
            self._keys = stream.source(size, problem.dtype, "sobol", total)

    def pair(self, start: int) -> tuple[Points, Points]:
        problem, axes = self._layout.problem, self._layout.axes
        normals = np.asarray(self._source(start))
        a, b = np.zeros((2, problem.dimension, self._size), problem.dtype)
        a[axes], b[axes], a[self._extra] = np.split(normals, [len(axes), 2 * len(axes)])
        for points in (a, b):
            points[self._mixed] = np.einsum("si,sn->in", self._factor, points[self._mixed])
        return a, b

    def swaps(self, a: Points, b: Points) -> Iterator[Points]:
        """For each variable: A with that variable from B, and those correlated with it moved along."""
        point, linked = a.copy(), self._layout.linked
        for axis in self._layout.axes:
            if axis in linked:
                point[linked] += self._layout.correlation[linked, axis][:, None] * (b[axis] - a[axis])
            point[axis] = b[axis]
            yield point
            moved = linked if axis in linked else [axis]
            point[moved] = a[moved]

    def redraws(self, a: Points, b: Points) -> Iterator[Points]:
        """For each correlated variable: A with that variable drawn anew, given all the others."""
        point, linked = a.copy(), self._layout.linked
        for axis, step in zip(linked, np.einsum("ij,jn->in", self._residuals, b[linked] - a[linked]), strict=True):
            point[axis] += step
            yield point
            point[axis] = a[axis]

    def path(self, start: int, a: Points, b: Points) -> Iterator[tuple[NDArray[Any], Points]]:
        """From B to A, freezing one more variable at each step in a random order: its place, and the point."""
        axes, linked = self._layout.axes, self._layout.linked
        count, first = self._size // _PER_ORDER, start // _PER_ORDER
        keys = np.asarray(self._keys(first - first % self._size))[:, first % self._size :][:, :count]
        orders = keys.argsort(axis=0, kind="stable")
        is_linked = np.isin(axes, linked)
        gains = conditioning.gains(self._correlation, keys[is_linked].argsort(axis=0, kind="stable").T)
        steps = is_linked[orders].cumsum(axis=0) - 1
        each = np.arange(self._size)
        order_of = each // (_PER_ORDER * REPLICATES) * REPLICATES + each % REPLICATES
        point = b.copy()
        for places, step in zip(orders, steps, strict=True):
            gain = gains[np.arange(count), step] * is_linked[places][:, None]
            frozen = axes[places[order_of]], each
            change = a[frozen] - point[frozen]
            for axis, weights in zip(linked, gain.T, strict=True):
                point[axis] += weights[order_of] * change
            point[frozen] = a[frozen]
            yield places[order_of], point
