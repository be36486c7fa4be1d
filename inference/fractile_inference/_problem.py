"""A checked problem: a graph with its numbers, and the names that results are reported under."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import jax
import numpy as np
from jax import Array
from numpy.typing import NDArray

from fractile_inference._engine.programs import on_host, program
from fractile_inference._graph import Constant, Graph, ModelInput, Numbers, Random
from fractile_kernels import Caution

POSTERIOR_AXIS = "(posterior)"
BATCH = 256
"""Points and rows are evaluated this many at a time, so that one program serves any number of them."""


class Finding(NamedTuple):
    """What a careful engineer should know about a result."""

    code: str
    message: str
    advice: str
    unreliable: bool = False


@dataclass(frozen=True)
class Output:
    name: str
    node: int
    modes: tuple[tuple[str, int], ...] = ()
    """If it is the least of several failure modes: their names and nodes."""
    cautions: tuple[tuple[Caution, int], ...] = ()
    """Those of the model that concern it, and the nodes that say whether they apply."""
    infinite_when: str = ""

    @property
    def nodes(self) -> tuple[int, ...]:
        return self.node, *(node for _, node in self.modes + self.cautions)


@dataclass(frozen=True)
class Problem:
    graph: Graph
    numbers: Numbers
    axes: tuple[str, ...]
    """The random variable on each axis of u."""
    dimension: int
    """How many axes the outputs need. They come first; the others are only checked."""
    outputs: tuple[Output, ...]
    names: Mapping[str, int]
    """The node of each variable and column."""
    rows: NDArray[Any]
    """The table, as rows of column slots. Without one there is one empty row."""
    seed: int = 0
    dtype: Any = np.float64
    row_numbers: Sequence[int] = (1,)
    """What messages call each row."""

    @property
    def central(self) -> Numbers:
        """The numbers with each parameter of the posterior at its median."""
        draws = self.numbers.draws
        return self.numbers if draws is None else self.numbers._replace(draws=np.median(draws, axis=0)[None])

    def guards(self, roots: Iterable[int]) -> dict[int, str]:
        """The nodes behind the roots that can be impossible, with words for when they are."""
        found = {}
        for index in self.graph.ancestors(roots):
            node = self.graph.nodes[index]
            if isinstance(node, ModelInput) and self.graph.varies[index] and self.graph.at_risk(index):
                found[index] = f"{node.input.name} was impossible"
            elif isinstance(node, Random) and any(self.graph.varies[arg] for arg in node.args):
                found[index] = f"a parameter of {self.axes[node.axis]} was impossible"
        return found

    def probe(self, u: NDArray[Any] | None = None) -> dict[int, NDArray[Any]]:
        """The named nodes, outputs, model inputs and parameters, at each point u or else in each row.

        In a row, every random variable is at its median.
        """
        watched = {*self.names.values(), *(node for output in self.outputs for node in output.nodes)}
        for index, node in enumerate(self.graph.nodes):
            if isinstance(node, ModelInput | Random):
                watched |= {index, *node.args}
        rows = self.rows if u is None else self.rows[:1].repeat(len(u), axis=0)
        points = np.zeros((len(rows), len(self.axes))) if u is None else u
        fixed = {i: node for i in watched if isinstance(node := self.graph.nodes[i], Constant)}
        found = {i: np.full(len(rows), self.numbers.constants[node.slot]) for i, node in fixed.items()}
        if computed := tuple(sorted(watched - fixed.keys())):
            compiled, numbers = program(_probe, self.graph, computed), self.central
            values = in_batches(lambda *batch: compiled(numbers, *batch), points.astype(self.dtype), rows)
            found |= dict(zip(computed, values.astype(float).T, strict=True))
        return found


def _probe(graph: Graph, nodes: tuple[int, ...], numbers: Numbers, points: Array, rows: Array) -> Array:
    def at(u: Array, row: Array) -> Array:
        values = graph.evaluate(nodes, numbers, u, row).of
        return jax.numpy.stack([values[node] for node in nodes])

    return jax.vmap(at)(points, rows)


def in_batches(function: Any, *arrays: NDArray[Any], size: int = BATCH) -> Any:
    """`function` over the leading axis, `size` entries at a time. The last entry fills the last batch."""
    count = len(arrays[0])
    parts = [
        on_host(function(*(array[np.minimum(np.arange(start, start + size), count - 1)] for array in arrays)))
        for start in range(0, count, size)
    ]
    return jax.tree.map(lambda *leaves: np.concatenate(leaves)[:count], *parts)
