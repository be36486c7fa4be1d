"""Families and characteristic values of one column."""

import math

import numpy as np
import pytest
from scipy import special, stats

import fractile


def fit(values, **keys):
    result = fractile.run({"fit": {"table": {"f [MPa]": values}, "column": "f", **keys}})
    return {family.family: family for family in result.fit.families}, result


def having(mean, std, n):
    z = special.ndtri((np.arange(n) + 0.5) / n)
    return mean + std * z / z.std(ddof=1)


@pytest.mark.parametrize(
    ("mean", "std", "en_14358", "predictive"),
    [(108.4, 5.06, 98.62, 99.66), (91.7, 10.5, 73.61, 73.56), (101.7, 21.41, 67.44, 64.72)],
    ids=["beech, at the least scatter", "oak", "hornbeam"],
)
def test_the_hardwoods(mean, std, en_14358, predictive):
    """From the statistics of Šuhajdová et al. (2018), by a separate calculation."""
    variance = math.log1p((std / mean) ** 2)
    logarithms = having(math.log(mean) - variance / 2, math.sqrt(variance), 30)
    assert fit(np.exp(logarithms))[0]["lognormal"].en_14358 == pytest.approx(en_14358, abs=0.02)
    assert fit(having(mean, std, 30))[0]["normal"].predictive == pytest.approx(predictive, abs=0.02)


@pytest.mark.parametrize(("n", "k_n"), [(3, 3.37), (4, 2.63), (5, 2.33), (6, 2.18), (10, 1.92)])
def test_the_factors_of_annex_d(n, k_n):
    assert fit(having(100, 20, n))[0]["normal"].en_1990 == pytest.approx(100 - 20 * k_n, abs=0.15)


def test_the_least_scatter_is_applied_and_said():
    """The Niš cubes, for which the dissertation prints 37.23 MPa."""
    families, result = fit([41.33, 45.78, 45.78, 41.78])
    assert families["normal"].predictive == pytest.approx(37.23, abs=0.01)
    assert families["normal"].en_1990 == pytest.approx(43.67 * (1 - 2.63 * 0.10), abs=0.02)
    assert "LEAST_COV_APPLIED" in [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    ("family", "law"),
    [("weibull", stats.weibull_min(4, scale=50)), ("gumbel", stats.gumbel_r(50, 5)), ("lognormal", stats.lognorm(0.3))],
)
def test_a_new_test_falls_below_the_predictive_one_time_in_twenty(family, law):
    """Exactly so, for a location and a scale under the reference prior."""
    rng = np.random.default_rng(4)
    risks = [law.cdf(fit(law.rvs(5, rng))[0][family].predictive) for _ in range(100)]
    assert np.mean(risks) == pytest.approx(0.05, abs=3.5 * stats.sem(risks))
    families, result = fit(sample := law.rvs(3000, rng))
    assert result.fit.families[0].family == family
    assert [name for name, found in families.items() if not found.rejected] == [family]
    fitted = law.dist(*law.dist.fit(sample, **({} if family == "gumbel" else {"floc": 0})))
    assert (families[family].mean, families[family].std) == pytest.approx((fitted.mean(), fitted.std()), rel=1e-4)


def test_spruce_as_published(shared):
    table = {"table": shared / "data/lab/spruce_lamellae_bending.csv", "column": "MOR", "units": {"MOR": "MPa"}}
    result = fractile.run({"fit": table})
    found = result.fit
    assert (found.count, found.mean, found.cov) == (
        1301,
        pytest.approx(58.89, abs=0.005),
        pytest.approx(0.244, abs=5e-4),
    )
    assert found.empirical_fractile == pytest.approx(32.92, abs=0.01)
    assert found.families[0].family == "weibull"
    assert any("reject the lognormal" in warning.message for warning in result.warnings)


def test_a_zero_is_named_and_too_few_tests_are_refused():
    families, result = fit([3, 0, 4, 5])
    assert set(families) == {"normal", "gumbel"}
    assert "row 2" in result.warnings[0].message
    for values in ([3, 4], [3, 3, 3]):
        with pytest.raises(fractile.StudyError, match="three tests or more"):
            fit(values)


def test_a_negative_value_from_positive_tests_is_remarked():
    """The Niš notches: 147.4 - 3.37 * 80.3 is negative."""
    assert "NEGATIVE_FRACTILE" in [warning.code for warning in fit([61.64, 159.93, 220.77])[1].warnings]
