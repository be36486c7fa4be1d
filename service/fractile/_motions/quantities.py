"""Settings that are one fixed quantity, such as a time step or an intensity level."""

from fractile._errors import BadValueError, quote
from fractile._units import ACCELERATION, TIME, Quantity, make_quantity, parse_quantity
from fractile.v1.variable_pb2 import Parameter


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


def _positive(value: float) -> float:
    if value <= 0:
        raise BadValueError("must be above zero")
    return value
