"""The error that a statistic has because a posterior is a finite number of draws."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from fractile_inference._distribution.summary import Summary
from fractile_inference._problem import Problem

_BATCHES = 16


def add_error_of_draws(
    problem: Problem, summaries: Mapping[str, Summary], summarise: Callable[[Problem], Mapping[str, Summary]]
) -> dict[str, Summary]:
    """By the scatter over consecutive batches of draws, which holds their autocorrelation too.

    `summarise` may take fewer samples than the run did; their noise errs on the safe side.
    """
    draws = problem.numbers.draws
    batches = [
        # Repeated to the same shape, a batch needs no new program.
        summarise(replace(problem, numbers=problem.numbers._replace(draws=np.resize(batch, draws.shape))))
        for batch in np.array_split(draws, _BATCHES)
    ]
    widened = {}
    for name, summary in summaries.items():
        parts = [batch[name] for batch in batches]
        values = [[part.moments.mean, part.moments.std, *(item.value for item in part.fractiles)] for part in parts]
        moments = summary.moments
        own = [moments.mean_standard_error, moments.std_standard_error, *(f.standard_error for f in summary.fractiles)]
        with np.errstate(invalid="ignore", over="ignore"):
            extra = np.nan_to_num(np.std(values, axis=0, ddof=1), nan=0, posinf=np.inf) / np.sqrt(_BATCHES)
        mean, std, *errors = np.hypot(own, extra).tolist()
        widened[name] = summary._replace(
            moments=moments._replace(mean_standard_error=mean, std_standard_error=std),
            fractiles=[f._replace(standard_error=error) for f, error in zip(summary.fractiles, errors, strict=True)],
        )
    return widened
