"""What a hazard curve may be, and the names of intensity measures."""

import re
from collections.abc import Sequence

import numpy as np

from fractile._errors import BadValueError
from fractile._motions.limits import unit_factor
from fractile._units import GRAVITY
from fractile.v1 import seismic_risk_pb2 as pb

MAX_CURVES, MAX_POINTS = 100, 1000
_WEAKEST, _STRONGEST = 1e-7 * GRAVITY, 100 * GRAVITY
_AVERAGE = re.compile(r"(?<![a-z])(?:(?:avg|average)[ _]?sa|sa[ _,]?avg|average spectral)", re.IGNORECASE)
_SA = re.compile(
    r"(?<![a-z])(?:p?sa(?![a-z])|spectral acc\w*)"
    r"(?:[ _]?[(\[]?(?:at )?(?:T1? ?= ?)?(?P<period>\d{1,2}(?:[.,p]\d+)?|\.\d+)(?![\d.,]| ?%))?",
    re.IGNORECASE,
)
_PGA = re.compile(r"(?<![a-z])(?:pga(?![a-z])|peak ground acc)", re.IGNORECASE)
OTHER_MEASURE = re.compile(r"(?<![a-z])(?:pg[vd]|mmi|cav|arias|sd|sv)(?![a-z])", re.IGNORECASE)


def named_measure(text: str) -> pb.HazardCurve | None:
    """A curve with no points, of the measure that a name such as `SA(0.2)` or `SA0P2` stands for."""
    found = set()
    if _AVERAGE.search(text):
        return pb.HazardCurve(intensity=pb.INTENSITY_MEASURE_AVERAGE_SA)
    if _PGA.search(text):
        found.add(0.0)
    found |= {float(re.sub("[,pP]", ".", sa["period"])) for sa in _SA.finditer(text) if sa["period"]}
    if len(found) > 1 or (found == {0.0} and _PGA.search(text) and _SA.search(text)):
        raise BadValueError("it names several intensity measures; keep the name of the one that it holds")
    if found == {0.0}:
        return pb.HazardCurve(intensity=pb.INTENSITY_MEASURE_PGA)
    return pb.HazardCurve(intensity=pb.INTENSITY_MEASURE_SA, periods=found) if _SA.search(text) else None


def measure_in_words(intensity: int, periods: Sequence[float]) -> str:
    if intensity == pb.INTENSITY_MEASURE_PGA:
        return "PGA"
    name = "Sa" if intensity == pb.INTENSITY_MEASURE_SA else "average Sa"
    span = " to ".join(f"{period:g}" for period in sorted({min(periods), max(periods)})) if periods else ""
    return f"{name}({span} s)" if span else name


def check_curve(curve: pb.HazardCurve) -> None:
    levels, rates, unit = np.array(curve.levels), np.array(curve.annual_rates), curve.unit
    if not unit.strip():
        raise BadValueError("the levels have no unit; give `unit:`, such as g or m/s2")
    if len(levels) != len(rates):
        raise BadValueError(f"{len(levels)} levels have {len(rates)} rates; give one for each")
    if not 2 <= len(levels) <= MAX_POINTS:
        raise BadValueError(
            f"a curve needs from 2 to {MAX_POINTS:,} levels with a rate above zero, not {len(levels):,}"
        )
    factor = unit_factor(unit)
    if (odd := ~((levels >= _WEAKEST / factor) & (levels <= _STRONGEST / factor))).any():
        raise BadValueError(
            f"the level {levels[odd.argmax()]:g} {unit} is outside the limits of {_WEAKEST / GRAVITY:g} to "
            f"{_STRONGEST / GRAVITY:g} g; check the unit"
        )
    if (odd := np.diff(np.log(levels)) < 1e-9).any():
        first, second = levels[odd.argmax() :][:2]
        raise BadValueError(f"the level {first:g} {unit} is followed by {second:g}; give rising levels, each once")
    if (odd := ~((rates > 0) & (rates < 1e6))).any():
        raise BadValueError(f"{rates[odd.argmax()]:g} is no annual rate; give one above zero")
    if (odd := np.diff(rates) > 0).any() or rates[0] == rates[-1]:
        first, second = levels[odd.argmax() :][:2]
        raise BadValueError(
            f"the rate does not fall from {first:g} to {second:g} {unit}; a hazard curve gives how often each "
            "level is exceeded, so check the values and what they stand for"
        )
