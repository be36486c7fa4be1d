"""Beta at many values of the swept input."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from fractile_inference._problem import Finding
from fractile_inference._reliability import findings, posterior
from fractile_inference._reliability.analysis import APPROXIMATIONS, reliability
from fractile_inference._reliability.estimate import Estimate
from fractile_inference._reliability.first_order import FirstOrder, first_order
from fractile_inference._reliability.limit_state import Floats, LimitState
from fractile_inference._reliability.routes import Request, spot_check

_SPOT_CHECKS, _POSTERIOR_CHECKS = 11, 3


class CurvePoint(NamedTuple):
    value: float
    estimate: Estimate
    unreliable: bool


class Curve(NamedTuple):
    points: Sequence[CurvePoint]
    findings: Sequence[tuple[float | None, Finding]]
    """Each with the value at which it arose, if that is a single one."""


def approximate(limit: LimitState, values: Floats, curved: bool = False) -> tuple[Floats, FirstOrder]:
    """Beta at each value by FORM or SORM, in one batch. Its cases are by value, and then by draw."""
    cases = np.column_stack([np.tile(limit.draws, (len(values), 1)), values.repeat(len(limit.draws))])
    form = first_order(limit, cases, curved=curved)
    if not limit.uncertain:
        return form.beta, form
    lost = np.isnan(form.beta).reshape(len(values), -1).all(axis=1)
    return np.where(lost, np.nan, -ndtri(posterior.chances(form).reshape(len(values), -1).mean(axis=1))), form


def curve(limit: LimitState, values: Floats, request: Request) -> Curve:
    if request.method in APPROXIMATIONS:
        return _approximated(limit, values, request)
    points, found = [], list[tuple[float | None, Finding]]()
    for value in values.tolist():
        answer = reliability(limit.at(value), request, brief=True)
        points.append(CurvePoint(value, answer.estimate, any(finding.unreliable for finding in answer.findings)))
        found += [(value, finding) for finding in answer.findings]
    return Curve(points, found)


def _approximated(limit: LimitState, values: Floats, request: Request) -> Curve:
    """Sampling checks a few evenly spaced values, and each value shares the verdict of the nearest check."""
    betas, form = approximate(limit, values, curved=request.method == "sorm")
    estimates = [Estimate(request.method, *pair) for pair in zip(ndtr(-betas).tolist(), betas.tolist(), strict=True)]
    found: list[tuple[float | None, Finding]] = [(None, finding) for finding in findings.from_search(form)]
    doubtful: Floats = np.any((~form.settled | form.too_curved).reshape(len(values), -1), axis=1)
    count = _POSTERIOR_CHECKS if limit.uncertain else _SPOT_CHECKS
    checked = np.unique(np.linspace(0, len(values) - 1, count).round().astype(int))
    nearest = checked[np.abs(np.arange(len(values))[:, None] - checked).argmin(axis=1)]
    for place in checked.tolist():
        here = limit.at(value := float(values[place]))
        if limit.uncertain:
            own = reliability(here, request, brief=True).findings
        else:
            sampled = spot_check(here, form.centres(place, len(limit.variables))).estimate
            own = [
                *findings.from_approximation(estimates[place], sampled, (), relied_on=True),
                *findings.from_flags(here, sampled, relied_on=False),
            ]
        found += [(value, finding) for finding in own]
        doubtful |= (nearest == place) & any(finding.unreliable for finding in own)
    return Curve(list(map(CurvePoint, values.tolist(), estimates, doubtful.tolist())), found)
