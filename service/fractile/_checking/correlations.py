"""A study's correlations: checked, and turned into the mixing of normal scores."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fractile._checking.definitions import Definition
from fractile._errors import BadValueError, Faults, listing, quote, refusal, unknown
from fractile.v1.variable_pb2 import Correlation
from fractile_inference._graph import Random
from fractile_inference._problem import Problem
from fractile_inference._variables import nataf

MAX_CORRELATED = 100

Pairs = Mapping[tuple[str, str], tuple[str, float]]
"""The field and the value of each pair of names."""


def read_pairs(correlations: Sequence[Correlation], definitions: Mapping[str, Definition]) -> Pairs:
    faults, pairs = Faults(), dict[tuple[str, str], tuple[str, float]]()
    random = [name for name, definition in definitions.items() if definition.family]
    for index, correlation in enumerate(correlations):
        with faults.at(field := f"correlations[{index}]"):
            if len(correlation.between) != 2 or len(set(correlation.between)) != 2:
                raise refusal(f"{field}.between", "give two different names, as in between: [E, f]")
            for name in (name for name in correlation.between if name not in random):
                fixed = f"{quote(name)} has no distribution of its own; correlate the random variables behind it"
                raise refusal(f"{field}.between", fixed if name in definitions else unknown("variable", name, random))
            if not correlation.HasField("value") or not -1 <= correlation.value <= 1:
                raise refusal(f"{field}.value", "give a correlation from -1 to 1")
            first, second = sorted(correlation.between)
            if (first, second) in pairs:
                raise BadValueError(f"{pairs[first, second][0]} gives this pair too; keep one")
            pairs[first, second] = field, correlation.value
    faults.raise_any()
    if len(members(pairs)) > MAX_CORRELATED:
        raise refusal("correlations", f"more than the limit of {MAX_CORRELATED} correlated variables; leave some out")
    return pairs


def members(pairs: Pairs) -> list[str]:
    return sorted({name for pair in pairs for name in pair})


def mixing(problem: Problem, pairs: Pairs) -> NDArray[Any]:
    """The Cholesky factor for `members(pairs)`. The problem's own must still be the identity."""
    names, graph = members(pairs), problem.graph
    values = problem.probe(nataf.SCORES[:, None].repeat(len(problem.axes), axis=1), outputs=False)
    faults, expansions = Faults(), {}
    for name in names:
        node = graph.nodes[problem.names[name]]
        assert isinstance(node, Random)
        field = next(field for pair, (field, _) in pairs.items() if name in pair)
        if any(graph.varies[arg] for arg in node.args):
            faults.add(
                field, f"the parameters of {name} vary; correlate variables with fixed parameters, and scale them"
            )
        elif (expansion := nataf.expansion(values[problem.names[name]])) is None:
            faults.add(field, f"{name} has no finite, non-zero variance, and so no Pearson correlation; remove it")
        else:
            expansions[name] = expansion
    faults.raise_any()

    stated, of_scores = np.eye(len(names)), np.eye(len(names))
    for (first, second), (field, value) in pairs.items():
        both, i, j = (expansions[first], expansions[second]), names.index(first), names.index(second)
        least, most = nataf.pearson(*both, -1), nataf.pearson(*both, 1)
        if not least - 1e-6 <= value <= most + 1e-6:
            reach = f"from {np.ceil(least * 1e4) / 1e4:g} to {np.floor(most * 1e4) / 1e4:g}"
            faults.add(f"{field}.value", f"with their distributions, {first} and {second} can only correlate {reach}")
        stated[i, j] = stated[j, i] = value
        of_scores[i, j] = of_scores[j, i] = nataf.score_correlation(*both, value)
    faults.raise_any()
    if (factor := nataf.factor(of_scores)) is not None:
        return factor
    weights = np.linalg.eigh(of_scores).eigenvectors[:, 0]
    culprits = listing(name for name, weight in zip(names, weights, strict=True) if abs(weight) > 0.05)
    reason = "" if nataf.factor(stated) is None else " with these distributions"
    raise refusal(
        "correlations",
        f"those of {culprits} cannot all hold{reason}: the matrix is not positive definite; "
        "weaken them, or state the pairs that are missing, which count as 0",
    )
