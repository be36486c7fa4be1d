"""How each sampling method is set up, and how `auto` chooses among them and checks its choice."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fractile_inference._reliability.estimate import Estimate, Method, Sampler
from fractile_inference._reliability.importance import adaptive, importance_sampling, monte_carlo
from fractile_inference._reliability.limit_state import BATCH, Floats, LimitState
from fractile_inference._reliability.subset import subset_simulation

CONFIRMING_COV = 0.25
"""An estimate that is less accurate than this confirms nothing."""
_CHECK_COV = 0.05
_DIFFERENT = 4.0  # standard errors
_LEAST_BATCHES = 16
_SPARE_NUMBERS = 2**25
"""About how many random numbers a route may spend on what it could do without."""
_HINTS = 16


class Request(NamedTuple):
    method: Method = "auto"
    target_cov: float = 0.02
    max_samples: int = 20_000_000


class Route(NamedTuple):
    chosen: Sampler
    checks: Sequence[Sampler] = ()


def difference(first: Estimate, second: Estimate) -> int:
    """1 if the first is the higher beyond doubt, -1 if the second is, and otherwise 0."""
    if first.is_bound or second.is_bound:
        return int(_exceeds(first, second)) - int(_exceeds(second, first))
    gap = math.log(first.pf / second.pf)
    return int(math.copysign(1, gap)) if abs(gap) > _DIFFERENT * math.hypot(first.error, second.error) else 0


def _exceeds(estimate: Estimate, bound: Estimate) -> bool:
    return not estimate.is_bound and estimate.pf * math.exp(-_DIFFERENT * estimate.error) > 3 * bound.pf


def confirms(check: Estimate, estimate: Estimate) -> bool:
    return check.error <= CONFIRMING_COV and difference(check, estimate) == 0


def spot_check(limit: LimitState, centres: Floats) -> Sampler:
    """A small sample around the design points, which shows when another method is far off."""
    sampler = importance_sampling(limit, centres)
    if sampler.run(0.1, 8 * BATCH).pf > 0.9:  # then it is the safe samples that are few
        sampler.run(0.1, 8 * BATCH, least=8)
    return sampler


def follow(limit: LimitState, request: Request, centres: Callable[[Floats | None], Floats]) -> Route:
    """`centres` gives the design points, after a further search from the failing points that it is given."""
    method, target, most = request
    if method in ("auto", "adaptive_importance_sampling"):
        return _explore(limit, request, centres)
    points = centres(None)
    if method == "importance_sampling":
        return Route(_finish(limit, importance_sampling(limit, points), request))
    chosen = monte_carlo(limit) if method == "monte_carlo" else subset_simulation(limit, most)
    chosen.run(target, most)
    return Route(chosen, [spot_check(limit, points)] if len(points) else [])


def _finish(limit: LimitState, sampler: Sampler, request: Request, least: int = 1) -> Sampler:
    """Weighted samples give no bound on a probability that they never met, so Monte Carlo has to."""
    if sampler.method != "monte_carlo" and sampler.run(math.inf, request.max_samples, least).is_bound:
        sampler = monte_carlo(limit)
    sampler.run(request.target_cov, request.max_samples, least)
    return sampler


def _explore(limit: LimitState, request: Request, centres: Callable[[Floats | None], Floats]) -> Route:
    method, target, most = request
    spare = min(_SPARE_NUMBERS // (limit.dimension + 8), most)
    scouts = plain, widened = subset_simulation(limit, most), subset_simulation(limit, most, widened=True)
    for scout in scouts:
        scout.run(_CHECK_COV if method == "auto" else math.inf, spare // 2)
    points = centres(_hints(scouts))
    if method != "auto":
        return Route(_finish(limit, adaptive(limit, points, scouts, most), request, _LEAST_BATCHES), scouts)

    guess = max((scout.estimate.pf for scout in scouts if scout.tally.unit), default=0.0)
    if not guess and not len(points):
        chosen = monte_carlo(limit)
        chosen.run(target, min(4 * spare, most))
        return Route(chosen, scouts)
    # Monte Carlo assumes nothing, and so is preferred wherever it is cheap.
    chosen = monte_carlo(limit) if guess * target**2 * spare > 1 else adaptive(limit, points, scouts, most)
    chosen = _finish(limit, chosen, request._replace(max_samples=min(4 * spare, most)), _LEAST_BATCHES)
    if chosen.estimate.error > target and _effort(plain) < _effort(chosen):
        chosen, scouts = plain, (chosen, widened)
    estimate = chosen.run(target, most)
    for scout in scouts:
        if not any(confirms(other.estimate, estimate) for other in scouts):
            scout.run(min(scout.estimate.error, CONFIRMING_COV) / 2, min(8 * spare, most))
    return Route(chosen, scouts)


def _effort(sampler: Sampler) -> float:
    """The samples that it would need for a c.o.v. of 1."""
    return sampler.estimate.error**2 * sampler.tally.samples


def _hints(scouts: Sequence[Sampler]) -> Floats | None:
    """Failing points that lie far apart, the likeliest first."""
    clouds = [batch.u for scout in scouts for batch in scout.tally.failures[:1] if batch.u.size]
    if not clouds:
        return None
    u = np.hstack(clouds).T
    chosen, gaps = [u[np.einsum("ij,ij->i", u, u).argmin()]], np.full(len(u), math.inf)
    for _ in range(_HINTS - 1):
        gaps = np.minimum(gaps, ((u - chosen[-1]) ** 2).sum(axis=1))
        chosen.append(u[gaps.argmax()])
    return np.array(chosen)
