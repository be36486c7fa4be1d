"""An evaluation result."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from fractile._views.layout import Block, Grid, Paragraph, amount, figure, label
from fractile.v1.result_pb2 import Result

if TYPE_CHECKING:
    import pandas

_SHOWN_ROWS, _SHOWN_COLUMNS = 60, 5


def _columns(result: Result) -> Iterator[tuple[str, str, Sequence[Any]]]:
    for name in result.output_names:
        output = result.evaluation.outputs[name]
        yield name, output.unit, output.values
        if output.governing_modes:
            yield f"{name} mode", "", output.governing_modes
        for by, slopes in sorted(output.gradients.items()):
            yield f"d {name} / d {by}", slopes.unit, slopes.values


def blocks(result: Result) -> Iterator[Block]:
    # A derivative stays in N and mm: its unit would otherwise hide which quantity it is per.
    columns = [
        (f"{name} [{unit}]" if unit else name, [figure(v) for v in values[:_SHOWN_ROWS]])
        if " / d " in name
        else (label(name, unit), [v if isinstance(v, str) else amount(v, unit) for v in values[:_SHOWN_ROWS]])
        for name, unit, values in _columns(result)
    ]
    count = len(result.evaluation.outputs[result.output_names[0]].values)
    if count == 1:
        yield Grid(["output", "value"], [[name, cells[0]] for name, cells in columns])
        return
    for start in range(0, len(columns), _SHOWN_COLUMNS):
        names, cells = zip(*columns[start : start + _SHOWN_COLUMNS], strict=True)
        yield Grid(["case", *names], [[str(i), *row] for i, row in enumerate(zip(*cells, strict=True), 1)], 0)
    if count > _SHOWN_ROWS:
        yield Paragraph(f"These are the first {_SHOWN_ROWS} of {count:,} cases. The JSON result has them all.")


def frame(result: Result) -> "pandas.DataFrame":
    """A row for each case. `attrs["units"]` has the unit of each column."""
    import pandas

    table = pandas.DataFrame({name: list(values) for name, _, values in _columns(result)})
    table.attrs["units"] = {name: unit for name, unit, _ in _columns(result)}
    return table
