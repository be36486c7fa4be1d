"""The parameters that take a value for each row or group of a table."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fractile._calibration.data import Observed
from fractile._checking.scope import Scope
from fractile._checking.values import Nominal
from fractile._errors import listing, quote, refusal, shorten
from fractile._rows import groups
from fractile._units import NONE
from fractile.v1.calibration_pb2 import Observation
from fractile_inference._graph import Column, Graph
from fractile_inference._problem import Finding

MAX_GROUPED = 2000


class Grouped:
    """Observations that give a variable of the same name, by the same column, share its value in each group."""

    def __init__(self) -> None:
        self.units: dict[str, str] = {}
        """By the name under which each is reported, in order."""
        self._known: dict[Hashable, tuple[int, Observed, str, list[float]]] = {}
        self._earlier = 0
        self._continued: set[int] = set()

    def begin_update(self) -> None:
        """The values so far are those of the posterior that is updated."""
        self._earlier = len(self.units)

    def findings(self) -> Iterator[Finding]:
        """A new batch of tests often numbers its specimens anew."""
        if names := [name for entry, name in enumerate(self.units) if entry in self._continued]:
            message = f"The new tests share {listing(names)} with the earlier ones, as their groups are named alike."
            yield Finding("GROUPS_CONTINUED", message, "If they are other specimens or series, give them other names.")

    def add(
        self, given: Observation, path: str, data: Observed, scope: Scope, graph: Graph, nominal: Nominal
    ) -> dict[int, NDArray[Any]]:
        """For the node of each of the observation's random variables: which parameter it is in each row."""
        found: dict[int, NDArray[Any]] = {}
        names = [name for name in scope.axes if name in given.variables]
        for node, name in sorted((scope.terms.node(scope.named[name]), name) for name in names):
            definition, (owner, labels) = scope.definitions[name], _labels(given, name, path, data)
            parameters = np.array([nominal[arg] for arg in graph.nodes[node].args]).T.tolist()
            entries = []
            for label, values in zip(labels, parameters, strict=True):
                if (key := (name, owner, label)) not in self._known:
                    shown = f"{name}[{shorten(label)}]"
                    shown = f"{shown}#{len(self.units)}" if shown in self.units else shown
                    self._known[key] = len(self.units), data, definition.words, values
                    self.units[shown] = (scope.named[name].dimension or NONE).unit
                    if len(self.units) > MAX_GROUPED:
                        remedy = "group the rows with `per:`, or leave their scatter to the likelihood"
                        raise refusal(definition.field, f"more than the limit of {MAX_GROUPED:,} values; {remedy}")
                entry, origin, words, first = self._known[key]
                if origin is not data and (words != definition.words or not np.allclose(values, first, atol=0)):
                    raise refusal(definition.field, f"{origin.label} has the same groups and another prior; rename one")
                if entry < self._earlier:
                    self._continued.add(entry)
                entries.append(entry)
            found[node] = np.array(entries)
            _refuse_changes_within_groups(scope, graph, node, found, definition.field)
        return found


def _labels(given: Observation, name: str, path: str, data: Observed) -> tuple[str, list[str]]:
    """What the groups belong to, and the group of each row."""
    own = given.variables[name].per
    field = f"{path}.variables.{name}.per" if own else f"{path}.per"
    if data.table is None:
        if own:
            raise refusal(field, "applies to a table, not to a summary; remove it")
        return data.label, [path.removeprefix("calibration.")] * 2
    if per := own or given.per:
        return per.casefold(), groups(data.table, per, field)
    return data.identity, [f"row {data.columns.row_number(row)}" for row in range(data.columns.count)]


def _refuse_changes_within_groups(
    scope: Scope, graph: Graph, node: int, entries: Mapping[int, NDArray[Any]], field: str
) -> None:
    _, first, group = np.unique(entries[node], return_index=True, return_inverse=True)
    for index in graph.ancestors([node]):
        source = graph.nodes[index]
        values = scope.terms.columns[source.slot] if isinstance(source, Column) else entries.get(index)
        if values is not None and (differs := values != values[first][group]).any():
            cause = next((quote(name) for name, term in scope.named.items() if term.node == index), "a column")
            where = scope.columns.place(int(differs.argmax()))
            raise refusal(field, f"it has one value per group, but {cause} changes within one ({where}); regroup")
