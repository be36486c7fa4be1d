"""Numbers in cells, and which decimal mark a column uses.

`_units.parse_number` judges one value alone. A table has its other cells as evidence, and holds
names such as `1_100` that must not pass for numbers.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from fractile._errors import BadValueError
from fractile._tables.cells import Stored, Uncomputed, Unusable
from fractile._units import MAX_UNIT_LENGTH, normalise, parse_unit

OTHER_MARK = {".": ",", ",": "."}

_NUMERAL = re.compile(
    r"(?P<digits>[+-]?(?:"
    r"(?P<doubtful>[1-9]\d{0,2}[.,]\d{3})(?![\d.,]|[eE][+-]?\d)"
    r"|(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?"
    r"|[1-9]\d{0,2}(?P<group>[., '’])\d{3}(?:(?P=group)\d{3})*(?:(?!(?P=group))[.,]\d+)?"
    r")) *(?P<unit>(?:[A-Za-zμ%‰°]|1/[a-z]).*)?",
    re.ASCII,
)


class Numeral(NamedTuple):
    """A number as it is written."""

    digits: str
    unit: str = ""
    decimal: str = ""
    """The decimal mark, where there is one beyond doubt."""
    group: str = ""
    """The point or comma between thousands, where there is one beyond doubt."""
    doubtful: str = ""
    """The mark in a number such as `1,114`, which may be either."""

    def fits(self, mark: str) -> bool:
        return self.decimal in ("", mark) and self.group != mark

    def value(self, mark: str) -> float:
        if not (self.decimal or self.group or self.doubtful):
            return float(self.digits)
        return float(self.digits.replace(OTHER_MARK[mark], "").replace(",", "."))


class Usage(NamedTuple):
    """The marks seen in each role."""

    decimal: set[str]
    group: set[str]
    doubtful: set[str]


def is_unit(text: str) -> bool:
    """Whether it is a known unit. `1` and `-`, which mean a pure number, are too common as text."""
    if text in ("", "1", "-") or len(text) > MAX_UNIT_LENGTH:
        return False
    try:
        parse_unit(text)
    except BadValueError:
        return False
    return True


def numeral(cell: str) -> Numeral | None:
    """The number that a cell starts with. What follows it may or may not be a unit."""
    if isinstance(cell, Stored):
        return Numeral(repr(cell.value), cell.unit)
    found = _NUMERAL.fullmatch(cell if cell.isascii() else normalise(cell))
    if not found or isinstance(cell, Unusable):
        return None
    digits, doubtful, group, unit = found.groups("")
    if doubtful:
        return Numeral(digits, unit, doubtful=doubtful[-4])
    if group and group not in OTHER_MARK:
        digits, group = digits.replace(group, ""), ""
    decimal = "." if "." in digits and group != "." else "," if "," in digits and group != "," else ""
    return Numeral(digits, unit, decimal, group)


def is_number(cell: str) -> bool:
    """Whether a cell holds a value, as opposed to a name or a remark."""
    found = numeral(cell)
    return (not found.unit or is_unit(found.unit)) if found else isinstance(cell, Uncomputed | Unusable)


def usage(numerals: Iterable[Numeral | None]) -> Usage:
    roles = {found[2:] for found in numerals if found}
    return Usage(*({role[index] for role in roles} - {""} for index in range(3)))


def pooled(usages: list[Usage]) -> Usage:
    return Usage(*({mark for used in usages for mark in used[index]} for index in range(3)))


def decimal_mark(column: Usage, table: Usage, default: str | None) -> str | None:
    """The decimal mark of a column, or None where the evidence leaves it open.

    A doubtful mark is taken to separate thousands only if another cell shows it doing so. Decimal
    points elsewhere are not enough: they may be specimen names, or typed by someone else.
    `default` is what numbers such as `1.114` get when no cell speaks for either mark.
    """
    shown = column.decimal | {OTHER_MARK[mark] for mark in column.group}
    if len(shown) > 1:
        return None
    if not column.doubtful:
        return min(shown, default=".")
    if not shown:
        shown = table.decimal
    if not shown:
        return default if column.doubtful | table.doubtful == {"."} and not table.group else None
    mark = min(shown)
    return mark if len(shown) == 1 and column.doubtful <= {mark} | column.group | table.group else None
