"""What the counts and statistics of a sampled output say about how far it can be trusted."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from fractile_inference._distribution.summary import Summary
from fractile_inference._problem import Finding, Output, Problem

MIN_TAIL_SAMPLES = 10
"""With fewer samples beyond a fractile, neither it nor its standard error means much."""
_NEGLIGIBLE_SHARE = 1e-3
_UNSETTLED_STD = 0.05


def from_counts(
    problem: Problem, output: Output, counts: Counter[str | int], total: int, probabilities: Sequence[float]
) -> Iterator[Finding]:
    # All the faulty samples could lie on one side of a fractile. They matter once they could move it by
    # a standard error.
    tolerated = min([_NEGLIGIBLE_SHARE * total, *(math.sqrt(total * p * (1 - p)) for p in probabilities)])
    rightly_infinite = counts["infinite"] if output.infinite_when else 0
    not_finite = counts["not_finite"] - rightly_infinite
    matters = counts["out_of_range"] + not_finite + counts["outside_validity"] > tolerated

    def share(count: int) -> str:
        return f"{count:,} of {total:,} samples ({100 * count / total:.3g} %)"

    for caution, node in output.cautions:
        if count := counts[node]:
            extent = "" if count + counts["out_of_range"] >= total else f" It applies to {share(count)}."
            yield Finding(caution.code, caution.message + extent, caution.advice, caution.outside_validity and matters)
    if count := counts["out_of_range"]:
        causes = [
            f"{cause} in {counts[node]:,}" for node, cause in problem.guards([output.node]).items() if counts[node]
        ]
        yield Finding(
            "OUT_OF_RANGE",
            f"{share(count)} of {output.name} were left out: {'; '.join(causes[:5])}.",
            "Give that variable a distribution that stays in range: a lognormal one, or one with `lower`.",
            matters,
        )
    if not_finite:
        yield Finding(
            "NOT_FINITE",
            f"{share(not_finite)} of {output.name} were not finite, and are left out of its moments.",
            "Look for a division by zero, an overflow, or a root or logarithm of a negative number.",
            matters,
        )
    if rightly_infinite:
        yield Finding(
            "INFINITE_OUTPUT",
            f"{output.name} is infinite in {share(rightly_infinite)}: {output.infinite_when}.",
            "The fractiles hold. The mean and standard deviation describe the finite samples alone.",
        )


def from_statistics(output: Output, summary: Summary) -> Iterator[Finding]:
    if summary.minimum == summary.maximum and summary.kept > 1:
        yield Finding(
            "NO_SCATTER",
            f"All samples of {output.name} have the same value.",
            "Check that a random variable feeds it. If it marks a rare event, none was drawn: take more samples.",
        )
        return
    tails = {item.probability: min(item.probability, 1 - item.probability) for item in summary.fractiles}
    if short := [p for p, tail in tails.items() if summary.kept * tail < MIN_TAIL_SAMPLES * (1 - 1e-9)]:
        worst = min(short, key=tails.__getitem__)
        yield Finding(
            "TOO_FEW_SAMPLES",
            f"Fewer than {MIN_TAIL_SAMPLES} samples of {output.name} lie beyond its {100 * worst:.10g} % fractile.",
            f"Take at least {math.ceil(round(MIN_TAIL_SAMPLES / tails[worst], 3)):,} samples.",
            unreliable=True,
        )
    moments = summary.moments
    if summary.kept >= 1000 and not moments.std_standard_error <= _UNSETTLED_STD * moments.std:
        yield Finding(
            "HEAVY_TAIL",
            f"A few extreme samples decide the mean and standard deviation of {output.name}, and their "
            "standard errors may be too small.",
            "Rely on the fractiles.",
        )
