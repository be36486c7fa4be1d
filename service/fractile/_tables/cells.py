"""Cells and rows as every format delivers them, and the limits on how many there may be."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fractile._errors import StudyError, refusal

MAX_ROWS = 100_000
MAX_COLUMNS = 256
MAX_CELLS = 2_000_000
MAX_CELL_LENGTH = 4096
MAX_FILE_BYTES = 32 * 2**20
MAX_UNZIPPED_BYTES = 128 * 2**20

_SPARE_ROWS = 1000  # for titles and footers, which do not count towards MAX_ROWS
_PADDING = " \t\r\n\0\x1a\ufeff\u200b\u200e\u200f"
_MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "--", "---", "–", "—", "−", "/"]
)


class Stored(str):
    """A cell whose source holds it as a number, so that no decimal mark has to be decided."""

    value: float
    unit: str


class Unusable(str):
    """A cell that may look like a number and must not be read as one."""

    reason: str


class Uncomputed(str):
    """A formula whose result the workbook does not hold."""


class Row(NamedTuple):
    number: int
    """Its line in a text file, or its row in a sheet."""
    cells: list[str]
    """Trimmed, and without the empty ones at the end."""
    fields: int
    """How many cells it had with those."""

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def stored(text: str, value: float, unit: str = "") -> Stored:
    cell = Stored(text)
    cell.value, cell.unit = value, unit
    return cell


def unusable(text: str, reason: str) -> Unusable:
    cell = Unusable(text)
    cell.reason = reason
    return cell


def trim(text: str) -> str:
    """Text without what is invisible around it, and with one spelling for each accent and space."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.encode(errors="replace").decode())
        text = text.replace("\xa0", " ").strip()
    return text.strip(_PADDING)


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def place(source: str, row: int) -> str:
    return f"{source}, row {row}" if source else f"row {row}"


def spans(numbers: Sequence[int], shown: int = 12) -> str:
    """Ascending row numbers for a message: `row 4`, or `rows 1-3, 9`."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    parts = [str(first) if first == last else f"{first}-{last}" for first, last in runs[:shown]]
    return f"row{'s' * (len(numbers) > 1)} " + ", ".join(parts + ["..."] * (len(runs) > shown))


def too_many(source: str, what: str, limit: int) -> StudyError:
    return refusal(source, f"the table has more than the limit of {limit} {what}; split it or remove some")


def check_size(source: str, rows: int, columns: int) -> None:
    for what, count, limit in [
        ("rows", rows, MAX_ROWS),
        ("columns", columns, MAX_COLUMNS),
        ("cells", rows * columns, MAX_CELLS),
    ]:
        if count > limit:
            raise too_many(source, what, limit)


def too_long(field: str) -> StudyError:
    return refusal(
        field,
        f"a cell is longer than the limit of {MAX_CELL_LENGTH} characters; "
        "shorten it, or close the quotation mark that opens it",
    )


def gather(source: str, lines: Iterable[tuple[int, list[str]]]) -> list[Row]:
    """The rows that are not blank. Reading stops at the first limit passed."""
    rows: list[Row] = []
    total = 0
    for number, cells in lines:
        if not any(cells):
            continue
        fields = len(cells)
        while not cells[-1]:
            cells.pop()
        rows.append(Row(number, cells, fields))
        total += len(cells)
        if len(cells) > MAX_COLUMNS:
            raise too_many(place(source, number), "columns", MAX_COLUMNS)
        if len(rows) > MAX_ROWS + _SPARE_ROWS:
            raise too_many(source, "rows", MAX_ROWS)
        if total > MAX_CELLS + _SPARE_ROWS * MAX_COLUMNS:
            raise too_many(source, "cells", MAX_CELLS)
        if max(map(len, cells)) > MAX_CELL_LENGTH:
            raise too_long(place(source, number))
    return rows
