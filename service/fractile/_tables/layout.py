"""Where the table stands in a file: its header, its row of units, and rows of the header's width."""

import re
from statistics import median_high

from fractile._errors import refusal
from fractile._tables.cells import Row, is_missing, place
from fractile._tables.headings import Heading, heading, headings, looks_like_unit, unit_alone
from fractile._tables.numerals import is_number

_SEARCHED_ROWS = 200
_UNITS_LABEL = re.compile(r"(units?|jedinic[ae]|einheit):?", re.IGNORECASE)


def _count_numbers(row: Row) -> int:
    return sum(map(is_number, row.cells))


def find_header(source: str, rows: list[Row]) -> int:
    """The index of the row that names the most columns, above the first full row of values.

    Titles, `Operator, Ana` details and group names above it all name fewer.
    """
    rows = rows[:_SEARCHED_ROWS]
    numbers = [_count_numbers(row) for row in rows]
    values = [row for row, count in zip(rows, numbers, strict=True) if count] or rows
    fields = max(row.fields for row in values)
    # Two cells may be a detail and its value, so two names do not end the search.
    enough = max(3, median_high(len(row.cells) for row in values) // 2 + 1)
    merits: dict[int, tuple[int, bool, bool, bool]] = {}
    seen = set()
    for index, row in enumerate(rows):
        names = {cell for cell in row.cells if not is_missing(cell)}
        if numbers[index]:
            if any(merit[0] >= enough for merit in merits.values()):
                break
            # A header may have a number among its names: an age in days, or a year.
            if index or 2 * numbers[0] >= len(names) or numbers[0] >= max(numbers[1:2], default=0):
                continue
        if names and tuple(row.cells) not in seen:
            seen.add(tuple(row.cells))
            set_apart = index + 1 == len(rows) or rows[index + 1].number > row.number + 1
            merits[index] = (
                min(len(names), fields),
                any(name and unit for name, unit, _ in map(heading, names)),
                len(row.cells) <= fields,
                not (set_apart or row.cells[0].endswith(":") or row.cells[0].startswith(("#", "```"))),
            )
    if not merits:
        raise refusal(source, "no row names the columns; put a header such as `specimen,F [kN]` above them")
    return max(merits, key=lambda index: merits[index])


def read_headings(header: Row, below: list[Row]) -> tuple[list[Heading], int]:
    """The names and units, and how many of the rows below belong to the header."""
    named = headings(header.cells)
    units = _units_row(header, below[0], below[1:_SEARCHED_ROWS]) if below else None
    if units is None:
        return named, 0
    return [
        Heading(name, unit or second, second if unit and second != "-" else "")
        for (name, unit, _), second in zip(named, units, strict=True)
    ], 1


def _units_row(header: Row, row: Row, below: list[Row]) -> list[str] | None:
    if any(is_number(cell) and cell != "1" for cell in row.cells):
        return None
    units, sure, unsure = [], 0, 0
    for column, name in enumerate(header.cells):
        # A merged header cell repeats its name here.
        cell = "" if row.cell(column) == name else row.cell(column)
        unit = unit_alone(cell)
        over_numbers = any(is_number(other.cell(column)) for other in below)
        if unit is not None and (over_numbers or (unit != cell and looks_like_unit(unit))):
            sure += 1
        elif not over_numbers or _UNITS_LABEL.fullmatch(cell) or (cell != "-" and is_missing(cell)):
            unit = ""
        else:
            unit = cell
            unsure += cell != "-"
        units.append(unit)
    return units if sure >= max(unsure, 1) else None


def check_widths(source: str, header: Row, rows: list[Row], separator: str) -> None:
    """Refuse a row with a cell too many or too few: its values would stand under other names."""
    for row in rows:
        if row.fields == header.fields:
            # Under a header that ends in a comma, a split number does not change the count.
            if separator == "," and len(row.cells) > len(header.cells) and _ends_in_split(row.cells):
                raise refusal(
                    place(source, row.number),
                    f"column {len(row.cells)} has no name, and may hold the decimals of the number "
                    "before it; name the column, or separate the cells by semicolons",
                )
            continue
        # An unquoted decimal comma pushes the last cell out, and that cell may be empty.
        split = separator == "," and row.fields > header.fields and _may_be_split(row.cells)
        if split or not len(row.cells) <= len(header.cells) <= row.fields:
            remedy = (
                "if its numbers hold commas, put them in quotation marks or separate the cells by semicolons"
                if split
                else "give every row one cell for each column, empty where there is no value"
            )
            raise refusal(
                place(source, row.number),
                f"the row has {row.fields} cell{'s' * (row.fields > 1)} and the header "
                f"(row {header.number}) has {header.fields}; {remedy}",
            )


def _ends_in_split(cells: list[str]) -> bool:
    return cells[-1].isdigit() and _may_be_split(cells[-2:])


def _may_be_split(cells: list[str]) -> bool:
    return bool(re.search(r"(?:^|,)[+-]?\d+,\d", ",".join(cells)))
