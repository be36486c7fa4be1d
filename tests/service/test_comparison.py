"""Test over prediction."""

import numpy as np
import pytest

import fractile

SIZES = np.arange(1.0, 21.0)


def compared(tests, **keys):
    table = {"a [mm]": SIZES, "series": ["A", "B"] * 10, "y [m]": np.asarray(tests) / 1000}
    evaluation = {"outputs": ["y"], "table": table, "measured": "y"} | keys
    return fractile.run({"variables": {"y": "2 * a"}, "evaluation": evaluation})


def test_ratios_have_the_statistics_that_were_built_in():
    result = compared(2 * SIZES * np.tile([1.0, 1.4], 10))  # the column y does not feed the variable y
    found = result.evaluation.comparison
    assert (found.count, found.mean, found.minimum, found.maximum) == pytest.approx((20, 1.2, 1.0, 1.4))
    assert found.cov == pytest.approx(0.2 * (20 / 19) ** 0.5 / 1.2)
    assert not result.warnings
    assert "y over y" in str(result)


def test_a_trend_is_found_and_named():
    result = compared(2 * SIZES * (1 + 0.02 * SIZES))
    trend = result.evaluation.comparison.trends["a"]
    assert (trend.correlation, trend.slope, trend.unit) == (pytest.approx(1), pytest.approx(0.02), "mm")
    assert [warning.code for warning in result.warnings] == ["RATIO_HAS_TREND"]
    assert "rises with a" in result.warnings[0].message


def test_rows_without_a_test_and_rows_not_selected_are_left_out():
    tests = 2 * SIZES * np.tile([1.0, 1.4], 10)
    tests[1] = np.nan
    result = compared(tests, where='series == "B"')
    assert (result.evaluation.comparison.count, result.evaluation.comparison.mean) == pytest.approx((9, 1.4))
    assert len(result.evaluation.row_numbers) == 10
    assert "is left out, as 'y' is empty" in result.warnings[0].message


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"measured": "yy"}, "did you mean 'y'"),
        ({"table": {"a [mm]": [1], "y": [2]}}, "give it a unit"),
        ({"table": {"a [mm]": [1], "y [kN]": [2]}}, "list the output that predicts it first"),
        ({"where": "a"}, "not true or false"),
        ({"where": "a > 1 m"}, "no row"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(fractile.StudyError, match=words):
        compared(SIZES, **keys)
