"""The slip modulus and strength of connectors, from their raw load-slip curves."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fractile._checking.columns import Columns
from fractile._errors import BadValueError, at, listing, quote, refusal
from fractile._rows import find_column, rows_by_group, take
from fractile._units import NONE, parse_unit
from fractile.v1.calibration_pb2 import LoadSlip
from fractile.v1.table_pb2 import Table

MAX_CURVES = 2000
UNITS = {"F_max": "N", "slip_at_F_max": "mm", "F_est": "N", "K_ser": "N/mm", "K_secant": "N/mm"}

_END = 15  # mm of slip, at which EN 26891 ends a test
_NOTES = {
    "monotonic": "no unloading loop, so K_ser is the formula of EN 26891 with F_est = F_max; K_secant is the usual "
    "measure of such a test",
    "misjudged": "F_max differs from the load that the test was run for by more than 20 %, and replaces it as F_est",
    "ended": f"the force rose further after {_END} mm of slip, where EN 26891 takes F_max",
    "rising": "the record ends at its greatest force, so F_max may be only a lower bound",
    "offset": "the record does not start from zero force and slip, and was not shifted; check its zero",
    "filled": "the record is an exactly straight line up to 0.1 F_est, which looks filled in; K_ser rests on it",
}


class _Curve(NamedTuple):
    values: dict[str, float]
    notes: list[str]


def evaluate_curves(table: Table, per: str, settings: LoadSlip, path: str) -> Table:
    """A row for each group: its `UNITS` for one connector, and the columns that do not change along any curve."""
    columns, connectors = Columns(table, f"{path}.table"), settings.connectors or 1
    if settings.HasField("connectors") and not settings.connectors:
        raise refusal(f"{path}.load_slip.connectors", "must be 1 or more")
    axes = {}
    for key, unit in (("slip", "mm"), ("force", "N")):
        column = find_column(table, getattr(settings, key) or key, field := f"{path}.load_slip.{key}")
        axes[column.name], dimension = columns.numbers(column, allow_empty=True)
        if dimension != parse_unit(unit).dimension:
            remedy = f"give it a unit, as in the header `{column.name} [{unit}]`" if dimension == NONE else "check it"
            raise refusal(field, f"the column {quote(column.name)} is {dimension}, and not a {key}; {remedy}")
    slip, force = axes.values()
    groups, curves = rows_by_group(table, per, f"{path}.per"), {}
    if len(groups) > MAX_CURVES:
        raise refusal(f"{path}.per", f"more than the limit of {MAX_CURVES:,} curves; name the column of specimens")
    for name, rows in groups.items():
        with at(f"{columns.place(rows[0])}{f', curve {quote(name)}' if per else ''}"):
            rows = rows[np.isfinite(slip[rows] + force[rows])]
            curves[name] = _evaluate(slip[rows], force[rows] / connectors)

    reduced = take(table, [rows[0] for rows in groups.values()])
    for index, column in reversed(list(enumerate(table.columns))):
        cells = np.array(columns.texts(column))
        if column.name in (*axes, *UNITS) or any((cells[rows] != cells[rows[0]]).any() for rows in groups.values()):
            del reduced.columns[index]
    for key, unit in UNITS.items():
        reduced.columns.add(name=key, unit=unit, numbers=[curve.values[key] for curve in curves.values()])
    for key, note in _NOTES.items():
        if names := [name for name, curve in curves.items() if key in curve.notes]:
            which = "every curve" if len(names) == len(curves) else listing(names)
            reduced.notes.append(f"{columns.source}, {which}: {note}")
    return reduced


def _evaluate(slip: NDArray[Any], force: NDArray[Any]) -> _Curve:
    if len(slip) < 5:
        raise BadValueError("a curve needs 5 points or more; check the column of specimens")
    # A push-out test is often logged as negative.
    slip, force = (x * np.sign(x[np.abs(x).argmax()]) for x in (slip, force))
    if (
        slip.max() > 0
        and (np.diff(slip) < -0.5 * slip.max())[: -2 or None][np.argmax(slip > 0) :].any()
        and (force[np.diff(slip).argmin() + 1 :].max() > 0.5 * force.max() > force[np.diff(slip).argmin() + 1])
    ):
        raise BadValueError("the slip starts anew, as if another test followed; name the column of specimens")
    greatest, notes = force.max(), []
    if (beyond := slip > _END).any():
        if (end := int(beyond.argmax())) < 2:
            raise BadValueError(f"the slip is beyond {_END} mm from the start; check its unit and its zero")
        force = np.append(force[:end], np.interp(_END, slip[end - 1 : end + 1], force[end - 1 : end + 1]))
        slip = np.append(slip[:end], _END)
    peak = int(force.argmax())
    F_max = force[peak]
    notes += ["ended"] * bool(greatest > F_max) + ["rising"] * (not beyond.any() and peak == len(force) - 1)
    F_est = _estimate(force[: peak + 1])
    looped = F_est is not None and abs(F_max / F_est - 1) <= 0.2
    if F_est is None or not looped:
        notes.append("monotonic" if F_est is None else "misjudged")
        F_est = F_max
    if not force[0] < 0.4 * min(F_est, F_max):
        raise BadValueError("the record starts above 0.4 of its greatest force; give the whole curve")
    v_01, v_04, v_secant = (_first_slip_at(slip, force, level) for level in (0.1 * F_est, 0.4 * F_est, 0.4 * F_max))
    if looped:  # the load is held at 0.4 F_est, and its noise peaks at some time during the creep
        v_03, v_038 = (_first_slip_at(slip, force, share * F_est) for share in (0.3, 0.38))
        v_04 = min(v_04, v_038 + (v_038 - v_03) / 4)
    if not (v_04 > v_01 and v_secant > 0):
        raise BadValueError("the slip does not grow with the force; check the two columns, and the slip's zero")
    notes += ["offset"] * bool(abs(force[0]) > 0.05 * F_max or abs(slip[0]) > 0.1 * v_secant)
    start = slice(1, int((force >= 0.1 * F_est).argmax()))
    if len(ratios := slip[start] / np.where(force[start] == 0, np.nan, force[start])) > 4:
        notes += ["filled"] * bool(np.ptp(ratios) < 1e-4 * abs(ratios[0]) and np.ptp(np.diff(force[start])) == 0)
    values = F_max, slip[peak], F_est, 0.4 * F_est / (4 / 3 * (v_04 - v_01)), 0.4 * F_max / v_secant
    return _Curve(dict(zip(UNITS, map(float, values), strict=True)), notes)


def _estimate(force: NDArray[Any]) -> float | None:
    """F_est, if the test was unloaded from 0.4 to 0.1 of it on the way up. A force that falls to half counts."""
    reached = np.maximum.accumulate(force)
    unloaded = (force < 0.5 * reached) & (reached > 0.15 * force[-1]) & (reached < 0.8 * force[-1])
    return float(reached[unloaded.argmax()] / 0.4) if unloaded.any() else None


def _first_slip_at(slip: NDArray[Any], force: NDArray[Any], level: float) -> float:
    """On first loading. Below a preload, the start of the curve is carried on as a straight line."""
    after = int((force >= level * (1 - 1e-12)).argmax()) or int((force > force[0] + level).argmax())
    before = after - 1 if force[0] < level else 0
    return float(slip[before] + (slip[after] - slip[before]) * (level - force[before]) / (force[after] - force[before]))
