"""The figures by which an engineer recognises a record."""

import numpy as np
from numpy.typing import NDArray

from fractile._units import GRAVITY


def measures(accelerations: NDArray[np.float64], dt: float) -> dict[str, float]:
    """In mm and s, from accelerations in mm/s2. Integrals follow the trapezoidal rule, from rest."""

    def integral(values: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.concatenate([[0], np.cumsum(values[1:] + values[:-1]) * dt / 2])

    pga = float(np.abs(accelerations).max())
    energy = integral((accelerations / pga) ** 2)
    start, end = np.interp([0.05, 0.95], energy / energy[-1], dt * np.arange(len(energy)))
    return {
        "duration": dt * (len(accelerations) - 1),
        "pga": pga,
        "time_of_pga": dt * int(np.abs(accelerations).argmax()),
        "pgv": float(np.abs(integral(accelerations)).max()),
        "arias_intensity": float(np.pi / (2 * GRAVITY) * pga**2 * energy[-1]),
        "significant_duration": float(end - start),
    }
