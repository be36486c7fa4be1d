"""The settings of `seismic_risk:` that need no model: the intensity measure, its levels and the hazard."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fractile._errors import BadValueError, Faults, at, refusal, shorten, unknown
from fractile._hazard.site import Site, read_site
from fractile._motions.quantities import acceleration, seconds, years
from fractile._units import GRAVITY
from fractile.v1 import seismic_risk_pb2 as pb
from fractile_inference._seismic.hazard import Floats

FIELD = "seismic_risk"
MAX_LEVELS, MAX_PERIODS, MAX_LIMIT_STATES, MAX_NAME_LENGTH = 200, 50, 16, 64
MIN_LEVEL, MAX_LEVEL = 1e-4 * GRAVITY, 30 * GRAVITY
MIN_PERIOD, MAX_PERIOD = 0.01, 20.0  # s
MAX_ADDED_DISPERSION = 1.0
_SERVICE_LIFE = 50.0


@dataclass(frozen=True)
class Request:
    periods: Sequence[float]
    levels: Floats
    site: Site | None
    service_life: float


def read_request(given: pb.SeismicRisk) -> Request:
    faults, periods, levels, site, life = Faults(), [], np.zeros(0), None, _SERVICE_LIFE
    with faults.at(f"{FIELD}.intensity"):
        periods = _periods(given)
        if given.HasField("hazard"):
            site = read_site(given.hazard, given.intensity, periods)
    with faults.at(f"{FIELD}.levels"):
        levels = _levels(given.levels)
    if given.HasField("service_life"):
        with faults.at(f"{FIELD}.service_life"):
            life = years(given.service_life)
    for key, description in _faults(given):
        faults.add(f"{FIELD}.{key}", description)
    faults.raise_any()
    return Request(periods, levels, site, life)


def _faults(given: pb.SeismicRisk) -> Iterator[tuple[str, str]]:
    if not 1 <= len(given.limit_states) <= MAX_LIMIT_STATES:
        yield "limit_states", f"give from 1 to {MAX_LIMIT_STATES}, such as {{life_safety: 1.5 %}}"
    if any(not 0 < len(name.strip()) <= len(name) <= MAX_NAME_LENGTH for name in given.limit_states):
        yield "limit_states", f"give each a name of 1 to {MAX_NAME_LENGTH} characters"
    if not 0 <= given.added_dispersion <= MAX_ADDED_DISPERSION:
        yield "added_dispersion", f"must be from 0 to {MAX_ADDED_DISPERSION:g}; 0.2 to 0.35 is usual"
    if given.HasField("records_per_stripe") and given.method != pb.FRAGILITY_METHOD_MULTIPLE_STRIPE:
        yield "records_per_stripe", "applies to `method: multiple_stripe`; give that, or remove it"
    if not given.HasField("hazard"):
        for key in ["service_life"] * given.HasField("service_life") + ["losses"] * bool(given.losses):
            yield key, "needs `hazard:`; give one, or remove it"
    for name in sorted(given.losses):
        if name not in given.limit_states:
            yield f"losses.{shorten(name)}", unknown("limit state", name, sorted(given.limit_states))
        elif not 0 <= given.losses[name] < 1e30:
            yield f"losses.{shorten(name)}", "must be a finite number, and not negative"


def _periods(given: pb.SeismicRisk) -> list[float]:
    if not given.intensity:
        raise BadValueError("missing; choose from pga, sa (with `period:`) and average_sa (with `periods:`)")
    for key, there, owner, name in [
        ("period", given.HasField("period"), pb.INTENSITY_MEASURE_SA, "sa"),
        ("periods", bool(given.periods), pb.INTENSITY_MEASURE_AVERAGE_SA, "average_sa"),
    ]:
        if there and given.intensity != owner:
            raise refusal(f"{FIELD}.{key}", f"applies to `intensity: {name}`; remove it, or change the intensity")
    if given.intensity == pb.INTENSITY_MEASURE_PGA:
        return []
    if given.intensity == pb.INTENSITY_MEASURE_SA:
        if not given.HasField("period"):
            raise refusal(f"{FIELD}.period", "missing; give that of the hazard curve, near the structure's first")
        settings = {f"{FIELD}.period": given.period}
    elif 2 <= len(given.periods) <= MAX_PERIODS:
        settings = {f"{FIELD}.periods[{index}]": period for index, period in enumerate(given.periods)}
    else:
        raise refusal(f"{FIELD}.periods", f"list from 2 to {MAX_PERIODS} periods, those of the hazard curve")
    periods = []
    for field, setting in settings.items():
        with at(field):
            periods.append(period := seconds(setting))
            if not MIN_PERIOD <= period <= MAX_PERIOD:
                raise BadValueError(f"{period:g} s is outside the limits of {MIN_PERIOD:g} to {MAX_PERIOD:g} s")
    return periods


def _levels(given: pb.IntensityLevels) -> Floats:
    ranged = given.HasField("start"), given.HasField("stop"), bool(given.count)
    if (any(ranged) or given.logarithmic) if given.values else not all(ranged):
        raise BadValueError("give either a range, as in {start: 0.05 g, stop: 2 g, count: 40}, or a list of levels")
    if not 2 <= (count := given.count or len(given.values)) <= MAX_LEVELS:
        raise BadValueError(f"give from 2 to the limit of {MAX_LEVELS} levels, not {count:,}")
    settings = {f"[{i}]": value for i, value in enumerate(given.values)} or {".start": given.start, ".stop": given.stop}
    values = []
    for key, setting in settings.items():
        with at(f"{FIELD}.levels{key}"):
            values.append(level := acceleration(setting))
            if not MIN_LEVEL <= level <= MAX_LEVEL:
                limits = f"{MIN_LEVEL / GRAVITY:g} to {MAX_LEVEL / GRAVITY:g} g"
                raise BadValueError(f"{level / GRAVITY:g} g is outside the limits of {limits}; check the unit")
    if (np.diff(np.log(values)) < 1e-6).any():
        raise BadValueError("the levels must rise; put them in order, each once")
    if given.values:
        return np.array(values)
    return np.geomspace(values[0], values[1], count) if given.logarithmic else np.linspace(values[0], values[1], count)
