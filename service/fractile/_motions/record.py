"""What a file says about its record, whatever its format, and the checks that the formats share."""

import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from fractile._errors import BadValueError, StudyError, quote, refusal
from fractile._motions.text import Block
from fractile._units import normalise

NUMBER = r"(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:[eE][-+]?\d+)?"


@dataclass
class Contents:
    format: str
    values: NDArray[np.float64]
    unit: str = ""
    """Empty, like a `dt` of None, if the file does not state it."""
    dt: float | None = None
    stated_peak: float | None = None
    """In `unit`."""
    vertical: bool = False
    channels: int = 1
    notes: list[str] = field(default_factory=list)


def header_number(text: str) -> float:
    """No header groups the digits of a time step or a peak, so a comma in one is a decimal mark."""
    if not re.fullmatch(f"[-+]?{NUMBER}", text.strip()):
        raise BadValueError(f"{quote(text.strip())} in the header is not a number; correct it")
    return float(text.replace(",", "."))


def usual_unit(text: str) -> str:
    """`CM/SEC/SEC`, `cm/s^2` and their like as `cm/s2`."""
    unit = re.sub(r"\s+|\^|\*\*", "", normalise(text).lower())
    unit = re.sub(r"sec(ond)?s?", "s", unit).replace("inches", "in").replace("inch", "in")
    return re.sub(r"/s/s$|[.*·]?s-2$", "/s2", {"gals": "gal", "g's": "g"}.get(unit, unit))


def not_acceleration(source: str, quantity: str) -> StudyError:
    return refusal(source, f"this file holds {quantity}, not acceleration; give the acceleration file of the record")


def counted(source: str, block: Block, count: int) -> NDArray[np.float64]:
    """The values that a header announces. Zeros may fill the last row."""
    found = len(block.values)
    if found < count:
        raise refusal(
            source, f"the record is truncated: its header announces {count} points and it holds {found}; get it again"
        )
    if block.values[count:].any() or found - count >= block.widths[-1]:
        raise refusal(
            source, f"the header announces {count} points, but the file holds {found}; correct the count or the values"
        )
    return block.values[:count]
