"""Subset simulation: a population that is led into the failure region, level by level.

S.-K. Au and J. L. Beck, Probabilistic Engineering Mechanics 16(4), 2001, with the conditional sampling of
I. Papaioannou, W. Betz, K. Zwirglmaier and D. Straub, the same journal, 41, 2015. The descendants of each
first sample make one contribution, so the error includes the correlation within and between levels.

A limit state that falls fastest away from the likeliest failure leads the population astray. The widened
variant starts with a larger scatter, which reaches the failure regions unled, and then narrows it by weights.
"""

import math
from collections.abc import Callable

import numpy as np

from fractile_inference._reliability.estimate import Failures, Sampler, Tally
from fractile_inference._reliability.limit_state import BATCH, Floats, LimitState

FLOOR = 1e-20
"""A population that has come this far without a failure gives up."""
_KEPT, _MOVES, _ACCEPTANCE = 0.2, 5, 0.4
_WIDENING = 3.0
_MOST_LEVELS = 100


def subset_simulation(limit: LimitState, most: int, widened: bool = False) -> Sampler:
    def batch(index: int) -> Tally:
        # Only the first population runs in the caller's thread, which is the one that may be told to stop.
        watch = limit.engine.watch if index == 0 else lambda done, total: None
        return _Population(limit, f"subset {widened} {index}", _WIDENING if widened else 1.0).run(most, watch)

    return Sampler("widened_subset_simulation" if widened else "subset_simulation", limit, batch)


class _Population:
    """Normal with a standard deviation of `scale`, given that the limit state is at most `level`."""

    def __init__(self, limit: LimitState, purpose: str, scale: float) -> None:
        self.limit, self.source, self.generator = limit, limit.normals(purpose), limit.generator(purpose)
        self.scale, self.level, self.chance, self.stride, self.samples = scale, math.inf, 1.0, 0.6, 0
        self.u = scale * self._draw()
        self.values, self.flags = limit.sample(self.u)
        self.ancestors = np.arange(BATCH)

    def _draw(self) -> Floats:
        self.samples += BATCH
        return np.asarray(self.source(self.samples - BATCH))

    def run(self, most: int, watch: Callable[[int, int], None]) -> Tally:
        for level in range(_MOST_LEVELS):
            watch(level, _MOST_LEVELS)
            weights = self._lower() if self.level > 0 else self._narrow()
            chance = self.chance * weights.mean()
            if (self.level == 0 and self.scale == 1) or not chance:
                break
            if (self.level > 0 and self.chance < FLOOR) or self.samples + _MOVES * BATCH > most:
                break
            self.chance = chance
            self._renew(weights)
        # Wherever it stopped, the failures that it holds give an estimate.
        if self.level > 0:
            weights = (~(self.values > 0)).astype(float)
        tally = self._tally(weights * self.chance * self._ratios(1.0))
        # With none, pf is a small part of the last level. The factor allows for that level's own error.
        tally.bound = min(10 * self.chance / BATCH, 0.5) if self.scale == 1 and self.chance < 1 else 0.5
        return tally

    def _lower(self) -> Floats:
        ranked = np.where(np.isnan(self.values), -math.inf, self.values)
        level = float(np.partition(ranked, int(_KEPT * BATCH))[int(_KEPT * BATCH)])
        if level > 0 and level == ranked.max():  # a plateau
            level = float(ranked[ranked < level].max(initial=-math.inf))
            if not (ranked <= level).any():
                return np.zeros(BATCH)
        self.level = max(level, 0.0)
        return (ranked <= self.level).astype(float)

    def _narrow(self) -> Floats:
        """As far as leaves the weights a c.o.v. of about 1."""
        scatter = max(float(np.einsum("ij,ij->j", self.u, self.u).std()), 1e-9)
        scale = min(self.scale**-2 + 1.6 / scatter, 2 * self.scale**-2, 1.0) ** -0.5
        weights, self.scale = self._ratios(scale), scale
        return weights

    def _ratios(self, scale: float) -> Floats:
        """Of the normal density with that scale, over the present one."""
        exponents = np.einsum("ij,ij->j", self.u, self.u) * ((self.scale**-2 - scale**-2) / 2)
        ratios: Floats = np.exp(exponents + len(self.u) * math.log(self.scale / scale))
        return ratios

    def _renew(self, weights: Floats) -> None:
        """Systematic resampling, and then moves that keep the distribution."""
        marks = (np.arange(BATCH) + self.generator.random()) * (weights.sum() / BATCH)
        parents = np.minimum(np.searchsorted(weights.cumsum(), marks, side="right"), np.flatnonzero(weights)[-1])
        u, values, flags = self.u.take(parents, 1), self.values[parents], self.flags[parents]
        few = np.count_nonzero(weights) < 50  # parents, whose scatter then says little
        spread = np.clip(u.std(axis=1, keepdims=True) / self.scale, 0.3 if few else 1e-9, 1)
        for _ in range(_MOVES):
            steps = np.minimum(self.stride * spread, 1)
            trial = self._draw() * (steps * self.scale)
            trial += np.sqrt(1 - steps**2) * u
            new_values, new_flags = self.limit.sample(trial)
            accepted = ~(new_values > self.level)
            u = np.where(accepted, trial, u)
            values, flags = np.where(accepted, new_values, values), np.where(accepted, new_flags, flags)
            self.stride = min(self.stride * math.exp(accepted.mean() - _ACCEPTANCE), 10)
        self.u, self.values, self.flags, self.ancestors = u, values, flags, self.ancestors[parents]

    def _tally(self, weights: Floats) -> Tally:
        failed = np.flatnonzero(weights)
        families = np.bincount(self.ancestors[failed], weights[failed])
        failures = Failures(self.u.take(failed, 1), weights[failed])
        return Tally.of(failures, self.values[failed], self.flags[failed], families[families > 0], self.samples)
