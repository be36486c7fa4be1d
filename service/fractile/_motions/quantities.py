"""Settings that are one fixed quantity, such as a time step or an intensity level."""

import re

from fractile._errors import BadValueError, quote
from fractile._units import ACCELERATION, TIME, Quantity, make_quantity, parse_number, parse_quantity, split_quantity
from fractile.v1.variable_pb2 import Parameter

MIN_YEARS, MAX_YEARS = 0.01, 1e7


def quantity_of(setting: Parameter | str) -> Quantity:
    if isinstance(setting, str):
        return parse_quantity(setting)
    kind = setting.WhichOneof("definition")
    if kind is None:
        raise BadValueError("has no value; give one")
    if kind == "value":
        return make_quantity(setting.value, setting.unit)
    if setting.unit:
        raise BadValueError("`unit` goes with `value`; write the unit in the expression, as in 0.3 g")
    return parse_quantity(setting.expression)


def seconds(setting: Parameter | str) -> float:
    """A positive time. A bare number is in s."""
    value, unit = quantity_of(setting)
    if unit and unit.dimension != TIME:
        raise BadValueError(f"expected a time such as 0.5 s, but this is {unit.dimension}")
    return _positive(value)


def acceleration(setting: Parameter | str) -> float:
    """A positive acceleration in mm/s2. A bare number is refused, as it is more likely meant in g."""
    value, unit = quantity_of(setting)
    if unit is None:
        raise BadValueError(f"{quote(f'{value:g}')} has no unit; write it like {value:g} g or {value:g} m/s2")
    if unit.dimension != ACCELERATION:
        raise BadValueError(f"expected an acceleration such as 0.3 g, but this is {unit.dimension}")
    return _positive(value)


def years(setting: Parameter | str) -> float:
    """A bare number, or one with the word for years."""
    text = setting if isinstance(setting, str) else setting.expression or f"{setting.value!r} {setting.unit}"
    number, unit = split_quantity(text) or ("", "?")
    if not re.fullmatch("|a|y|yrs?|years?", unit, re.IGNORECASE):
        raise BadValueError(f"expected years, such as 50, not {quote(text)}")
    if not MIN_YEARS <= (value := parse_number(number)) <= MAX_YEARS:
        raise BadValueError(f"{value:g} years is outside the limits of {MIN_YEARS:g} to {MAX_YEARS:,.0f} years")
    return value


def _positive(value: float) -> float:
    if value <= 0:
        raise BadValueError("must be above zero")
    return value
