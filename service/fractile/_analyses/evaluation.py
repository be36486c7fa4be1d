"""`evaluation:`"""

from dataclasses import replace

from fractile._checking.columns import Columns
from fractile._checking.problem import check, named_outputs, open_scope
from fractile._context import Context
from fractile._errors import refusal
from fractile._units import parse_unit
from fractile.v1.result_pb2 import Result
from fractile.v1.study_pb2 import Study
from fractile_inference._evaluation import evaluate
from fractile_inference._problem import Finding

MAX_VALUES = 5_000_000


def run(study: Study, result: Result, context: Context) -> list[Finding]:
    request = study.evaluation
    columns = Columns(request.table if request.HasField("table") else None, "evaluation.table")
    scope = open_scope(study, context, columns)
    checked = check(study, scope, named_outputs(scope, request.outputs, "evaluation.outputs", every=True))
    if columns.count * len(checked.terms) * (1 + request.gradients * len(scope.named)) > MAX_VALUES:
        raise refusal("evaluation", f"more than the limit of {MAX_VALUES:,} values; ask for fewer outputs or rows")
    problem = replace(checked.problem, row_numbers=[columns.row_number(row) for row in range(columns.count)])
    outputs, findings = evaluate(problem, request.gradients, context.engine)

    checked.describe(result)
    result.output_names.extend(outputs)
    for name, output in outputs.items():
        message = result.evaluation.outputs[name]
        message.unit = checked.unit(name)
        message.values.extend(output.values.tolist())
        message.governing_modes.extend(output.modes)
        for by, slopes in output.gradients.items():
            message.gradients[by].unit = (
                parse_unit(message.unit).dimension / parse_unit(checked.unit(by)).dimension
            ).unit
            message.gradients[by].values.extend(slopes.tolist())
    return [*checked.findings, *findings]
