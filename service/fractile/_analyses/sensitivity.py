"""`sensitivity:`"""

from collections.abc import Sequence

from fractile._checking.problem import check, named_outputs, open_scope
from fractile._context import Context
from fractile._errors import refusal
from fractile.v1 import sensitivity_pb2, study_pb2
from fractile.v1.result_pb2 import Result
from fractile.v1.sensitivity_pb2 import OutputSensitivity
from fractile_inference._engine.sampling import REPLICATES
from fractile_inference._problem import Finding
from fractile_inference._sensitivity.analysis import Indices, evaluations, layouts, sensitivity
from fractile_inference._sensitivity.points import Layout

DEFAULT_SAMPLES = 2**16
MAX_EVALUATIONS = 1_000_000_000
# These two bound the memory of a chunk, and the time until a cancellation is seen.
MAX_OUTPUTS, MAX_VARIABLES = 16, 200


def run(study: study_pb2.Study, result: Result, context: Context) -> list[Finding]:
    given = study.sensitivity
    samples = given.samples if given.HasField("samples") else DEFAULT_SAMPLES
    if samples < REPLICATES:
        raise refusal("sensitivity.samples", f"must be at least {REPLICATES}; leave it out for {DEFAULT_SAMPLES:,}")
    scope = open_scope(study, context)
    terms = named_outputs(scope, given.outputs, "sensitivity.outputs")
    if len(terms) > MAX_OUTPUTS:
        raise refusal("sensitivity.outputs", f"more than the limit of {MAX_OUTPUTS} outputs; list fewer")
    checked = check(study, scope, terms)
    plan = layouts(checked.problem)
    _refuse_excess(plan, samples)
    answer = sensitivity(plan, samples, context.engine)
    checked.describe(result)
    result.output_names.extend(terms)
    result.sensitivity.samples, result.sensitivity.evaluations = samples, evaluations(plan, samples)
    for name, indices in answer.outputs.items():
        result.sensitivity.outputs[name].CopyFrom(_message(indices, checked.unit(name)))
    return [*checked.findings, *answer.findings]


def _refuse_excess(plan: Sequence[Layout], samples: int) -> None:
    for layout in (layout for layout in plan if len(layout.names) > MAX_VARIABLES):
        excess = f"{len(layout.names)} random variables feed {layout.problem.outputs[0].name}"
        raise refusal("variables", f"{excess}, more than the limit of {MAX_VARIABLES}; give some a fixed value")
    if (needed := evaluations(plan, samples)) > MAX_EVALUATIONS:
        raise refusal(
            "sensitivity.samples",
            f"they need {needed:,} evaluations, more than the limit of {MAX_EVALUATIONS:,}; "
            f"take at most {MAX_EVALUATIONS // evaluations(plan, 1):,} samples",
        )


def _message(indices: Indices, unit: str) -> OutputSensitivity:
    first_order, total, shapley = (
        {name: sensitivity_pb2.VarianceShare(**share._asdict()) for name, share in shares.items()}
        for shares in (indices.first_order, indices.total, indices.shapley)
    )
    return OutputSensitivity(
        unit=unit,
        mean=indices.mean,
        std=indices.std,
        method=sensitivity_pb2.SENSITIVITY_METHOD_SHAPLEY if shapley else sensitivity_pb2.SENSITIVITY_METHOD_SOBOL,
        first_order=first_order,
        total=total,
        shapley=shapley,
        not_finite=indices.counts["not_finite"],
        out_of_range=indices.counts["out_of_range"],
        outside_validity=indices.counts["outside_validity"],
    )
