"""From a file to an `Accelerogram` message. The contents decide the format, not the extension."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fractile._errors import BadValueError, at, printable
from fractile._motions import limits, networks
from fractile._motions.plain import read_plain
from fractile._motions.record import Contents, not_acceleration
from fractile._motions.text import file_text, split_lines
from fractile.v1.ground_motion_pb2 import Accelerogram

_BY_EXTENSION = {".vt2": "velocity", ".vel": "velocity", ".dt2": "displacement", ".dis": "displacement"}
_VERTICAL_NAME = re.compile(r"[-_](up|dwn|ud|v)\.at2$", re.IGNORECASE)


class Given(NamedTuple):
    """What the user says about a file. A channel counts from 1."""

    unit: str = ""
    dt: float | None = None
    channel: int = 0


class Reading(NamedTuple):
    record: Accelerogram
    format: str
    used: frozenset[str]
    """The fields of `Given` that the file needed."""
    overruled: dict[str, str]
    """Those that it contradicts, and how. The record follows the file."""


def read_record(path: Path, given: Given, spelling: str = "`{}:`") -> Reading:
    """Raises `StudyError`. `spelling` says how the user writes a setting, for messages."""
    source = printable(path.name or str(path))
    lines = split_lines(source, file_text(path))
    with at(source), np.errstate(all="ignore"):  # what overflows is refused by its peak
        if re.match(r"\s*(<[?!]|<html|%PDF|\{)", lines[0].text, re.IGNORECASE):
            raise BadValueError("this is a document (HTML, XML, JSON or PDF), not a record; download the record itself")
        found = next(filter(None, (read(source, lines, given.channel) for read in networks.READERS)), None)
        contents = found or read_plain(source, lines, given.channel)
        if not contents.unit and path.suffix.lower() in _BY_EXTENSION:
            raise not_acceleration(source, f"{_BY_EXTENSION[path.suffix.lower()]}, by its extension")
        limits.check_points(len(contents.values))
        unit, dt = contents.unit or given.unit, given.dt if contents.dt is None else contents.dt
        if not unit or dt is None:
            missing = [("unit", "unit", "g, m/s2 or cm/s2")] * (not unit) + [("time step", "dt", "in s")] * (dt is None)
            raise BadValueError(
                f"the file states no {' and no '.join(what for what, _, _ in missing)}; "
                f"give {' and '.join(f'{spelling.format(key)} ({hint})' for _, key, hint in missing)}"
            )
        peak = float(np.abs(contents.values).max())
        limits.check_peak(peak * limits.unit_factor(unit), unit)
        record = Accelerogram(name=source, dt=limits.check_dt(dt), unit=unit, notes=contents.notes)
    record.accelerations.extend(contents.values.tolist())
    if contents.stated_peak and abs(peak - contents.stated_peak) > 0.01 * peak + 0.001:
        record.notes.append(
            f"the header states a peak of {contents.stated_peak:g} {unit}, but the values reach {peak:g}"
        )
    if abs(mean := float(contents.values.mean())) > 0.5 * contents.values.std() and len(contents.values) > 100:
        record.notes.append(f"its mean is {mean:.3g} {unit}, an offset that acts as a steady load unless it is removed")
    if contents.vertical or _VERTICAL_NAME.search(path.name):
        record.notes.append("this is a vertical component, and the models shake horizontally")
    needs = {"unit": not contents.unit, "dt": contents.dt is None, "channel": contents.channels > 1}
    return Reading(record, contents.format, frozenset(filter(needs.get, needs)), _overruled(contents, given))


def _overruled(contents: Contents, given: Given) -> dict[str, str]:
    found = {}
    if given.unit and contents.unit and limits.unit_factor(given.unit) != limits.unit_factor(contents.unit):
        found["unit"] = f"the file states its unit as {contents.unit}, not {given.unit}"
    if given.dt and contents.dt and abs(given.dt / contents.dt - 1) > 1e-3:
        found["dt"] = f"the file states its time step as {contents.dt:g} s, not {given.dt:g} s"
    if given.channel > contents.channels:
        found["channel"] = f"the file has one channel, not {given.channel}"
    return found
