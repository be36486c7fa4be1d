"""Tests that would be counted twice, which makes a posterior too narrow."""

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fractile._calibration.data import Observed
from fractile._errors import refusal
from fractile_inference._problem import Finding

_BY_CHANCE = 0.002
_FEWEST = 3


def reached(data: Observed) -> set[Hashable]:
    """The tests that are not censored."""
    return {key for row, key in enumerate(data.tests) if data.censored is None or not data.censored[row]}


def check_repeats(data: Observed, earlier: Observed, path: str) -> Iterator[Finding]:
    """Of two observations that bear on the same parameter.

    The same rows of one table are refused. In two tables, such as a file before and after it grew, tests can be
    recognised only by their values, so that is a warning.
    """
    counted = f"the same tests are counted already, as {earlier.label}"
    if data.table is None or earlier.table is None:
        if np.array_equal([data.values, data.weights], [earlier.values, earlier.weights]):
            raise refusal(path, f"{counted}; remove one")
    elif data.tests[0][:2] == earlier.tests[0][:2]:
        # Competing failure modes observe the same test, but only one of them can have been reached.
        if reached(data) & reached(earlier):
            remedy = "remove one, or mark with `censored` the rows in which the other mode came first"
            raise refusal(path, f"{counted}; {remedy}")
    elif data.dimension == earlier.dimension and (count := _repeated(data, earlier)):
        yield Finding(
            "TESTS_REPEATED",
            f"{count:,} rows of {data.label} repeat those of {earlier.label}. "
            "Counted twice, they give intervals that are too narrow.",
            "Give each test once: an update takes the new rows only. If they are other tests, name the specimens "
            "in a text column of the same name in both tables.",
            unreliable=True,
        )


def _repeated(first: Observed, second: Observed) -> int:
    """How many rows the two have in common, if that is more than rounded values would give by chance."""
    from scipy.stats import betabinom  # slow to load

    names = sorted(_texts(first) & _texts(second))
    fewer, more = sorted((_rows(first, names), _rows(second, names)), key=len)
    if len(set(fewer)) >= _FEWEST and fewer == more[: len(fewer)]:
        return len(fewer)
    # A new row equals one of a table about as often as the table's own rows have a twin (Good and Turing).
    counts = Counter(more)
    single, common = sum(count == 1 for count in counts.values()), (counts & Counter(fewer)).total()
    if common < _FEWEST:
        return 0
    return common if betabinom.sf(common - 1, len(fewer), len(more) - single + 1, single + 1) < _BY_CHANCE else 0


def _texts(data: Observed) -> set[str]:
    return {name for name, column in data.columns.by_name.items() if not column.numbers}


def _rows(data: Observed, names: list[str]) -> list[tuple[str, ...]]:
    """Without the censored ones, which often share a value."""
    kept: NDArray[Any] = np.ones(len(data.values), bool) if data.censored is None else ~data.censored
    texts = [data.columns.texts(data.columns.by_name[name]) for name in names]
    rows = zip((f"{value:.10g}" for value in data.values.tolist()), *texts, strict=True)
    return [row for row, keep in zip(rows, kept, strict=True) if keep]
