"""PEER's AT2 files, and columns of numbers with or without a header.

They are read as one family, since people's scripts write every mixture of the two.
"""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fractile._errors import BadValueError, listing, quote, refusal
from fractile._motions.record import NUMBER, Contents, counted, header_number, not_acceleration, usual_unit
from fractile._motions.text import MAX_HEADER_LINES, Block, Line, column_names, is_numbers, read_block
from fractile._tables.cells import place

_IS = r"""["']?[\s:=,;]{0,40}["']?"""
_COUNT = re.compile(
    rf"\b(?:npts|npoints|ndata|(?:number|no\.?) of (?:data points|points|samples|data|steps)){_IS}(\d{{1,15}})", re.I
)
_STEP = re.compile(
    r"\b(?:dt|delta[ _]?t|time[ _-]?(?:step|increment|interval)|sampl(?:ing|e)[ _](?:interval|period))"
    rf"(?:[ _]*[\[(]?(?P<before>ms|msec|s|secs?|seconds)\b[\])]?)?{_IS}(?P<number>{NUMBER}) *(?P<after>ms|milli)?",
    re.I,
)
_RATE = re.compile(
    rf"\b(?:fs|sampl(?:ing|e)[ _](?:rate|freq\w*))(?:[ _]*[\[(]?hz[\])]?{_IS}|{_IS}(?=\S+ *hz))({NUMBER})", re.I
)
_NUMBERS_FIRST = re.compile(rf"^[\s#]*(\d{{1,15}})[\s,;]+({NUMBER})[\s,;]+npts[\s,;]+dt", re.I)
# The end rules out `g/10` and `g x 1000`, which must not pass for g.
_UNIT = (
    r"(g's|gals?|g|(?:[cm]?m|in|inch|inches|ft)(?: ?/ ?s(?:ec(?:ond)?s?)?(?: ?/ ?s(?:ec)?|(?:\^|\*\*)?2)?| ?s\^?-2)?)"
    r"(?![\w^]|[\])]? ?[/*x×] ?\d|/)"
)
_STATED_UNIT = re.compile(
    rf"\bunits?(?: of| are| is| in)?{_IS}[\[(]?{_UNIT}|\bacc[a-z .]{{0,40}}?(?: in |_|, | ?[\[(](?:in )?){_UNIT}", re.I
)
_HEADING_UNIT = re.compile(rf"(?:^|[\[(_]|, | in ){_UNIT}[\])]?$", re.I)
_ABOUT_A_PEAK = re.compile(r"\b(?:pg[avd]|peak|max)[^,;]*", re.I)
_TIME = re.compile(r"(?:t|time|times|sec|secs|seconds|zeit|tempo|tiempo|temps|vreme)(?![a-z])", re.I)
_OTHER = {
    "velocity": re.compile(r"\bvel(?:oc[a-z]*)?(?![a-z])", re.I),
    "displacement": re.compile(r"\bdis(?:p|pl|place[a-z]*)?(?![a-z])", re.I),
    "a spectrum": re.compile(r"\b(?:spectr[a-z]+|psa)(?![a-z])", re.I),
}
_FACTOR = re.compile(rf"\b(?:scal(?:e|ing)(?:[ _]?factor)?|multiplier){_IS}({NUMBER})", re.I)
_VERTICAL = re.compile(r",\s*(?:up|dwn|down|ud|v|ver|vert|vertical|[a-z]{2}z)\s*(?:\(.*)?$", re.I)


def read_plain(source: str, lines: Sequence[Line], channel: int) -> Contents:
    count, dt, start = _labels(lines)
    block = read_block(source, lines, start, touching=count is not None)
    if count is None:
        block = _without_numbered_headings(block)
        _refuse_bare_count(source, block)
    header = [line.text for line in block.header]
    contents = Contents("columns", block.values, dt=dt, notes=block.notes)
    if factors := [found for found in _FACTOR.findall(" ; ".join(header)) if header_number(found) != 1]:
        contents.notes.append(f"the header names a factor of {factors[0]}, which was not applied; `scale` applies one")
    contents.vertical = any(map(_VERTICAL.search, header[:2])) and count is not None
    name = ""
    if count is not None and not (len(block.rows) == count and block.widths[0] > 1) and not _has_times(block):
        _refuse_other_quantity(source, header)
        contents.format, contents.values = "peer-at2", counted(source, block, count)
        name = "".join(column_names(block, 1)) if block.widths[0] == 1 else ""
    elif _is_wrapped(block):
        _refuse_other_quantity(source, header)
        contents.notes.append(f"its rows of {block.widths[0]} values were read as one series, row after row")
    else:
        name = _read_columns(source, block, contents, channel)
        if count is not None:
            counted(source, block._replace(values=contents.values, widths=np.ones(1, int)), count)
    contents.unit = _unit(source, name, header[:-1] if name and block.widths[0] > 1 else header)
    return contents


