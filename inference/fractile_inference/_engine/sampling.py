"""Standard normal samples. Each depends on the seed, its variable's name and its own index alone.

Every scheme is two programs, uniform numbers and then their transform. In one program, XLA computes the
random bits anew for each of their uses.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.typing import NDArray

from fractile_inference._engine.bits import SHUFFLE_ROUNDS, mirror, scramble, shuffle, threefry, words
from fractile_inference._engine.programs import program
from fractile_inference._special import normal_score, quick_log, quick_sin

Sampling = Literal["monte_carlo", "latin_hypercube", "sobol"]
Source = Callable[[int], Array]
"""From `start`, a multiple of the chunk size, to that chunk's samples, with a row for each variable."""

MAX_SAMPLES = 4_000_000_000  # indices have 32 bits
REPLICATES = 16
"""Stratified samples are this many independent designs, interleaved: sample i is of design i mod 16."""
_PAIR_DISTANCE = 512


def replicates(sampling: Sampling) -> int:
    return 1 if sampling == "monte_carlo" else REPLICATES


@dataclass(frozen=True)
class Stream:
    """The random numbers of some variables. Streams that differ in `purpose` are independent."""

    names: Sequence[str]
    seed: int
    purpose: str = ""

    def source(self, size: int, dtype: Any, sampling: Sampling = "monte_carlo", total: int = 0) -> Source:
        """`size` is a multiple of 1024. Stratified sampling needs the `total` count of samples."""
        dtype, key = np.dtype(dtype), self._words("key", 2, 1, 1)
        if sampling == "monte_carlo":
            bits, normals = program(_pair_bits, size), program(_box_muller, size, dtype)
            return lambda start: normals(bits(np.uint32(start), key))
        scores = program(_scores, size)
        if sampling == "latin_hypercube":
            strata = np.maximum((total + REPLICATES - 1 - np.arange(REPLICATES)) // REPLICATES, 1)[:, None]
            wide = self._words("pivots", SHUFFLE_ROUNDS + 1, REPLICATES, 2).astype(np.uint64)
            pivots = (wide[..., :1] << np.uint64(32) | wide[..., 1:]) % strata.astype(np.uint64)
            coins = self._words("coins", SHUFFLE_ROUNDS, REPLICATES, 1)
            tables = key, strata.astype(np.uint32), pivots.astype(np.uint32), coins
            return lambda start: scores(program(_hypercube, size, dtype)(np.uint32(start), *tables))
        directions = _directions(len(self.names), (max(total, size) // REPLICATES).bit_length())
        within = _sobol_points(directions, np.arange(size // REPLICATES))
        seeds = self._words("scramble", 2, REPLICATES, 1)

        def sobol(start: int) -> Array:
            points = within ^ _sobol_points(directions, np.array([start // REPLICATES]))
            chunk: Array = scores(program(_scrambled, size, dtype)(np.uint32(start), key, points, seeds))
            return chunk

        return sobol

    def _words(self, use: str, *shape: int) -> NDArray[np.uint32]:
        """An array of that shape for each variable; the variables are its second axis."""
        rows = [words(math.prod(shape), self.seed, self.purpose, use, name) for name in self.names]
        return np.array(rows, np.uint32).reshape(len(rows), *shape).swapaxes(0, 1).copy()


def _bits(key: Array, index: Array) -> tuple[Array, Array]:
    return threefry((key[0], key[1]), (index, jnp.zeros_like(index)))


def _fraction(high: Array, low: Array, dtype: Any) -> Array:
    """The middle of a 64-bit cell of (0, 1)."""
    return (high.astype(dtype) + (low.astype(dtype) + 0.5) * 2.0**-32) * 2.0**-32


def _pair_bits(size: int, start: Array, key: Array) -> Array:
    high, low = _bits(key, (start // 2 + jnp.arange(size // 2, dtype=jnp.uint32))[None])
    return high.astype(jnp.uint64) << 32 | low.astype(jnp.uint64)


def _box_muller(size: int, dtype: Any, bits: Array) -> Array:
    """Box and Muller's transform, which takes half the divisions and roots of inverting the distribution.

    Of a pair's 64 bits, 40 give the radius and 24 the angle. Radii reach 7.5, beyond which lie 5 in 10^13.
    """
    bits = bits.reshape(len(bits), size // (2 * _PAIR_DISTANCE), 1, _PAIR_DISTANCE)
    radius = jnp.sqrt(-2 * quick_log(((bits >> 24).astype(jnp.int64).astype(dtype) + 0.5) * 2.0**-40))
    angle = ((bits.astype(jnp.uint32) << 8) + jnp.array([[128], [2**30 + 128]], jnp.uint32)).astype(jnp.int32)
    sine = quick_sin((jnp.abs(angle) - 2**30).astype(dtype) * (math.pi / 2**31))  # within a quarter turn of 0
    return (radius * sine).reshape(len(bits), size)


def _indices(size: int, start: Array) -> tuple[Array, Array]:
    """Each sample's place in its design, and its index, with a row for each design."""
    place = start // REPLICATES + jnp.arange(size // REPLICATES, dtype=jnp.uint32)
    return place, place * REPLICATES + jnp.arange(REPLICATES, dtype=jnp.uint32)[:, None]


def _hypercube(size: int, dtype: Any, start: Array, key: Array, strata: Array, pivots: Array, coins: Array) -> Array:
    place, index = _indices(size, start)
    stratum = shuffle(jnp.broadcast_to(place, (key.shape[1], *index.shape)), strata, pivots, coins)
    high, low = _bits(key, index)
    below = stratum.astype(dtype) + _fraction(high, low, dtype)
    above = (strata - 1 - stratum).astype(dtype) + _fraction(~high, ~low, dtype)
    return jnp.where(above < below, above, -below) / strata.astype(dtype)


def _scrambled(size: int, dtype: Any, start: Array, key: Array, points: Array, seeds: Array) -> Array:
    high = scramble(points[:, None], seeds[0], seeds[1])
    low, _ = _bits(key, _indices(size, start)[1])
    return jnp.where(high >> 31, _fraction(~high, ~low, dtype), -_fraction(high, low, dtype))


def _scores(size: int, tails: Array) -> Array:
    """Normal scores of signed tail probabilities, which resolve both ends as finely as they can be."""
    tail = jnp.abs(tails)
    scores = jnp.copysign(normal_score(0.5 - tail, quick_log(tail)), tails)
    return scores.swapaxes(1, 2).reshape(len(tails), size)


def _sobol_points(directions: NDArray[np.uint32], places: NDArray[Any]) -> NDArray[np.uint32]:
    points = np.zeros((directions.shape[1], len(places)), np.uint32)
    for bit, direction in enumerate(directions):
        points[:, places >> bit & 1 == 1] ^= direction[:, None]
    return points


@lru_cache(maxsize=16)
def _directions(dimensions: int, bits: int) -> NDArray[np.uint32]:
    """Joe and Kuo's direction numbers, mirrored, for each bit of the index.

    SciPy walks the sequence in Gray order, so its point 2^k is the sum of directions k and k - 1.
    """
    from scipy.stats import qmc  # slow to import

    sequence = qmc.Sobol(max(dimensions, 1), scramble=False)
    points = [sequence.fast_forward(2**bit - sequence.num_generated).random()[0] for bit in range(bits)]
    whole = (np.array(points)[:, :dimensions] * 2.0**32).astype(np.uint32)
    return mirror(np.bitwise_xor.accumulate(whole))
