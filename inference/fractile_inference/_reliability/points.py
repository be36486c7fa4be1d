"""Design points in the study's own terms, and what each variable does to beta there."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from fractile_inference._graph import Apply, ModelOutput, Random
from fractile_inference._problem import POSTERIOR_AXIS
from fractile_inference._reliability.branches import Branch
from fractile_inference._reliability.first_order import FirstOrder, Points, Side
from fractile_inference._reliability.limit_state import MAX_POINTS, Floats, LimitState
from fractile_inference._reliability.marginals import shifts
from fractile_inference._reliability.multinormal import union

_LEAST_SHARE = 1e-4


class DesignPoint(NamedTuple):
    beta: float
    share: float
    mode: str
    residual: float
    values: Mapping[str, float]
    scores: Mapping[str, float]
    alphas: Mapping[str, float]
    parameters: Mapping[str, Mapping[str, float]]
    """Of each random variable's distribution."""


class Influence(NamedTuple):
    importance: float
    dbeta_dmean: float | None = None
    dbeta_dstd: float | None = None
    std: float | None = None


def describe(
    limit: LimitState, form: FirstOrder, dilution: float | None = None
) -> tuple[list[DesignPoint], dict[str, Influence]]:
    """Of a single case. With a posterior, `dilution` is the slope of the predictive beta by this case's."""
    if (found := form.of(0)) is None or not found[0].points.chance[0].any():
        return [], {}
    side, problem = found[0], limit.problem
    shares = side.points.chance[0] / side.points.chance[0].sum()
    kept = [k for k in np.argsort(-shares, kind="stable")[:MAX_POINTS] if shares[k] > _LEAST_SHARE]
    points, shares = Points(*(array[0, kept] for array in side.points)), shares[kept]

    random = {problem.axes[n.axis]: n for i in limit.variables if isinstance(n := problem.graph.nodes[i], Random)}
    named, root = _named(limit), problem.outputs[0].node
    values = limit.values({root, *named.values(), *(arg for node in random.values() for arg in node.args)}, points.u)
    scores, slopes = limit.scores(points.u), _slopes(limit, side, points)
    scale = 1.0 if dilution is None else dilution
    alphas = scale * slopes / np.linalg.norm(slopes, axis=1, keepdims=True)
    described = [
        DesignPoint(
            side.sign * float(np.linalg.norm(points.u[k])),
            float(shares[k]),
            _mode(limit, named, side.cuts[points.cut[k]], points.multipliers[k]),
            float(values[root][k]),
            {name: float(values[node][k]) for name, node in named.items()},
            dict(zip(random, scores[k].tolist(), strict=True)),
            dict(zip(random, alphas[k].tolist(), strict=True)),
            {
                name: {key: float(values[arg][k]) for key, arg in zip(node.parameters, node.args, strict=True)}
                for name, node in random.items()
            },
        )
        for k in range(len(kept))
    ]

    moves = _moves(list(random.values()), values, scores)
    pulls = scale * _pulls(points)[:, None, None] * slopes[..., None]
    derivatives = np.where(pulls == 0, 0, pulls * moves[..., :2]).sum(axis=0)
    influences = {}
    for axis, name in enumerate(random):
        more = np.append(derivatives[axis], moves[0, axis, 2])
        importance = float(shares @ alphas[:, axis] ** 2 / shares.sum())
        influences[name] = Influence(importance, *(more.tolist() if np.isfinite(more).all() else ()))
    if dilution is not None:
        influences[POSTERIOR_AXIS] = Influence(1 - dilution**2)
    return described, influences


def _moves(variables: Sequence[Random], values: Mapping[int, Floats], scores: Floats) -> Floats:
    """The `shifts` by point and variable. Variables of one form are taken together."""
    found = np.empty((*scores.shape, 3))
    for form in {(node.family, node.parameters) for node in variables}:
        axes = [axis for axis, node in enumerate(variables) if (node.family, node.parameters) == form]
        parameters = np.vstack([np.column_stack([values[arg] for arg in variables[axis].args]) for axis in axes])
        found[:, axes] = shifts(*form, parameters, scores[:, axes].T.ravel()).reshape(len(axes), -1, 3).swapaxes(0, 1)
    return found


def _named(limit: LimitState) -> dict[str, int]:
    """What varies behind the limit state, and has a name."""
    graph = limit.problem.graph
    behind = {index for index in graph.ancestors([limit.problem.outputs[0].node]) if graph.varies[index]}
    nodes = ((index, graph.nodes[index]) for index in sorted(behind))
    outputs = {node.name: index for index, node in nodes if isinstance(node, ModelOutput) and node.entry is None}
    return outputs | {name: index for name, index in limit.problem.names.items() if index in behind}


def _slopes(limit: LimitState, side: Side, points: Points) -> Floats:
    """Of each point's beta, by a shift of each normal score. At a corner, every branch that meets there counts."""
    members = [(k, branch) for k, cut in enumerate(points.cut) for branch in side.cuts[cut]]
    owners = np.array([k for k, _ in members])
    rows = limit.padded(limit.cases) + limit.rows([branch for _, branch in members])
    gradients = limit.slopes(points.u[owners], rows, of_scores=True)[1]
    lengths = np.linalg.norm(gradients if limit.mixing is None else gradients @ limit.mixing, axis=1)
    slopes = np.zeros_like(points.u)
    for k, u in enumerate(points.u):
        own, distance = np.flatnonzero(owners == k), np.linalg.norm(u)
        weights = points.multipliers[k, : len(own)] / distance if distance else np.eye(len(own))[0]
        if not weights.any():
            weights = np.eye(len(own))[0]
        own, weights = own[weights > 0], weights[weights > 0]
        slopes[k] = weights / lengths[own] @ gradients[own]
    return slopes


def _pulls(points: Points) -> Floats:
    """The derivative of the system's beta by that of each point."""
    count, step = len(points.u), 1e-4
    if count == 1:
        return np.ones(1)
    betas = -ndtri(points.chance) + step * np.eye(count + 1, count, k=-1)
    system = -ndtri(union(np.tile(points.normal, (count + 1, 1, 1)), ndtr(-betas), ordered=True))
    pulls: Floats = (system[1:] - system[0]) / step
    return pulls


def _mode(limit: LimitState, named: Mapping[str, int], cut: tuple[Branch, ...], multipliers: Floats) -> str:
    names = {index: name for name, index in named.items()}

    def word(index: int, k: int) -> str:
        switch = limit.switched.switches[index]
        if switch.modes:
            return switch.modes[k]
        node = limit.problem.graph.nodes[switch.node]
        assert isinstance(node, Apply)
        return names.get(switch.arguments[k], f"argument {k + 1} of {node.operation}")

    active = [branch for branch, multiplier in zip(cut, multipliers, strict=False) if multiplier > 0] or cut[:1]
    return " and ".join(", ".join(word(*held) for held in branch) for branch in active)
