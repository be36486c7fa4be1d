"""Thins logged curves to a few points each, so that the logger's rate has no say in the posterior."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fractile._checking.columns import Columns
from fractile._errors import quote, refusal
from fractile._rows import find_column, rows_by_group, take
from fractile.v1.calibration_pb2 import Curve
from fractile.v1.table_pb2 import Column, Table

MAX_POINTS = 200

_POINTS = 16


def points_of_curves(table: Table, column: Column, per: str, curve: Curve, path: str) -> Table:
    """Rows of the table, curve by curve."""
    count = curve.points if curve.HasField("points") else _POINTS
    if not 2 <= count <= MAX_POINTS:
        raise refusal(f"{path}.curve.points", f"must be from 2 to the limit of {MAX_POINTS}")
    columns, along = Columns(table, f"{path}.table"), find_column(table, curve.along, f"{path}.curve.along")
    if along.name == column.name:
        raise refusal(f"{path}.curve.along", f"{quote(along.name)} is the observed column; name the other axis")
    x, y, kept = columns.numbers(along)[0], columns.numbers(column)[0], []
    for name, rows in rows_by_group(table, per, f"{path}.per").items():
        if not per and (np.diff(x) < -0.9 * np.ptp(x)).any():
            raise refusal(f"{path}.per", f"missing, and {quote(along.name)} starts anew; name the column of specimens")
        rows = rows[: np.abs(y[rows]).argmax() + 1] if curve.to_peak else rows
        ahead = x[rows] * np.sign(x[rows][np.abs(x[rows] - x[rows[0]]).argmax()] - x[rows[0]])
        rows = rows[np.append(True, ahead[1:] > np.maximum.accumulate(ahead)[:-1])]
        if len(rows) < 3:
            which = f"the curve {quote(name)}" if per else "the curve"
            raise refusal(columns.place(rows[0]), f"{which} has fewer than 3 points; check `per` and `along`")
        kept.append(rows[_evenly(x[rows], y[rows], count)])
    return take(table, np.concatenate(kept))


def _evenly(x: NDArray[Any], y: NDArray[Any], count: int) -> NDArray[Any]:
    """Indices at equal steps of length, with both axes scaled to 1, so that a steep start gets its share.

    The first point is left out: it is most often the zero that the instruments were set to.
    """
    coarse = np.unique(np.linspace(0, len(x) - 1, 16 * count).round().astype(int))  # noise adds length
    steps = np.hypot(np.diff(x[coarse]) / np.ptp(x), np.diff(y[coarse]) / (np.ptp(y) or 1))
    length = np.append(0, np.cumsum(steps))
    marks = np.interp(length[-1] * np.arange(1, count + 1) / count, length, coarse)
    return np.unique(np.maximum(marks.round().astype(int), 1))
