"""Hazard curves H(x), and the annual rate E[H(capacity)] of a lognormal capacity. Both integrals are exact."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_ndtr, ndtri_exp

Floats = NDArray[np.float64]
_LEAST_DISPERSION = 1e-9


@dataclass(frozen=True)
class PowerLaw:
    """H = rate exp(-k1 y - k2 y^2), with y = ln(x / level)."""

    level: float
    rate: float
    k1: float
    k2: float = 0.0

    def annual_rate(self, median: ArrayLike, dispersion: ArrayLike) -> Floats:
        """Cornell et al. (2002) for k2 = 0, and Vamvatsikos (2013) otherwise."""
        y, variance = np.log(median) - np.log(self.level), np.square(dispersion)
        p = 1 / (1 + 2 * self.k2 * variance)
        with np.errstate(over="ignore"):
            exponent = p * (self.k1**2 * variance / 2 - self.k1 * y - self.k2 * y**2)
            return np.asarray(self.rate * np.sqrt(p) * np.exp(exponent))

    def extrapolated_share(self, median: float, dispersion: float) -> float:
        return 0.0


@dataclass(frozen=True)
class Tabulated:
    """A power law between each two points. The first and the last go on beyond the ends."""

    levels: Floats
    rates: Floats

    def annual_rate(self, median: ArrayLike, dispersion: ArrayLike) -> Floats:
        return np.asarray(sum(self._pieces(median, dispersion)))

    def extrapolated_share(self, median: float, dispersion: float) -> float:
        below, *within, above = self._pieces(median, dispersion)
        return float((below + above) / max(below + above + sum(within), np.finfo(float).tiny))

    def _pieces(self, median: ArrayLike, dispersion: ArrayLike) -> Any:
        """The rate from capacities below the table, in each of its intervals, and above it."""
        mu, beta = np.log(median), np.maximum(dispersion, _LEAST_DISPERSION)
        y, log_h = np.log(self.levels), np.log(self.rates)
        slopes, edges = -np.diff(log_h) / np.diff(y), [-np.inf, *y, np.inf]
        for piece in range(len(y) + 1):
            i = min(max(piece - 1, 0), len(slopes) - 1)
            k = slopes[i]
            lower, upper = ((edge - mu) / beta + k * beta for edge in edges[piece : piece + 2])
            with np.errstate(over="ignore"):
                yield np.exp(log_h[i] - k * (mu - y[i]) + (k * beta) ** 2 / 2 + _log_between(lower, upper))


Hazard = PowerLaw | Tabulated


def _log_between(lower: Floats, upper: Floats) -> Floats:
    """ln(Phi(upper) - Phi(lower)), safe in both tails."""
    small, large = log_ndtr(np.minimum(lower, -upper)), log_ndtr(np.minimum(upper, -lower))
    with np.errstate(divide="ignore"):
        return np.asarray(large + np.log(-np.expm1(small - large)))


def probability_in(years: float, annual_rate: float) -> float:
    """Of at least one event of a Poisson process."""
    return float(-np.expm1(-years * annual_rate))


def reliability_index(annual_rate: float) -> float:
    """For one year: Phi(index) is the probability of no event, exp(-rate)."""
    return float(ndtri_exp(-annual_rate))