def _labels(lines: Sequence[Line]) -> tuple[int | None, float | None, int]:
    """The count and the time step that the header states, and the index of the line after the last of them."""
    counts, steps, start, numeric = set(), set(), 0, 0
    for index, line in enumerate(lines[:MAX_HEADER_LINES]):
        if (numeric := numeric + is_numbers(line)) > 3:  # a title may be a number, such as a year
            break
        if both := _NUMBERS_FIRST.match(line.text):
            count, step = [int(both[1])], [header_number(both[2])]
        else:
            count = [int(found) for found in _COUNT.findall(line.text)]
            step = [
                header_number(found["number"])
                / (1000 if found["after"] or (found["before"] or "").lower().startswith("m") else 1)
                for found in _STEP.finditer(line.text)
            ]
            step += [1 / rate for found in _RATE.findall(line.text) if (rate := header_number(found))]
        counts.update(count)
        steps.update(step)
        start = index + 1 if count or step else start
    if len(counts) > 1 or (steps and max(steps) > 1.001 * min(steps)):
        raise BadValueError("the header states two different time steps or numbers of points; keep one")
    return min(counts, default=None), min(steps, default=None), start


def _without_numbered_headings(block: Block) -> Block:
    """Columns without names get the headings 0, 1 and so on from pandas, which must not pass for a sample."""
    width = int(block.widths[0])
    if len(block.rows) < 10 or block.widths[1] < 2 or (block.values[:width] != np.arange(width)).any():
        return block
    second = block.values[width : width + block.widths[1]]
    jumps = second[-1] % 1 != 0 and abs(second[-1] - (width - 1)) > 0.5
    if not (len(second) == width + 1 or (len(second) == width and (second[0] == 0 or jumps))):
        return block
    note = f"row {block.rows[0]} was taken for headings that number the columns"
    return Block(block.header, block.rows[1:], block.widths[1:], block.values[width:], [*block.notes, note])


def _refuse_bare_count(source: str, block: Block) -> None:
    """A count above the samples, with or without the time step, would be read as a violent first sample."""
    if len(block.rows) <= 10:
        return
    ends = np.cumsum(block.widths)
    for above in (1, 2, 3):
        head, rest = block.values[: ends[above - 1]], block.values[ends[above - 1] :]
        if len(head) <= 4 and np.isin(head, [len(rest), len(block.rows) - above]).any():
            if above > 1 and not (block.values % 1).any() and head.max() <= np.abs(rest).max():
                continue  # it may be a sample, in whole counts
            raise refusal(
                place(source, block.rows[int(np.searchsorted(ends, head.argmax(), side="right"))]),
                "this looks like the number of points; write `NPTS=` before it, and `DT=` before a time step",
            )


def _has_times(block: Block) -> bool:
    """Whether it is a few columns, of which the first only rises."""
    firsts = block.values[np.cumsum(block.widths) - block.widths]
    return bool(block.widths[0] > 1 and len(firsts) > 10 and (np.diff(firsts) > 0).mean() > 0.98)


def _is_wrapped(block: Block) -> bool:
    """Whether one series runs along the rows, as in an AT2 file that has lost its header.

    A sample is then closer to the next one, across the end of a row too, than to the one below it.
    """
    width = int(block.widths[0])
    if width < 3 or len(block.rows) < 20 or (block.widths[:-1] != width).any() or block.widths[-1] > width:
        return False
    table = np.clip(block.values[: width * (len(block.rows) - 1)], -1e100, 1e100).reshape(-1, width)
    along = max(np.abs(np.diff(table)).mean(), np.abs(table[1:, 0] - table[:-1, -1]).mean())
    return bool(along < 0.8 * np.abs(np.diff(table, axis=0)).mean())


