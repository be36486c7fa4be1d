"""What a record may be, whether it comes from a file or in a message."""

from fractile._errors import BadValueError, quote
from fractile._units import ACCELERATION, GRAVITY, parse_unit

MAX_RECORDS = 1000
MAX_POINTS = 1_000_000
MAX_TOTAL_POINTS = 8_000_000  # as many as fit in one gRPC message
MAX_NAME_LENGTH = 300
MIN_DT, MAX_DT = 1e-5, 0.1  # s
MAX_PGA = 10 * GRAVITY  # the strongest recorded components are near 4 g


def unit_factor(unit: str) -> float:
    """The size of a unit of acceleration, in mm/s2."""
    parsed = parse_unit(unit)
    if parsed.dimension != ACCELERATION:
        raise BadValueError(f"{quote(unit)} is not a unit of acceleration; use g, m/s2, cm/s2 or in/s2")
    return parsed.factor


def check_dt(dt: float) -> float:
    if not MIN_DT <= dt <= MAX_DT * (1 + 1e-9):
        raise BadValueError(f"a time step of {dt:g} s is outside the limits of {MIN_DT:g} to {MAX_DT:g} s; check it")
    return dt


def check_points(count: int) -> None:
    if count < 2:
        raise BadValueError("a record needs at least two samples; give its accelerations")
    if count > MAX_POINTS:
        raise BadValueError(f"the record has more than the limit of {MAX_POINTS:,} points; cut it to the strong motion")


def check_peak(pga: float, unit: str) -> None:
    """`pga` is in mm/s2, from a record that is stored in `unit`."""
    if pga == 0:
        raise BadValueError("every acceleration is zero; give a record of an earthquake")
    if not pga <= MAX_PGA:
        raise BadValueError(
            f"read in {unit}, the peak is {pga / GRAVITY:.4g} g, above the limit of {MAX_PGA / GRAVITY:g} g; "
            "check the unit"
        )


def doubt_about_peak(pga: float, unit: str) -> str:
    """Why the unit may be wrong, or nothing. A file in m/s2 read as g, or in g read as cm/s2, lands here."""
    if 0.001 * GRAVITY <= pga <= 2 * GRAVITY:
        return ""
    size = "stronger than nearly every recorded earthquake" if pga > GRAVITY else "too weak to be felt"
    return f"read in {unit}, the peak is {pga / GRAVITY:.3g} g, which is {size}"
