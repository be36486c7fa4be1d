"""A limit state as a system: it fails if all the branches of any one cut set do.

A search that follows a `min` or `max` sees only the argument that governs where it stands, and stalls at a
corner. A branch is the limit state with some of these switches held at one argument each.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fractile_inference._graph import Apply, Column, Graph, ModelOutput, Node

MAX_CUT_SETS, MAX_MEMBERS = 256, 32
_MAX_SPLITS = 256

Branch = tuple[tuple[int, int], ...]
"""The switches that are held, and the argument of each."""


class Switch(NamedTuple):
    node: int
    arguments: tuple[int, ...]
    """Nodes of the original graph; none for a model's output."""
    modes: tuple[str, ...]
    slots: range
    """The columns that are added to its arguments."""
    off: float
    """What takes an argument out of the running."""


class Switched(NamedTuple):
    original: Graph
    original_root: int
    graph: Graph
    root: int
    switches: tuple[Switch, ...]
    width: int
    """The number of columns, those of the original first."""

    def row(self, branch: Branch) -> NDArray[Any]:
        row = np.zeros(self.width)
        for index, argument in branch:
            switch = self.switches[index]
            row[switch.slots] = switch.off
            row[switch.slots[argument]] = 0
        return row

    def open_switches(self, branch: Branch) -> list[int]:
        """Those that still have a say in the branch, outermost first."""
        held = {self.switches[index].node: self.switches[index].arguments[k : k + 1] for index, k in branch}
        live = {self.original_root}
        for index in range(self.original_root, -1, -1):
            if index in live:
                live.update(held.get(index) or self.original.nodes[index].args)
        return [i for i, switch in enumerate(self.switches) if switch.node in live - held.keys()][::-1]


@lru_cache(maxsize=64)
def with_switches(graph: Graph, root: int, width: int) -> Switched:
    """Which branch is taken becomes a run-time argument, so that one program serves them all."""
    nodes: list[Node] = []
    moved: dict[int, int] = {}
    switches = []

    def add(node: Node) -> int:
        nodes.append(node)
        return len(nodes) - 1

    least_of = {output.name: output.least_of for output in graph.model.outputs} if graph.model else {}
    for index in graph.ancestors([root]):
        old = graph.nodes[index]
        node: Node = replace(old, args=tuple(moved[arg] for arg in old.args))  # type: ignore[arg-type]
        modes = least_of.get(node.name, {}) if isinstance(node, ModelOutput) else {}
        if modes:
            node = Apply("min", tuple(add(ModelOutput(name, node.args)) for name in modes.values()))
        if isinstance(node, Apply) and node.operation in ("min", "max") and graph.varies[index]:
            slots = range(width, width := width + len(node.args))
            off = math.inf if node.operation == "min" else -math.inf
            switches.append(Switch(index, () if modes else old.args, tuple(modes), slots, off))
            offset = (add(Apply("+", (arg, add(Column(slot))))) for arg, slot in zip(node.args, slots, strict=True))
            node = Apply(node.operation, tuple(offset))
        moved[index] = add(node)
    return Switched(graph, root, replace(graph, nodes=tuple(nodes)), moved[root], tuple(switches), width)


def cut_sets(switched: Switched, probe: Callable[[Sequence[Branch]], NDArray[Any]]) -> list[tuple[Branch, ...]]:
    """`probe` gives the value of each branch at a few points.

    Whether a switch joins its arguments in series or in parallel depends on the signs of all that lies
    between it and the root, so it is read off those values. One that does neither is left alone.
    """
    splits = itertools.count()

    def split(branch: Branch) -> list[tuple[Branch, ...]]:
        for index in switched.open_switches(branch):
            if next(splits) >= _MAX_SPLITS:
                break
            parts = [(*branch, (index, k)) for k in range(len(switched.switches[index].slots))]
            values = probe([branch, *parts])
            values = values[:, ~np.isnan(values).any(axis=0)]
            if (values[0] == values[1:].min(axis=0)).all():
                found = [cut for part in parts for cut in split(part)]
            elif (values[0] == values[1:].max(axis=0)).all():
                products = itertools.product(*map(split, parts))
                found = [sum(cuts, ()) for cuts in itertools.islice(products, MAX_CUT_SETS + 1)]
            else:
                continue
            if len(found) <= MAX_CUT_SETS and max(map(len, found)) <= MAX_MEMBERS:
                return found
            break
        return [(branch,)]

    return split(())
