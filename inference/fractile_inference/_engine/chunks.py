"""Runs chunks of work on every core, and hands their results back in order."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache
from typing import TypeVar

import jax

T = TypeVar("T")

MIN_CHUNK = 4096
_CPU_CHUNK, _CPU_VALUES = 2**16, 2**20  # larger chunks fault in fresh pages, and smaller ones wait on Python
_GPU_CHUNK, _GPU_VALUES = 2**20, 2**25  # a guess: no GPU has been measured


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Engine:
    """How work is run. None of it changes a draw."""

    watch: Callable[[int, int], None] = lambda done, total: None
    """Called between chunks with the work done and its total. It stops the work by raising."""
    threads: int = field(default_factory=_cores)
    fixed_chunk: int | None = None
    """A power of two from MIN_CHUNK, in place of the size that suits the device."""

    def chunk_size(self, width: int) -> int:
        """The samples in a chunk, each of `width` numbers. It does not depend on how many there are."""
        size, values = (_CPU_CHUNK, _CPU_VALUES) if device() == "cpu" else (_GPU_CHUNK, _GPU_VALUES)
        while size > MIN_CHUNK and size * width > values:
            size //= 2
        return self.fixed_chunk or size

    def map(self, work: Callable[[int], T], total: int, size: int) -> Iterator[T]:
        """`work(start)` for each chunk of `size` up to `total`. Only a few are ever in memory."""
        self.watch(0, total)
        starts = iter(range(0, total, size))
        pending: deque[Future[T]] = deque()
        try:
            for done in range(size, total + size, size):
                # A short queue, so that requests which share the pool take turns.
                while len(pending) < 2 * self.threads and (start := next(starts, None)) is not None:
                    pending.append(_pool(self.threads).submit(work, start))
                yield pending.popleft().result()
                self.watch(min(done, total), total)
        finally:
            for future in pending:
                future.cancel()


def device() -> str:
    """Where programs run: on a GPU if JAX has one."""
    return jax.default_backend()


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix="fractile-chunk")
