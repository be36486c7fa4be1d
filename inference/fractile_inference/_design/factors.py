"""The partial factors that a design point implies."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from fractile_inference._distribution.analysis import Request, distribution
from fractile_inference._graph import Random
from fractile_inference._problem import Output
from fractile_inference._reliability.limit_state import LimitState
from fractile_inference._reliability.marginals import quantiles
from fractile_inference._reliability.points import DesignPoint

_RESISTANCE, _ACTION = 0.05, 0.95
_SAMPLES = 2**17


class DesignValue(NamedTuple):
    value: float
    alpha: float
    characteristic: float
    probability: float
    partial_factor: float | None
    design_point: int


def design_values(
    limit: LimitState, points: Sequence[DesignPoint], stated: Mapping[str, float]
) -> dict[str, DesignValue]:
    """Each at the point where it weighs most, as a strength has no design value in a mode that it is not part of.

    `stated` holds the probabilities of some characteristic values.
    """
    problem = limit.problem
    places = {name: int(np.argmax([p.share * p.alphas[name] ** 2 for p in points])) for name in points[0].alphas}
    probabilities, characteristics, mixed = {}, {}, []
    for name, place in places.items():
        alpha, parameters = points[place].alphas[name], points[place].parameters[name]
        node = problem.graph.nodes[problem.names[name]]
        assert isinstance(node, Random)
        usual = parameters.get("probability", _RESISTANCE if alpha >= 0 else _ACTION)
        probabilities[name] = stated.get(name, usual)
        if any(problem.graph.varies[arg] for arg in node.args):
            mixed.append(Output(name, problem.names[name]))
        else:
            own, score = np.array([list(parameters.values())]), ndtri(np.array([[probabilities[name]]]))
            characteristics[name] = quantiles(node.family, node.parameters, own, score).item()
    if mixed:
        # The fractile of a variable with random parameters includes their scatter.
        wanted = sorted({probabilities[output.name] for output in mixed})
        answer = distribution(replace(problem, outputs=tuple(mixed)), Request(wanted, "sobol", _SAMPLES), limit.engine)
        for name, summary in answer.outputs.items():
            characteristics[name] = summary.fractiles[wanted.index(probabilities[name])].value

    found = {}
    for name, place in places.items():
        value, alpha = points[place].values[name], points[place].alphas[name]
        characteristic, factor = characteristics[name], None
        if value > 0 and characteristic > 0 and alpha:
            factor = characteristic / value if alpha > 0 else value / characteristic
        found[name] = DesignValue(value, alpha, characteristic, probabilities[name], factor, place)
    return found
