"""Picks rows and columns out of a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fractile._checking.columns import Columns
from fractile._checking.problem import assemble
from fractile._checking.scope import Scope
from fractile._errors import quote, refusal, unknown
from fractile._posterior import Posterior
from fractile._units import NONE, Dimension
from fractile.v1.table_pb2 import Column, Table
from fractile_inference._problem import Finding, Output


class _WithGaps(Columns):
    def numbers(self, column: Column, allow_empty: bool = False) -> tuple[NDArray[Any], Dimension]:
        return super().numbers(column, allow_empty=True)


def find_column(table: Table, name: str, field: str) -> Column:
    """By its name, or by the one name that differs in letter case alone."""
    if not name:
        raise refusal(field, "missing; name a column of the table")
    found = [column for column in table.columns if column.name == name]
    found = found or [column for column in table.columns if column.name.casefold() == name.casefold()]
    if len(found) != 1:
        raise refusal(field, unknown("column", name, [column.name for column in table.columns]))
    return found[0]


def condition(table: Table, text: str, path: str, key: str) -> tuple[NDArray[Any], list[Finding]]:
    """1 or 0 for each row, and NaN where a cell that decides it is empty. `path` is where the table is given."""
    scope = Scope({}, None, {}, _WithGaps(table, f"{path}.table"), Posterior())
    term = scope.formula(text, field := f"{path}.{key}")
    node = scope.terms.node(term)
    values = assemble(scope, [Output(key, node)]).probe()[node]
    if term.dimension not in (None, NONE) or not np.isin(values[~np.isnan(values)], (0, 1)).all():
        raise refusal(field, f'{quote(text)} is not true or false; write a comparison, such as series == "A"')
    return values, scope.terms.findings


def select(table: Table, where: str, path: str) -> tuple[Table, list[Finding]]:
    """The rows that meet the condition, if there is one."""
    columns = Columns(table, f"{path}.table")
    if not where:
        return table, []
    values, findings = condition(table, where, path, "where")
    if not (values == 1).any():
        raise refusal(f"{path}.where", f"no row of {columns.source} meets it; loosen it")
    if (undecided := np.isnan(values)).any():
        findings.append(left_out(columns, undecided, "an empty cell leaves `where` undecided"))
    return take(table, np.flatnonzero(values == 1)), findings


def observed(table: Table, column: Column, path: str) -> tuple[Table, list[Finding]]:
    """The rows in which the column has a value."""
    columns = Columns(table, f"{path}.table")
    empty = np.isnan(columns.numbers(column, allow_empty=True)[0])
    if empty.all():
        raise refusal(f"{columns.source}, column {quote(column.name)}", "it is empty; name another column")
    if not empty.any():
        return table, []
    return take(table, np.flatnonzero(~empty)), [left_out(columns, empty, f"{quote(column.name)} is empty")]


def left_out(columns: Columns, rows: NDArray[Any], reason: str) -> Finding:
    first = columns.row_number(int(rows.argmax()))
    which = f"{rows.sum()} rows are left out, the first row {first}" if rows.sum() > 1 else f"row {first} is left out"
    return Finding("TABLE_NOTE", f"{columns.source}: {which}, as {reason}.", "Check that this is what you meant.")


def take(table: Table, rows: Sequence[int] | NDArray[Any], without: str | None = None) -> Table:
    """Those rows, under their own numbers, of all columns but one."""
    picked = np.asarray(rows).tolist()
    numbers = [table.row_numbers[row] if table.row_numbers else row + 1 for row in picked]
    taken = Table(source=table.source, notes=table.notes, row_numbers=numbers)
    for column in (column for column in table.columns if column.name != without):
        copy = taken.columns.add(name=column.name, unit=column.unit, not_numeric_reason=column.not_numeric_reason)
        copy.numbers.extend(np.array(column.numbers)[picked].tolist() if column.numbers else ())
        copy.texts.extend([column.texts[row] for row in picked] if column.texts else ())
    return taken


def apart_from(table: Table, column: Column, path: str) -> Columns:
    """The table as names for a study, less a column of test results, which must not predict itself."""
    rest = take(table, range(count := Columns(table, f"{path}.table").count), without=column.name)
    if not rest.columns:
        rest.columns.add(name="", texts=[""] * count)  # keeps the number of rows
    return Columns(rest, f"{path}.table")
