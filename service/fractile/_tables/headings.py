"""A column's name and unit, from its header cell and from a row of units below it."""

import re
from typing import NamedTuple

from fractile._tables.numerals import is_number, is_unit
from fractile._units import respell

_BRACKETS = re.compile(r"(?P<name>.*)\[(?P<unit>[^\[\]]*)\]")
_PARENTHESES = re.compile(r"(?P<name>.*)\((?P<unit>[^()]*)\)")
_AFTER_COMMA = re.compile(r"(?P<name>[^,]+), (?P<unit>\S{2,})")
# Meant as units, though not in the closed list: kept, so that a refusal can name them.
_MEANT = r"(?:[km]?n[mc]?m?|[kmg]?pa|[mck]?m|kg|lbs?|°[cf]|sec|days?|years?|microstrain|[µμ]ε)\^?[2-4²³⁴]?"
_MEANT_AS_UNIT = re.compile(rf"(?=..){_MEANT}(?:/{_MEANT})?", re.IGNORECASE)


class Heading(NamedTuple):
    name: str
    unit: str = ""
    second_unit: str = ""
    """What a row of units says, if the header has a unit too."""


def looks_like_unit(text: str) -> bool:
    # One capital is more often a label, as in `F (T)`, than a unit in the wrong case.
    spelled = text if len(text) == 1 and text.isascii() else respell(text)
    return is_unit(spelled) or bool(_MEANT_AS_UNIT.fullmatch(text))


def usual_spelling(unit: str) -> str:
    return spelled if is_unit(spelled := respell(unit)) else unit


def heading(cell: str) -> Heading:
    text = " ".join(cell.split())
    if found := _BRACKETS.fullmatch(text):
        return Heading(found["name"].strip(" ,"), found["unit"].strip())
    if found := _PARENTHESES.fullmatch(text) or _AFTER_COMMA.fullmatch(text):
        unit = found["unit"].strip()
        if unit == "-" or looks_like_unit(unit):
            return Heading(found["name"].strip(" ,"), unit)
    return Heading(text)


def headings(cells: list[str]) -> list[Heading]:
    # Beside "F (max)", "F (min)" is not in minutes.
    extremes = {cell.lower().replace("(max)", "(min)") for cell in cells if cell.lower().endswith("(max)")}
    return [Heading(cell) if cell.lower() in extremes else heading(cell) for cell in cells]


def unit_alone(cell: str) -> str | None:
    """The unit in a cell that holds nothing else: `kN`, `(kN)` or `[anything]`."""
    if found := _BRACKETS.fullmatch(cell) or _PARENTHESES.fullmatch(cell):
        unit = found["unit"].strip()
        return None if found["name"] or (is_number(unit) and unit != "1") else unit
    return cell if looks_like_unit(cell) else None
