"""Seeded artificial accelerograms: a sum of cosines with random phases (Shinozuka and Deodatis 1991)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

DT = 0.01  # s
_CUTOFF = 2 * np.pi * 25  # rad/s
_RISE, _HOLD, _LAST = 0.1, 0.5, 0.02  # the ends of two phases as shares of the duration, and the final amplitude


class Ground(NamedTuple):
    """The Kanai-Tajimi filter of the soil, and the filter that removes long periods. Frequencies are in rad/s."""

    omega_g: float
    zeta_g: float
    omega_f: float
    zeta_f: float


FIRM, MEDIUM = Ground(15.0, 0.6, 1.5, 0.6), Ground(10.0, 0.4, 1.0, 0.6)


def power_spectrum(omega: NDArray[np.float64], ground: Ground) -> NDArray[np.float64]:
    """Clough and Penzien's, for white noise of unit density at the bedrock."""
    g, f = (omega / ground.omega_g) ** 2, (omega / ground.omega_f) ** 2
    soil = (1 + 4 * ground.zeta_g**2 * g) / ((1 - g) ** 2 + 4 * ground.zeta_g**2 * g)
    return soil * f**2 / ((1 - f) ** 2 + 4 * ground.zeta_f**2 * f)


def envelope(share: NDArray[np.float64]) -> NDArray[np.float64]:
    """At shares of the duration: a parabola, a plateau and an exponential decay."""
    return np.where(share < _HOLD, np.minimum(share / _RISE, 1) ** 2, _LAST ** ((share - _HOLD) / (1 - _HOLD)))


def synthetic_record(seed: int, index: int, ground: Ground, points: int) -> NDArray[np.float64]:
    """Samples at steps of DT, with a peak of 1. The ground ends at rest."""
    size = 2 ** (points.bit_length() + 1)  # the sum repeats after this many samples
    omega = 2 * np.pi * np.fft.rfftfreq(size, DT)
    # NumPy keeps the raw bits of its generators the same between releases, but not what it makes of them.
    phases = 2 * np.pi * (np.random.Philox(key=seed << 32 | index).random_raw(len(omega)) >> 11) / 2.0**53
    amplitudes = np.sqrt(power_spectrum(omega, ground)) * (omega <= _CUTOFF)
    shape = envelope(np.linspace(0, 1, points))
    record = shape * np.fft.irfft(amplitudes * np.exp(1j * phases), size)[:points]
    record -= shape * np.trapezoid(record) / np.trapezoid(shape)
    return np.asarray(record / np.abs(record).max())
