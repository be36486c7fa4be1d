"""The probability of failure by any method, with its design points, its checks and what undermines it."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, ndtr, ndtri

from fractile_inference._problem import Finding
from fractile_inference._reliability import findings, posterior
from fractile_inference._reliability.estimate import Estimate, Method
from fractile_inference._reliability.first_order import FirstOrder, first_order
from fractile_inference._reliability.limit_state import Floats, LimitState
from fractile_inference._reliability.points import DesignPoint, Influence, describe
from fractile_inference._reliability.posterior import Spread
from fractile_inference._reliability.routes import Request, follow, spot_check

APPROXIMATIONS = ("form", "sorm")


class Answer(NamedTuple):
    estimate: Estimate
    checks: Sequence[Estimate]
    points: Sequence[DesignPoint]
    influences: Mapping[str, Influence]
    spread: Spread | None
    findings: Sequence[Finding]


def reliability(limit: LimitState, request: Request, brief: bool = False) -> Answer:
    """A `brief` answer has no design points and no credible interval."""
    if not limit.variables:
        return _count_draws(limit)
    search = _Search(limit, curved=request.method == "sorm")
    if relied_on := request.method in APPROXIMATIONS:
        estimate = approximation(request.method, search.form)
        sampled = spot_check(search.ranked, search.centres(None)).estimate
        checks, rough = [sampled], estimate
        spread = posterior.approximate(search.form) if limit.uncertain else None
        found = [*findings.from_search(search.form), *findings.from_flags(limit, sampled, relied_on=False)]
    else:
        route = follow(search.ranked, request, search.centres)
        sampled, rough = route.chosen.estimate, approximation("form", search.form)
        checks = [sampler.estimate for sampler in route.checks]
        found = [*findings.from_sampling(sampled, checks, request), *findings.from_flags(limit, sampled)]
        if sampled.method == "importance_sampling":  # it looks nowhere but at the design points
            found += findings.from_search(search.form)
        checks += [rough] * math.isfinite(rough.beta)
        estimate, spread = sampled, None
        if limit.uncertain and not brief:
            spread = posterior.sampled(limit, search.form, [route.chosen, *route.checks])
            estimate = _with_error(sampled, spread.draws_cov)
    if spread:
        found += findings.from_posterior(spread)
    points, influences = ([], {}) if brief else search.described()
    found += findings.from_approximation(rough, sampled, points, relied_on) if relied_on or points else ()
    found += () if brief or sampled.is_bound else findings.from_points(points, relied_on)
    return Answer(estimate, checks, points, influences, spread, found)


def approximation(method: Method, form: FirstOrder) -> Estimate:
    """The mean over the cases, which are the draws of a posterior."""
    if len(form.beta) == 1 or np.isnan(form.beta).all():
        return Estimate(method, float(ndtr(-form.beta[0])), float(form.beta[0]))
    pf = float(posterior.chances(form).mean())
    return Estimate(method, pf, -float(ndtri(pf)))


class _Search:
    """The design points of a limit state, for each draw of its posterior."""

    def __init__(self, limit: LimitState, curved: bool) -> None:
        self.limit, self.curved = limit, curved
        self.hints: Floats | None = None
        self.form = self._first = first_order(limit, limit.cases, curved=curved)
        self.ranked = posterior.ranked(limit, self.form) if limit.uncertain else limit

    def centres(self, hints: Floats | None) -> Floats:
        size = len(self.limit.variables)
        if hints is not None:
            self.hints = hints[:, :size]
            self.form = first_order(self.limit, self.limit.cases, self.hints, self.curved)
        if self.limit.uncertain:
            return posterior.centres(self.limit, self.form, self._first)
        return self.form.centres(0, size)

    def described(self) -> tuple[list[DesignPoint], dict[str, Influence]]:
        if not self.limit.uncertain:
            return describe(self.limit, self.form)
        if (found := posterior.typical(self.limit, self.form)) is None:
            return [], {}
        limit, dilution = found
        return describe(limit, first_order(limit, limit.cases, self.hints), dilution)


def _with_error(estimate: Estimate, cov: float) -> Estimate:
    """With a further, independent error."""
    if estimate.is_bound or estimate.interval is None:
        return estimate
    pf, (low, high) = estimate.pf, estimate.interval
    low = pf / math.exp(math.hypot(math.log(pf / low), 1.96 * cov)) if low else 0.0
    high = min(pf * math.exp(math.hypot(math.log(high / pf), 1.96 * cov)), 1.0)
    return estimate._replace(cov=math.hypot(estimate.error, cov), interval=(low, high))


def _count_draws(limit: LimitState) -> Answer:
    """A limit state of a posterior's parameters alone: its draws are all the samples that there are."""
    count = len(limit.draws)
    values = limit.slopes(np.zeros((count, 0)), limit.padded(limit.cases))[0]
    failed, undefined = int((~(values > 0)).sum()), int(np.isnan(values).sum())
    low = float(betaincinv(failed, count - failed + 1, 0.025)) if failed else 0.0
    high = float(betaincinv(failed + 1, count - failed, 0.975)) if failed < count else 1.0
    pf = failed / count or high
    cov = max(posterior.error_of_mean((~(values > 0)).astype(float)), 1 / count) if failed else math.inf
    beta = -float(ndtri(pf if pf < 1 else low))
    estimate = Estimate("monte_carlo", pf, beta, cov, (low, high), count, undefined / max(failed, 1))
    found = [*findings.from_flags(limit, estimate), findings.draws_alone(estimate)]
    return Answer(estimate, [], [], {}, None, found)
