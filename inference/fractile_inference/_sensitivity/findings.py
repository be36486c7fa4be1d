"""How the indices of an output are to be read, and how far they can be trusted."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fractile_inference._distribution.findings import from_counts
from fractile_inference._graph import Random
from fractile_inference._problem import POSTERIOR_AXIS, Finding, Output, Problem
from fractile_inference._sensitivity.estimators import Share
from fractile_inference._sensitivity.points import Layout
from fractile_inference._sensitivity.tally import Tally

MIN_TRUSTED_SAMPLES = 1024
"""With fewer, the intervals themselves are too often too short."""
MAX_MARGIN = 0.05
"""The half-width of an interval beyond which a ranking means little."""
_HEAVY_KURTOSIS, _MIN_CARRIERS = 20, 400
_MAX_NOISE = 0.01
_MAX_NAMED = 10


def from_layout(layout: Layout) -> Iterator[Finding]:
    problem, graph = layout.problem, layout.problem.graph
    if layout.linked:
        yield Finding(
            "CORRELATED_VARIABLES",
            f"{_some([problem.axes[axis] for axis in layout.linked])} are correlated, so the variance is divided "
            "by Shapley effects, which are valid for correlated variables.",
            "Rank by those. A first-order index includes what a variable shares with its partners, and a total "
            "index leaves it out: a small total does not show that the variable is unimportant.",
        )
    randoms = (node for node in graph.nodes if isinstance(node, Random) and node.axis in layout.axes)
    if nested := sorted(problem.axes[node.axis] for node in randoms if any(graph.varies[arg] for arg in node.args)):
        yield Finding(
            "CONDITIONAL_VARIABLES",
            f"The parameters of {_some(nested)} are themselves random. The indices of such a variable cover its "
            "own scatter, given its parameters.",
            "The rest of its effect is counted under the variables behind those parameters.",
        )
    if POSTERIOR_AXIS in layout.names:
        yield Finding(
            "POSTERIOR_AS_GROUP",
            f"The posterior's parameters are drawn jointly, and count as the one variable {POSTERIOR_AXIS}.",
            "Its share is statistical uncertainty, which more tests would reduce.",
        )


def from_faults(problem: Problem, output: Output, tally: Tally, total: int) -> Iterator[Finding]:
    counts = tally.counts.copy()
    if output.infinite_when and (infinite := counts["infinite"]):
        counts["not_finite"] -= infinite
        yield Finding(
            "INFINITE_OUTPUT",
            f"{output.name} is infinite in {infinite:,} of {total:,} samples, so it has no variance to divide: "
            f"{output.infinite_when}.",
            "Ask for an output that is always finite.",
            unreliable=True,
        )
    for finding in from_counts(problem, replace(output, infinite_when=""), counts, total, [0.5]):
        # One infinite sample outweighs all the others.
        yield finding._replace(unreliable=True) if finding.code == "NOT_FINITE" and counts["infinite"] else finding


def no_scatter(output: Output) -> Finding:
    return Finding(
        "NO_SCATTER",
        f"All samples of {output.name} have the same value, so it has no variance to divide.",
        "Check that a random variable feeds it. If it marks a rare event, none was drawn: take more samples.",
        unreliable=True,
    )


def from_statistics(
    problem: Problem, output: Output, tally: Tally, shares: Sequence[Share], total: int
) -> Iterator[Finding]:
    if not (values := tally.sums.powers[0].sum()):
        return  # every sample was left out, and the counts say why
    pilot, (_, variance, kurtosis) = tally.pilot, tally.sums.moments()
    if variance == 0:
        yield no_scatter(output)
        return
    last_digit = np.float64(np.finfo(problem.dtype).eps) * pilot.centre / pilot.scale
    # values / kurtosis is how many samples carry the variance, were they to carry equal parts.
    if not kurtosis <= max(_HEAVY_KURTOSIS, values / _MIN_CARRIERS):
        yield Finding(
            "HEAVY_TAIL",
            f"A few extreme samples decide the variance of {output.name}. It may be infinite, and the intervals "
            "may be too short.",
            "Take more samples. If this warning stays, ask for the output's logarithm or its inverse instead.",
            unreliable=True,
        )
    elif max(pilot.noise, last_digit**2) > _MAX_NOISE * variance:  # near a pole, a nudge looks like noise
        yield Finding(
            "ROUNDING_NOISE",
            f"Rounding errors make up part of the scatter of {output.name}, and count in its indices.",
            "Use precision: float64, and look for a large constant or for terms that cancel in its formula.",
            unreliable=True,
        )
    margin = float(np.max([share.upper - share.value for share in shares]))
    if total < MIN_TRUSTED_SAMPLES or not margin <= MAX_MARGIN:
        # At the Monte Carlo rate, with room for the error of the margin. A margin above 1 says nothing more.
        wanted = max(4 * MIN_TRUSTED_SAMPLES, 2 * total * ((margin if margin < 1 else 1) / MAX_MARGIN) ** 2)
        reason = f"an interval reaches ±{margin:.2g}" if margin > MAX_MARGIN else "their intervals cannot be trusted"
        yield Finding(
            "TOO_FEW_SAMPLES",
            f"{total:,} samples are too few for the indices of {output.name}: {reason}.",
            f"Take {2 ** math.ceil(math.log2(wanted)):,} samples or more.",
            unreliable=True,
        )


def _some(names: Sequence[str]) -> str:
    *others, last = [*names[:_MAX_NAMED], *[f"{len(names) - _MAX_NAMED} more"] * (len(names) > _MAX_NAMED)]
    return f"{', '.join(others)} and {last}" if others else last
