"""The command that describes a ground-motion record."""

import json
from pathlib import Path
from typing import Annotated

import typer

from fractile._cli.commands import AsJson
from fractile._errors import refusal


def record(
    file: Annotated[str, typer.Argument(metavar="FILE", help="PEER AT2, ESM, ITACA, K-NET, SMC, V2, or columns.")],
    unit: Annotated[
        str | None, typer.Option("--unit", metavar="U", help="Such as g or m/s2, if the file states none.")
    ] = None,
    dt: Annotated[
        str | None, typer.Option("--dt", metavar="DT", help="The time step, if the file states none.")
    ] = None,
    channel: Annotated[
        str | None, typer.Option("--channel", metavar="N", help="Which of a file's several records, from 1.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Describe a ground-motion record, as a study would read it."""
    import numpy as np

    from fractile._motions import limits
    from fractile._motions.measures import measures
    from fractile._motions.reader import Given, read_record
    from fractile._study.records import given_in
    from fractile._units import GRAVITY
    from fractile._views.layout import Grid, Heading, Paragraph, as_text, figure

    settings = {key: value for key, value in {"unit": unit, "dt": dt, "channel": channel}.items() if value is not None}
    reading = read_record(Path(file), given_in(settings, Given(), "--{}"), "--{}")
    for key, how in reading.overruled.items():
        raise refusal(f"--{key}", f"{how}; leave it out")
    read = reading.record
    found = measures(np.array(read.accelerations) * limits.unit_factor(read.unit), read.dt)
    notes = [*read.notes, *filter(None, [limits.doubt_about_peak(found["pga"], read.unit)])]
    if as_json:
        about = {"name": read.name, "format": reading.format, "file_unit": read.unit, "unit": "mm/s2"}
        print(json.dumps(about | {"points": len(read.accelerations), "dt": read.dt, **found, "notes": notes}, indent=2))
        return
    rows = [
        ["format", f"{reading.format}, in {read.unit}"],
        ["points", f"{len(read.accelerations):,}"],
        ["time step", f"{read.dt:g} s"],
        ["duration", f"{found['duration']:g} s"],
        ["peak acceleration", f"{figure(found['pga'] / GRAVITY, 4)} g at {found['time_of_pga']:g} s"],
        ["peak velocity", f"{figure(found['pgv'], 4)} mm/s"],
        ["Arias intensity", f"{figure(found['arias_intensity'] / 1000, 4)} m/s"],
        ["significant duration, 5 to 95 %", f"{figure(found['significant_duration'], 3)} s"],
    ]
    print(
        as_text([Heading(read.name), Grid(["quantity", "value"], rows, 2), *(Paragraph(f"Note: {n}.") for n in notes)])
    )
