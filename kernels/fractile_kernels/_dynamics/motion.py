"""Ground motions as run-time arguments: any suite of records runs on the same compiled program."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

GRAVITY = 9806.65  # mm/s2

_LEAST_SAMPLES, _LEAST_RECORDS = 2**13, 2**6


class Records(NamedTuple):
    """Records end to end. The arrays are padded to a few lengths, and the padding is never stepped through."""

    accelerations: Any
    starts: Any
    counts: Any
    """Of each record's samples; 0 in the padding."""
    dt: Any
    peaks: Any

    @classmethod
    def of(cls, records: Sequence[tuple[Any, float]]) -> "Records":
        """From each record's accelerations in mm/s2 and time step in s. Its first sample is at time 0."""
        series = [np.asarray(accelerations, float) for accelerations, _ in records]
        counts = np.array([len(one) for one in series], np.int32)
        return cls(
            _padded(np.concatenate(series), _LEAST_SAMPLES),
            _padded(np.cumsum(counts, dtype=np.int32) - counts, _LEAST_RECORDS),
            _padded(counts, _LEAST_RECORDS),
            _padded(np.array([dt for _, dt in records], float), _LEAST_RECORDS),
            _padded(np.array([np.abs(one).max() for one in series]), _LEAST_RECORDS),
        )


def _padded(values: Any, size: int) -> Any:
    while size <= len(values):
        size *= 4
    return np.pad(values, (0, size - len(values)))


class Motion(NamedTuple):
    """One record of a suite, times a factor. `jax.vmap` may run over `index` and `scale`."""

    records: Records
    index: Any = 0
    scale: Any = 1.0

    @classmethod
    def of(cls, accelerations: Any, dt: float) -> "Motion":
        return cls(Records.of([(accelerations, dt)]))

    def dt(self, dtype: Any) -> Array:
        return jnp.asarray(self.records.dt)[self.index].astype(dtype)

    def peak(self, dtype: Any) -> Array:
        return jnp.abs(jnp.asarray(self.records.peaks)[self.index] * self.scale).astype(dtype)
