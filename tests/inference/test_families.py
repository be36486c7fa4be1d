"""Every family and form against SciPy, far into both tails."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from scipy import special, stats

from fractile_inference._graph import marginal
from fractile_inference._special import normal_quantile, normal_tails, quick_log, quick_sin
from fractile_inference._variables.forms import FORMS

pytestmark = pytest.mark.usefixtures("float64", "unoptimised")

U = np.linspace(-8, 8, 67)
ENDS = {"lower": 2.0, "upper": 7.0}
CASES = [
    ("normal", {"mean": 10, "std": 2}, stats.norm(10, 2)),
    ("normal", {"mean": -10, "cov": 0.2}, stats.norm(-10, 2)),
    ("lognormal", {"median": 30, "log_std": 0.4}, stats.lognorm(0.4, scale=30)),
    ("gumbel", {"location": 5, "scale": 2}, stats.gumbel_r(5, 2)),
    *(("weibull", {"scale": 3, "shape": k}, stats.weibull_min(k, scale=3)) for k in (0.7, 25)),
    *(("gamma", {"scale": 3, "shape": k}, stats.gamma(k, scale=3)) for k in (0.1, 1, 4.5, 300, 40_000)),
    ("uniform", ENDS, stats.uniform(2, 5)),
    ("exponential", {"mean": 4}, stats.expon(scale=4)),
    ("half_normal", {"scale": 2.4}, stats.halfnorm(scale=2.4)),
    *(
        ("beta", {"alpha": a, "beta": b, "lower": 0, "upper": 7}, stats.beta(a, b, 0, 7))
        for a, b in [(2, 5), (0.4, 30), (900, 20_000)]
    ),
    *(("student_t", {"location": 1, "scale": 2, "dof": n}, stats.t(n, 1, 2)) for n in (1, 4.5, 5000)),
    *(("gev", {"location": 5, "scale": 2, "shape": k}, stats.genextreme(-k, 5, 2)) for k in (-0.2, 0, 1e-9, 0.3)),
    ("normal", {"mean": 3, "std": 2, **ENDS}, stats.truncnorm(-0.5, 2, 3, 2)),
    ("normal", {"mean": 0, "std": 1, "lower": 9}, stats.truncnorm(9, np.inf)),
    ("normal", {"mean": 0, "std": 1, "upper": -9}, stats.truncnorm(-np.inf, -9)),
    ("exponential", {"mean": 4, "lower": -1, "upper": 6}, stats.truncexpon(1.5, scale=4)),
    ("weibull", {"scale": 3, "shape": 2, **ENDS}, stats.truncweibull_min(2, 2 / 3, 7 / 3, scale=3)),
    ("gamma", {"scale": 4, "shape": 1, "lower": 3}, stats.expon(3, 4)),
]
each_case = pytest.mark.parametrize(
    ("family", "parameters", "peer"), CASES, ids=lambda x: str(x)[:40].split(" object")[0]
)
COMPILED = {}


def call(method, family, parameters, x, *more):
    """Cases of one form share a program."""

    def at(values, x):
        return getattr(marginal(family, parameters, values)[0], method)(x, *more)

    key = method, family, *parameters, *more
    COMPILED.setdefault(key, jax.jit(jax.vmap(at, (None, 0))))
    return np.asarray(COMPILED[key](np.array(list(parameters.values()), float), x))


def quantiles(peer, u):
    if peer.dist.name == "halfnorm":  # SciPy's own ppf cancels near zero
        return peer.kwds["scale"] * np.where(
            u < 0, 2**0.5 * special.erfinv(special.ndtr(u)), -special.ndtri(special.ndtr(-u) / 2)
        )
    if peer.dist.name == "truncnorm" and peer.args[1] == np.inf:  # and its isf goes through 1 - q
        return -special.ndtri_exp(special.log_ndtr(-peer.args[0]) + special.log_ndtr(-u))
    return np.where(u < 0, peer.ppf(special.ndtr(u)), peer.isf(special.ndtr(-u)))


def test_every_family_has_a_case():
    assert {family for family, *_ in CASES} == set(FORMS)


@each_case
def test_quantiles_to_eight_deviations(family, parameters, peer):
    for shared in {False, family in ("gamma", "beta", "student_t")}:
        found = call("from_normal", family, parameters, U, shared)
        np.testing.assert_allclose(found, quantiles(peer, U), rtol=2e-9, atol=1e-300 if peer.a >= 0 else 1e-10)


@each_case
def test_density_and_tails(family, parameters, peer):
    u = U / 2  # near an end of the support, x itself has too few digits to go further
    x = quantiles(peer, u)
    np.testing.assert_allclose(call("log_density", family, parameters, x), peer.logpdf(x), atol=1e-8)
    np.testing.assert_allclose(
        call("tails", family, parameters, x), [special.log_ndtr(u), special.log_ndtr(-u)], rtol=1e-7
    )
    if np.isfinite(lower := peer.support()[0]) and abs(lower) < 1e6:
        outside = np.full_like(x, lower - 1)
        assert (call("log_density", family, parameters, outside) == -np.inf).all()
        assert call("tails", family, parameters, outside)[:, 0].tolist() == [-np.inf, 0]


@pytest.mark.parametrize("family", ["normal", "lognormal", "gumbel", "weibull", "gamma", "beta"])
def test_moments_are_those_asked_for(family):
    u, weights = np.polynomial.hermite_e.hermegauss(80)
    u, weights = u[abs(u) < 12], weights[abs(u) < 12] / weights.sum()
    ends = {"lower": 0, "upper": 1000} if family == "beta" else {}
    for cov in (0.01, 0.15, 0.6, 2):
        x = call("from_normal", family, {"mean": 40, "cov": cov, **ends}, u)
        assert weights @ x == pytest.approx(40, rel=1e-6)
        assert np.sqrt(weights @ (x - 40) ** 2) == pytest.approx(40 * cov, rel=1e-5)
    for p in () if ends else (0.05, 0.98):
        x = call(
            "from_normal", family, {"characteristic": 24, "probability": p, "cov": 0.2}, np.append(u, special.ndtri(p))
        )
        mean = weights @ x[:-1]
        assert (x[-1], np.sqrt(weights @ (x[:-1] - mean) ** 2) / mean) == pytest.approx((24, 0.2), rel=1e-7)


@pytest.mark.parametrize("index", [7, 9, 14, 18, 21, 24], ids=lambda index: CASES[index][0])
def test_derivatives_match_differences(index):
    family, parameters, _ = CASES[index]

    def value(x, shared):
        return marginal(family, parameters, x[1:])[0].from_normal(x[0], shared)

    for shared in {False, family in ("gamma", "beta", "student_t")}:
        function = jax.jit(jax.value_and_grad(value), static_argnums=1)
        for u in (-3.1, 0.0, 4.2):
            x = np.array([u, *parameters.values()], float)
            differences = [
                (function(x + h, shared)[0] - function(x - h, shared)[0]) / 2e-5 for h in 1e-5 * np.eye(len(x))
            ]
            np.testing.assert_allclose(function(x, shared)[1], differences, rtol=2e-5, atol=1e-8)


def test_the_normal_distribution_in_both_directions():
    u = np.linspace(-19, 19, 1001)
    tails = special.log_ndtr(u), special.log_ndtr(-u)
    np.testing.assert_allclose(normal_tails(jnp.array(u)), tails, rtol=1e-12)
    np.testing.assert_allclose(normal_quantile(*map(jnp.array, tails)), u, rtol=1e-14, atol=1e-15)


def test_quick_functions():
    x = np.concatenate([np.geomspace(1e-300, 1e300, 5001), 1 - np.geomspace(1e-15, 0.5, 500), [1]])
    np.testing.assert_allclose(quick_log(jnp.array(x)), np.log(x), rtol=1e-15)
    single = np.geomspace(1e-30, 1, 5001, dtype=np.float32)
    np.testing.assert_allclose(quick_log(jnp.array(single)), np.log(single), rtol=5e-7)
    angles = np.linspace(-np.pi / 2, np.pi / 2, 1001)
    np.testing.assert_allclose(quick_sin(jnp.array(angles)), np.sin(angles), rtol=1e-11)