def _read_columns(source: str, block: Block, contents: Contents, channel: int) -> str:
    """Fill in the values and the time step, and return the heading of the values."""
    table = block.table(source)
    if len(table) == 1:  # all on one line
        table = table.T
    width = table.shape[1]
    names = column_names(block, width) or [""] * width
    columns = list(range(width))
    time = next((i for i in columns if _TIME.match(names[i])), None) if width > 1 else None
    if width > 1 and time != 0 and (np.diff(table[:, 0]) == 1).all() and table[0, 0] in (0, 1):
        columns.remove(0)  # the rows are numbered
    if time is None and len(columns) > 1:
        rises = (np.diff(table[:, columns[0]]) > 0).mean() > 0.9
        time = columns[0] if rises or (len(columns) == 2 and not channel) else None
    if time is not None:
        columns.remove(time)
        in_ms = re.search(r"(?<![a-z])(ms|msec|millisec\w*)\b", names[time], re.I)
        dt = _time_step(source, block.rows, table[:, time] / (1000 if in_ms else 1))
        if contents.dt is not None and abs(contents.dt / dt - 1) > 1e-3:
            raise BadValueError(f"the header states a step of {contents.dt:g} s and the times {dt:g} s; correct one")
        contents.dt = dt
    usable = [i for i in columns if not any(kind.search(names[i]) for kind in _OTHER.values())] or columns[:1]
    if len(usable) > 1 and not 1 <= channel <= len(usable):
        found = listing(f"{n} ({names[i] or f'column {i + 1}'})" for n, i in enumerate(usable, 1))
        raise BadValueError(
            f"several columns could be the acceleration; choose with `channel` from {found}. If one series runs "
            "along the rows, add a first line such as `NPTS= 2000, DT= 0.01`"
        )
    chosen = usable[channel - 1 if len(usable) > 1 else 0]
    contents.values, contents.channels = table[:, chosen], len(usable)
    titles = [line.text for line in block.header[: -1 if any(names) else None]]
    _refuse_other_quantity(source, [names[chosen]])
    _refuse_other_quantity(source, [*titles, names[chosen]])
    if len(table) > 10 and (np.diff(contents.values) > 0).all() and time is None:
        raise BadValueError("the values only rise, as times do; give accelerations, or times and accelerations")
    return names[chosen]


def _time_step(source: str, rows: Sequence[int], times: NDArray[np.float64]) -> float:
    """Times may be rounded, as 1/256 s is to three decimals, if that cannot hide a missing row."""
    times = np.clip(times, -1e100, 1e100)
    index = np.arange(len(times)) - (len(times) - 1) / 2
    dt = float(index @ (times - times.mean()) / (index @ index))
    decades = 10 ** np.floor(np.log10(np.maximum(np.abs(times), 1e-9)))
    digits = _last_digit(times), _last_digit(times / decades) * decades.max()  # of fixed decimals, and of `%g`
    allowed = max([0.01 * dt, *(0.6 * digit for digit in digits if digit < 0.4 * dt)])
    steps = np.diff(times)
    # Times that were added up in single precision drift, though every step is right.
    if dt > 0 and (np.abs(times - times.mean() - dt * index).max() <= allowed or np.ptp(steps) < 0.002 * dt):
        return float(f"{dt:.7g}")
    usual = float(np.median(steps))
    row = int((np.abs(steps - usual) > 0.5 * np.abs(steps - usual).max()).argmax())
    raise refusal(
        place(source, rows[row + 1]),
        f"uneven time steps: the time goes from {times[row]:.10g} to {times[row + 1]:.10g} s where the usual step is "
        f"{usual:.6g} s; restore what is missing, or resample the record to equal steps",
    )


def _last_digit(values: NDArray[np.float64]) -> float:
    return next((10.0**-n for n in range(9) if np.allclose(values, values.round(n), rtol=0, atol=1e-10)), 0.0)


def _refuse_other_quantity(source: str, header: Sequence[str]) -> None:
    text = _ABOUT_A_PEAK.sub("", " ; ".join(header))
    for quantity, word in _OTHER.items():
        series = re.search(word.pattern + r"\s+time", text, re.I)
        if word.search(text) and (series or not re.search(r"\bacc", text, re.I)):
            raise not_acceleration(source, quantity)


def _unit(source: str, heading: str, header: Sequence[str]) -> str:
    stated = [a or b for line in header for a, b in _STATED_UNIT.findall(_ABOUT_A_PEAK.sub("", line))]
    units = {usual_unit(unit).replace("gal", "cm/s2") for unit in stated + _HEADING_UNIT.findall(heading)}
    if len(units) > 1:
        raise BadValueError(f"the header states the units {' and '.join(map(quote, sorted(units)))}; keep one")
    unit = min(units, default="")
    if unit and unit != "g" and not unit.endswith("/s2"):
        raise not_acceleration(source, f"{'velocity' if unit.endswith('/s') else 'displacement'} in {unit}")
    return unit
