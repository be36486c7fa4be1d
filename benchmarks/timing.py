"""Timing beside a peer, on a machine that may be noisy."""

import time
from collections.abc import Callable


def best_times(contenders: dict[str, Callable[[], object]], repeats: int = 5) -> dict[str, float]:
    """The least warm wall time of each. They take turns, so that a slow spell hits them all."""
    best = dict.fromkeys(contenders, float("inf"))
    for round_ in range(repeats + 1):
        for name, contender in contenders.items():
            start = time.perf_counter()
            contender()
            if round_:
                best[name] = min(best[name], time.perf_counter() - start)
    return best


def report(what: str, value: float, *, at_least: float | None = None, at_most: float | None = None) -> None:
    if at_least is not None:
        verdict = f"  (target {at_least:g} or more: {'met' if value >= at_least else 'MISSED'})"
    elif at_most is not None:
        verdict = f"  (target {at_most:g} or less: {'met' if value <= at_most else 'MISSED'})"
    else:
        verdict = ""
    print(f"  {what:<62}{value:>10.3g}{verdict}", flush=True)
