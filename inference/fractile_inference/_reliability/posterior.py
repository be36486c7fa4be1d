"""The probability of failure as a function of a posterior's parameters. Its mean is the predictive one."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from fractile_inference._reliability.estimate import Sampler
from fractile_inference._reliability.first_order import FirstOrder
from fractile_inference._reliability.importance import conditional
from fractile_inference._reliability.limit_state import BATCH, Floats, LimitState

_PROBABILITIES = (0.025, 0.5, 0.975)
_SAMPLED_DRAWS = 200
_BLOCKS = 32
_CENTRES = 5


class Spread(NamedTuple):
    lower: float
    median: float
    upper: float
    draws: int
    draws_cov: float
    """Of the mean, from the number of draws."""
    rough: bool = False
    """Whether the samples of single draws were too few to place the median or the upper end."""


def chances(form: FirstOrder) -> Floats:
    """By case. One without a design point is taken to be as its median point is."""
    return np.where(np.isnan(form.beta), ~(form.at_median > 0), ndtr(-form.beta))


def ranked(limit: LimitState, form: FirstOrder) -> LimitState:
    """With the safest draw first, so that the axis that picks a draw acts like any other variable."""
    return limit.given(limit.draws[_order(form)])


def _order(form: FirstOrder) -> Floats:
    return np.lexsort((-form.at_median, chances(form)))


def centres(limit: LimitState, form: FirstOrder, ranking: FirstOrder) -> Floats:
    """For the limit state `ranked` by `ranking`: the design points of draws that are typical of failure."""
    order, size = _order(ranking), len(limit.variables)
    mass = chances(form)[order].cumsum()
    found = [np.empty((0, size + 1))]
    for rank in np.unique(np.searchsorted(mass, mass[-1] * (np.arange(_CENTRES) + 0.5) / _CENTRES)):
        case = int(order[rank])
        points = form.centres(case, size) if form.at_median[case] > 0 else np.zeros((1, size))
        found.append(np.column_stack([points, np.full(len(points), ndtri((rank + 0.5) / len(order)))]))
    return np.vstack(found)


def typical(limit: LimitState, form: FirstOrder) -> tuple[LimitState, float] | None:
    """Given the parameters' mean on the limit state, and the slope of the predictive beta by the beta there.

    That mean is their part of the design point, exactly so if they are normal and act linearly.
    """
    densities = np.nan_to_num(np.exp(-(form.beta**2) / 2))
    if not densities.any() or not 0 < (pf := chances(form).mean()) < 1:
        return None
    row = np.average(limit.draws, axis=0, weights=densities)
    return limit.given(row[None]), min(float(densities.mean() / math.exp(-(ndtri(pf) ** 2) / 2)), 1.0)


def approximate(form: FirstOrder) -> Spread:
    each = chances(form)
    lower, median, upper = np.quantile(each, _PROBABILITIES).tolist()
    return Spread(lower, median, upper, len(each), error_of_mean(each))


def sampled(limit: LimitState, form: FirstOrder, samplers: Sequence[Sampler]) -> Spread:
    """From a sample for each of some draws, evenly spaced in FORM's ranking.

    If that ranking is right they stand for all draws, and if it is wrong they are still a fair choice of them.
    """
    order, size, prepare = _order(form), len(limit.variables), conditional(limit, samplers)
    count = min(_SAMPLED_DRAWS, len(order))
    draws = order[((np.arange(count) + 0.5) * len(order) / count).astype(int)]
    estimates = []
    for done, draw in enumerate(draws):
        limit.engine.watch(done, count)
        estimates.append(prepare(int(draw), form.centres(draw, size)).run(math.inf, BATCH))
    estimates.sort(key=lambda estimate: 0 if estimate.is_bound else estimate.pf)
    each = np.array([0 if estimate.is_bound else estimate.pf for estimate in estimates])
    lower, median, upper = np.quantile(each, _PROBABILITIES, method="hazen").tolist()
    errors = [estimates[int(p * count)].error for p in _PROBABILITIES[1:]]
    # FORM has seen every draw, but may be wrong about them all.
    error = float(each.std() / each.mean()) / math.sqrt(len(order)) if each.any() else 1.0
    if np.isfinite(form.beta).mean() > 0.5:
        error = max(error, error_of_mean(chances(form)))
    return Spread(lower, median, upper, len(order), error, max(errors) > 0.3)


def error_of_mean(each: Floats) -> float:
    """Relative. The means of blocks show whether successive draws are correlated."""
    if not (mean := each.mean()):
        return 0.0
    each = each / mean
    variance = each.var() / len(each)
    if len(each) >= 8 * _BLOCKS:
        variance = max(variance, np.var([block.mean() for block in np.array_split(each, _BLOCKS)]) / (_BLOCKS - 1))
    return math.sqrt(variance)
