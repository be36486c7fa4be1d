"""`distribution:`"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fractile._checking.problem import Checked, check, named_outputs, open_scope
from fractile._context import Context
from fractile._errors import Faults, refusal
from fractile.v1 import distribution_pb2, study_pb2
from fractile.v1.distribution_pb2 import OutputDistribution
from fractile.v1.result_pb2 import Result
from fractile_inference._distribution.analysis import Request, distribution, raw_draws
from fractile_inference._distribution.summary import Summary
from fractile_inference._engine.sampling import MAX_SAMPLES, REPLICATES, Sampling
from fractile_inference._problem import Finding

MAX_FRACTILES, MAX_FRACTILES_OF_LONG_RUN, LONG_RUN = 1024, 64, 100_000_000

_SAMPLING: dict[int, Sampling] = {
    distribution_pb2.SAMPLING_MONTE_CARLO: "monte_carlo",
    distribution_pb2.SAMPLING_LATIN_HYPERCUBE: "latin_hypercube",
    distribution_pb2.SAMPLING_SOBOL: "sobol",
}


def run(study: study_pb2.Study, result: Result, context: Context) -> list[Finding]:
    checked, request = _prepare(study, context)
    answer = distribution(checked.problem, request, context.engine)
    checked.describe(result)
    result.output_names.extend(answer.outputs)
    result.distribution.samples = answer.samples
    result.distribution.sampling = study.distribution.sampling or distribution_pb2.SAMPLING_MONTE_CARLO
    for name, summary in answer.outputs.items():
        result.distribution.outputs[name].CopyFrom(_message(summary, checked.unit(name)))
    return [*checked.findings, *answer.findings]


def draws(
    study: study_pb2.Study, context: Context
) -> Iterator[tuple[dict[str, tuple[str, NDArray[Any]]], list[Finding]]]:
    """Each chunk's samples, with their units, and the findings that are new."""
    if study.distribution.HasField("target_cov"):
        raise refusal("distribution.target_cov", "raw draws need a fixed count; give `samples` instead")
    checked, request = _prepare(study, context)
    pending = list(checked.findings)
    for arrays, findings in raw_draws(checked.problem, request, context.engine):
        yield {name: (checked.unit(name), x) for name, x in zip(checked.terms, arrays, strict=True)}, pending + findings
        pending = []


def _prepare(study: study_pb2.Study, context: Context) -> tuple[Checked, Request]:
    request = _request(study.distribution)
    scope = open_scope(study, context)
    terms = named_outputs(scope, study.distribution.outputs, "distribution.outputs")
    limit = MAX_FRACTILES if request.samples <= LONG_RUN else MAX_FRACTILES_OF_LONG_RUN
    if len(terms) * len(request.probabilities) > limit:
        remedy = "ask for fewer outputs or probabilities"
        raise refusal(
            "distribution.probabilities", f"more than the limit of {limit} fractiles at this sample count; {remedy}"
        )
    return check(study, scope, terms), request


def _request(given: distribution_pb2.Distribution) -> Request:
    faults, targeted = Faults(), given.HasField("target_cov")
    sampling = _SAMPLING.get(given.sampling, "monte_carlo")
    if targeted and given.HasField("samples"):
        faults.add("distribution.target_cov", "cannot stand beside `samples`; keep one, or use `max_samples`")
    if targeted and not 0 < given.target_cov < 1:
        faults.add("distribution.target_cov", "must lie between 0 and 1; 0.001 asks for fractiles good to 0.1 %")
    if given.HasField("max_samples") and not targeted:
        faults.add("distribution.max_samples", "applies with `target_cov` only; give `samples` instead")
    key, default = ("max_samples", LONG_RUN) if targeted else ("samples", 100_000)
    samples = getattr(given, key) if given.HasField(key) else default
    if not (least := 2 if sampling == "monte_carlo" else 2 * REPLICATES) <= samples <= MAX_SAMPLES:
        faults.add(f"distribution.{key}", f"must be from {least} to the limit of {MAX_SAMPLES:,}")
    for index, p in enumerate(given.probabilities):
        if not 1e-12 <= p <= 1 - 1e-12:
            hint = f"did you mean {p / 100:g}?" if 1 <= p < 100 else "the least and greatest sample are reported anyway"
            faults.add(f"distribution.probabilities[{index}]", f"must lie between 0 and 1; {hint}")
    faults.raise_any()
    return Request(list(given.probabilities) or [0.05, 0.5, 0.95], sampling, samples, given.target_cov or None)


def _message(summary: Summary, unit: str) -> OutputDistribution:
    moments = summary.moments
    message = OutputDistribution(
        unit=unit,
        cov=moments.std / abs(moments.mean) if moments.mean else math.inf if moments.std else 0.0,
        minimum=summary.minimum,
        maximum=summary.maximum,
        fractiles=[item._asdict() for item in summary.fractiles],
        failure_modes=[item._asdict() for item in summary.shares],
        not_finite=summary.counts["not_finite"],
        out_of_range=summary.counts["out_of_range"],
        outside_validity=summary.counts["outside_validity"],
        **moments._asdict(),
    )
    if summary.kept:
        message.histogram.edges.extend(summary.edges.tolist())
        message.histogram.counts.extend(np.diff(summary.at_or_below).tolist())
        message.histogram.below = int(summary.at_or_below[0])
        message.histogram.above = summary.kept - int(summary.at_or_below[-1])
        message.cdf.values.extend(summary.edges.tolist())
        message.cdf.probabilities.extend((summary.at_or_below / summary.kept).tolist())
    return message
