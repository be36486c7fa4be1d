"""Test results over predictions: their scatter, and their trends."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fractile_inference._problem import Finding

_FALSE_ALARM = 0.01  # for all trends together
_WORTH_SAYING = 0.2  # among a thousand tests, a weaker correlation is significant and still explains nothing


class Trend(NamedTuple):
    correlation: float
    p_value: float
    slope: float


class Comparison(NamedTuple):
    ratios: NDArray[Any]
    statistics: Mapping[str, float]
    trends: Mapping[str, Trend]
    findings: list[Finding]


def compare(tests: NDArray[Any], predictions: NDArray[Any], against: Mapping[str, NDArray[Any]]) -> Comparison:
    from scipy import stats  # slow to load, and seldom needed

    with np.errstate(all="ignore"):
        ratios = np.where(np.isfinite(predictions) & (predictions != 0), tests / predictions, np.nan)
    known = np.isfinite(ratios)
    x, findings = ratios[known], []
    if lost := int((~known & ~np.isnan(tests)).sum()):
        message = f"{lost} of the tests have no ratio, as their prediction is zero or not finite."
        findings.append(
            Finding("TESTS_NOT_COMPARED", message, "Mend those rows, or leave them out with `where`.", True)
        )
    mean, std = x.mean() if len(x) else np.nan, x.std(ddof=1) if len(x) > 1 else np.nan
    statistics = {
        "count": len(x),
        "mean": mean,
        "mean_standard_error": std / np.sqrt(len(x)) if len(x) else np.nan,
        "cov": std / abs(mean) if mean else np.nan,
        "minimum": x.min() if len(x) else np.nan,
        "maximum": x.max() if len(x) else np.nan,
    }
    trends = {}
    for name, values in against.items():
        values = values[known]
        if len(x) > 3 and np.isfinite(values).all() and np.ptp(values) > 0 and np.ptp(x) > 0:
            rank, centred = stats.spearmanr(values, x), values - values.mean()
            trends[name] = Trend(rank.statistic, rank.pvalue, centred @ x / (centred @ centred))
    if strong := [
        f"{'rises' if trend.correlation > 0 else 'falls'} with {name} (rank correlation {trend.correlation:.2f})"
        for name, trend in sorted(trends.items(), key=lambda item: -abs(item[1].correlation))
        if len(x) >= 10 and trend.p_value * len(trends) < _FALSE_ALARM and abs(trend.correlation) > _WORTH_SAYING
    ]:
        advice = "One model factor will not serve the whole range; narrow the range, or improve the model."
        findings.append(Finding("RATIO_HAS_TREND", f"Test over prediction {', and '.join(strong[:3])}.", advice))
    return Comparison(ratios, statistics, trends, findings)
