"""Files of numbers under a free header, as records and hazard curves are: their lines, cells and values."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fractile._errors import StudyError, printable, quote, refusal
from fractile._tables.cells import Stored, is_missing, place, spans, trim
from fractile._tables.delimited import decode
from fractile._tables.numerals import decimal_mark, numeral, usage
from fractile._tables.reader import read_bytes
from fractile._units import normalise

MAX_HEADER_LINES = 500
MAX_LINES = 1_100_000
MAX_TEXT_LENGTH = 20_000  # of a line with words in it

_PLAIN = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_NUMBERS_ONLY = re.compile(r"""[-+.,;|"\s]*\d[-+.,;|"'\s\deEdD]*""", re.ASCII)
_CELLS = {True: re.compile(r'"[^"]*"|[^\s;|,]+'), False: re.compile(r'"[^"]*"|[^\s;|]+')}
_NO_VALUE = re.compile(r"[-+]?(nan|inf(inity)?)|#[A-Z/0]+[!?]|\*+", re.IGNORECASE)
_COMMENT = ("#", "%", "!", "//")


class Line(NamedTuple):
    number: int
    text: str


class Block(NamedTuple):
    """The rows of numbers in a file."""

    header: Sequence[Line]
    rows: Sequence[int]
    """Their line numbers."""
    widths: NDArray[np.int_]
    """How many values each has."""
    values: NDArray[np.float64]
    """Row after row."""
    notes: list[str]

    def table(self, source: str) -> NDArray[np.float64]:
        width = int(np.bincount(self.widths).argmax())
        if (odd := self.widths != width).any():
            row = int(odd.argmax())
            last = row == len(self.rows) - 1 and self.widths[row] < width
            remedy = "the file looks truncated, so get it again" if last else "give every row the same columns"
            found = f"{self.widths[row]} value{'s' * int(self.widths[row] != 1)}"
            raise refusal(place(source, self.rows[row]), f"{found} where other rows have {width}; {remedy}")
        return self.values.reshape(-1, width)


def file_text(path: Path) -> str:
    """In any usual encoding. The rows of an xlsx workbook become lines with tabs."""
    shown = printable(str(path))
    data = read_bytes(path, "check the path, which in a study is relative to the study", "shorten it")
    if data.startswith(b"PK\x03\x04") and b"xl/workbook" in data:
        return _workbook_text(shown, data)
    for encoding in (None, "latin-1"):  # a station's name in any code page changes no number
        with suppress(StudyError):
            return re.sub(r"\r{1,3}\n|\r", "\n", decode(shown, data, encoding, []).lstrip("\ufeff"))
    raise refusal(shown, "this is not a text file; unpack it, or export it as text in UTF-8")


def _workbook_text(source: str, data: bytes) -> str:
    from fractile._tables.workbook import read_workbook  # openpyxl is slow to import

    def written(cell: str) -> str:
        return f"{cell.value!r}{cell.unit}" if isinstance(cell, Stored) else " ".join(cell.split())

    try:
        rows = {row.number: "\t".join(map(written, row.cells)) for row in read_workbook(source, data, None, [])}
    except StudyError as error:
        if "`sheet:`" in str(error):
            raise refusal(source, "the workbook has several sheets; save the one that is meant as CSV") from None
        raise
    return "\n".join(rows.get(number + 1, "") for number in range(max(rows, default=0)))


def split_lines(source: str, text: str) -> list[Line]:
    """Those that are not blank."""
    if text.count("\n") > 2 * MAX_LINES:
        raise refusal(source, f"the file has more than the limit of {MAX_LINES:,} lines; shorten it")
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.rstrip(" \t\0\x1a") if line.isascii() else normalise(trim(line))
        if len(line) > MAX_TEXT_LENGTH and not _NUMBERS_ONLY.fullmatch(line):
            raise refusal(place(source, number), f"text longer than the limit of {MAX_TEXT_LENGTH:,} characters")
        if line.strip(' \t,;|"'):
            lines.append(Line(number, line))
    if not lines:
        raise refusal(source, "the file is empty; get it again")
    return lines


def is_numbers(line: Line) -> bool:
    return _NUMBERS_ONLY.fullmatch(line.text) is not None


def read_block(source: str, lines: Sequence[Line], start: int = 0, *, touching: bool = False, field: int = 0) -> Block:
    """The numbers that begin at or after `start`, and the lines above them.

    With `touching`, a sign begins a new value. `field` is the width of a value in a format of fixed columns.
    """
    first = next((i for i in range(start, min(len(lines), MAX_HEADER_LINES + 1)) if is_numbers(lines[i])), None)
    if first is None:
        raise refusal(
            source,
            f"none of the first {MAX_HEADER_LINES} rows holds numbers alone; "
            "check that it is the right file, and remove any column of text or units",
        )
    end = next(i for i in range(len(lines), first, -1) if is_numbers(lines[i - 1]))
    pattern = _CELLS[_comma_separates(lines[first : min(end, first + 2000)])]

    def cells_of(line: Line) -> list[str]:
        text = re.sub(r"(?<=[\d.])(?=[-+])", " ", line.text) if touching else line.text
        cells = pattern.findall(text)
        if field and not all(map(_PLAIN.fullmatch, cells)):
            cells = [line.text[i : i + field].strip() for i in range(0, len(line.text), field)]
        return [inner for cell in cells if (inner := cell.strip('" '))] if '"' in text else cells

    # A damaged first or last row must not pass for a heading or a remark.
    width = len(cells_of(lines[first]))
    first -= first > start and _is_damaged(cells_of(lines[first - 1]), width)
    end += end < len(lines) and _is_damaged(cells_of(lines[end]), width)
    rows = [line for line in lines[first:end] if not _is_comment(line)]
    cells = [cells_of(line) for line in rows]
    notes = []
    if first > start and width > 1 and re.search(r"\d[,;\t][-+]?\d*[.,]\d+$", lines[first - 1].text):
        notes.append(f"row {lines[first - 1].number} was taken for a heading: {quote(lines[first - 1].text)}")
    if below := [line for line in lines[end:] if not _is_comment(line)]:
        notes.append(f"left out {spans([line.number for line in below])}, below the numbers: {quote(below[0].text)}")
    values = _values(source, rows, cells)
    _refuse_cut_number(place(source, rows[-1].number), [cell for row in cells[-20:] for cell in row[-1:]])
    return Block(lines[:first], [line.number for line in rows], np.array([len(row) for row in cells]), values, notes)


def _comma_separates(lines: Sequence[Line]) -> bool:
    text = re.sub(r'"[^"\n]*"', "0", "\n".join(line.text.strip() for line in lines if is_numbers(line)))
    if re.search(r",(?!\d)", text):
        return True
    quoted = any('"' in line.text for line in lines)
    return not re.search(r"[\t;|]", text) and (quoted or "." in text)


def _is_comment(line: Line) -> bool:
    text = line.text.lstrip()
    return text.startswith(_COMMENT) and not _is_no_value(re.split(r"[\s,;|]", text)[0])


def _is_no_value(cell: str) -> bool:
    return (is_missing(cell) and cell.strip("-") != "") or (_NO_VALUE.fullmatch(cell) is not None and len(cell) > 2)


def _is_damaged(cells: Sequence[str], width: int) -> bool:
    if not cells or len(cells) > width:
        return False
    return (_is_no_value(cells[0]) and "*" not in cells[0]) or re.match(r"[-+]?(\d*[.,]\d|0$)", cells[0]) is not None


def _values(source: str, rows: Sequence[Line], cells: Sequence[list[str]]) -> NDArray[np.float64]:
    flat = [cell for row in cells for cell in row]

    def refuse(index: int, complaint: str) -> StudyError:
        row = rows[int(np.searchsorted(np.cumsum([len(row) for row in cells]), index, side="right"))]
        return refusal(place(source, row.number), f"{quote(flat[index])} {complaint}")

    if all(map(_PLAIN.fullmatch, flat)):
        values = np.array(flat, float)
    else:
        found = []
        for index, cell in enumerate(flat):
            number = numeral(re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", cell))  # Fortran's double precision
            if number is None or number.unit:
                cut = index == len(flat) - 1 and re.fullmatch(r"[-+.\d]*([eEdD][-+]?)?", cell)
                remedy = (
                    "the file looks truncated, so get it again" if cut else "correct it, as no value may be missing"
                )
                raise refuse(index, f"is not a number; {remedy}")
            found.append(number)
        used = usage(found)
        if (mark := decimal_mark(used, used, ".")) is None:
            commas = [i for i, cell in enumerate(flat) if "," in cell]
            points = [i for i, cell in enumerate(flat) if "." in cell]
            index = min(filter(None, [commas, points]), key=len)[0]
            raise refuse(index, "leaves the decimal mark in doubt; use one mark, and none between thousands")
        values = np.array([number.value(mark) for number in found])
    if not (finite := np.isfinite(values)).all():
        raise refuse(int(finite.argmin()), "is not a finite number; correct it")
    return values


def _refuse_cut_number(where: str, cells: Sequence[str]) -> None:
    """`.3085E-05` cut to `.3085` is still a number, and would end a record with a blow of 0.3 g."""
    shapes = [re.sub(r"\d", "0", re.split("[.,]", cell)[-1]).replace("+", "-") for cell in cells]
    if len(cells) < 10 or len(set(shapes[:-1])) > 1 or "e" not in shapes[0].lower():
        return
    if shapes[-1] != shapes[0] and shapes[0].startswith(shapes[-1]) and re.search("[1-9]", cells[-1]):
        raise refusal(
            where, f"the last value, {quote(cells[-1])}, is cut short; the file is truncated, so get it again"
        )


def column_names(block: Block, width: int) -> list[str]:
    """The headings over the columns, each joined to its cell in a row of units. Empty if they do not line up."""
    above, last = ["", "", *(line.text.lstrip("#%! ") for line in block.header[-2:])][-2:]
    names = _heading_cells(above, width)
    if names and re.match(r"""["']?([\[(].{1,9}[\])]|m?s|secs?|seconds|g|gal|c?m/s\S*?)["']?([\s,;|]|$)""", last):
        units = _heading_cells(last, width) or re.split(r"[\t,;|]", last) + [""] * width
        bare = (unit.strip('[]()" -') for unit in units)
        return [f"{name} [{unit}]" if unit else name for name, unit in zip(names, bare, strict=False)]
    return _heading_cells(last, width)


def _heading_cells(text: str, width: int) -> list[str]:
    text = text[:MAX_TEXT_LENGTH].rstrip(",;|\t ")
    for separator in (r'"[,;] ?"', r"[\t;|]", ",", r'",|,"', r"\s{2,}", r"\s+(?![\s\[(])", r"(?<=[\])])\s+", "\n"):
        cells = [cell.strip('" ') for cell in re.split(separator, text)]
        if len(cells) > width:
            cells = list(filter(None, cells))
        if text and len(cells) == width:
            return cells
    return []
