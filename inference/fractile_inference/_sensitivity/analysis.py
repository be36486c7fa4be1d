"""Divides the variance of each output among the variables that feed it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fractile_inference._engine.chunks import Engine
from fractile_inference._problem import Finding, Output, Problem
from fractile_inference._sensitivity.estimators import Share
from fractile_inference._sensitivity.findings import from_faults, from_layout, from_statistics, no_scatter
from fractile_inference._sensitivity.points import Layout, axes_behind
from fractile_inference._sensitivity.tally import tally


class Indices(NamedTuple):
    mean: float
    std: float
    first_order: dict[str, Share]
    total: dict[str, Share]
    shapley: dict[str, Share]
    """Empty unless some of the variables are correlated."""
    counts: Counter[str | int]


class Answer(NamedTuple):
    outputs: dict[str, Indices]
    findings: list[Finding]


def layouts(problem: Problem) -> list[Layout]:
    """Outputs of the same variables share their points. Others do not, so that no output changes another's."""
    groups: dict[tuple[int, ...], list[Output]] = {}
    for output in problem.outputs:
        groups.setdefault(axes_behind(problem, [output.node]), []).append(replace(output, modes=()))
    return [Layout(replace(problem, outputs=tuple(outputs)), axes) for axes, outputs in groups.items()]


def evaluations(plan: Sequence[Layout], samples: int) -> int:
    return samples * sum(layout.points_per_sample for layout in plan if layout.names)


def sensitivity(plan: Sequence[Layout], samples: int, engine: Engine) -> Answer:
    answer = Answer({}, [])
    for place, layout in enumerate(plan):
        problem = layout.problem
        if not layout.names:
            values = problem.probe()
            for output in problem.outputs:
                answer.outputs[output.name] = Indices(float(values[output.node][0]), 0.0, {}, {}, {}, Counter())
                answer.findings.append(no_scatter(output))
            continue
        answer.findings.extend(from_layout(layout))
        for output, found in zip(problem.outputs, tally(layout, samples, _part(engine, plan, place)), strict=True):
            with np.errstate(all="ignore"):
                (mean, variance, _), shares = found.sums.moments(), found.sums.shares()
                every = [share for kind in shares for share in kind]
                answer.findings.extend(from_faults(problem, output, found, samples))
                answer.findings.extend(from_statistics(problem, output, found, every, samples))
            first_order, total, shapley = (dict(zip(layout.names, kind, strict=False)) for kind in shares)
            centre, scale, _ = found.pilot
            answer.outputs[output.name] = Indices(
                centre + scale * mean, scale * math.sqrt(variance), first_order, total, shapley, found.counts
            )
    return answer


def _part(engine: Engine, plan: Sequence[Layout], place: int) -> Engine:
    """It reports the progress of one layout as that of the whole plan, in evaluations."""

    def watch(done: int, samples: int) -> None:
        before, own = evaluations(plan[:place], samples), evaluations([plan[place]], done)
        engine.watch(before + own, evaluations(plan, samples))

    return replace(engine, watch=watch)
