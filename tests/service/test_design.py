import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats
from scipy.special import ndtr, ndtri, owens_t

import fractile
from fractile._context import Context
from fractile._handler import analyze
from fractile._posterior import Posterior
from fractile._study import load_study

TOTAL = math.hypot(0.1, 0.2)


def tie(variables=(), **settings):
    """A tie of area A. Beta is log(A / 250 mm2) / TOTAL."""
    variables = {
        "f": {"lognormal": {"median": "400 MPa", "log_std": 0.1}},
        "N": {"lognormal": {"median": "100 kN", "log_std": 0.2}},
    } | dict(variables)
    design = {"limit_state": "f*A - N", "solve_for": "A", "between": ["200 mm2", "10 cm2"], "target_beta": 3.8}
    return {
        "variables": variables,
        "seed": 1,
        "design": {k: v for k, v in (design | settings).items() if v is not None},
    }


def plane(limit_state, between, **settings):
    variables = {name: {"normal": {"mean": 0, "std": 1}} for name in "xy"}
    design = {"limit_state": limit_state, "solve_for": "c", "between": between, **settings}
    return {"variables": variables, "design": design}


def codes(result):
    return {warning.code: warning.unreliable for warning in result.warnings}


def test_form_gives_the_value_and_the_partial_factors_in_closed_form():
    result = fractile.run(tie(method="form", characteristic={"N": 0.98}))
    answer = result.design
    assert not result.warnings
    assert (answer.value, answer.unit) == (pytest.approx(250 * math.exp(3.8 * TOTAL), rel=1e-5), "mm2")
    assert answer.beta == pytest.approx(3.8, abs=1e-5)
    assert answer.larger_is_safer
    f, N = answer.design_values["f"], answer.design_values["N"]
    assert f.value == pytest.approx(400 * math.exp(-3.8 * 0.1**2 / TOTAL), rel=1e-4)
    assert f.partial_factor == pytest.approx(math.exp(0.1 * (3.8 * 0.1 / TOTAL + ndtri(0.05))), rel=1e-4)
    assert N.partial_factor == pytest.approx(math.exp(0.2 * (3.8 * 0.2 / TOTAL - ndtri(0.98))), rel=1e-4)
    assert "A = 584.7" in str(result)


def test_the_target_comes_from_the_consequence_class(client):
    result = client.run(tie({"A": "300 mm2"}, target_beta=None, consequence_class="CC3", reference_period=1))
    answer = result.design
    assert result.reliable
    assert answer.target_beta == 5.2
    assert abs(answer.value - 250 * math.exp(5.2 * TOTAL)) < 4 * answer.value_standard_error < 0.01 * answer.value


def test_auto_does_not_inherit_the_error_of_form():
    def beta(c):
        return -ndtri(integrate.quad(lambda y: ndtr(c - y**2) * stats.norm.pdf(y), -8, 8, epsabs=0)[0])

    answer = fractile.run(plane("y**2 - c - x", [-6, 0], target_beta=3.8)).design
    exact = optimize.brentq(lambda c: beta(c) - 3.8, -6, 0)
    assert exact > -3.6  # FORM gives -3.8
    assert abs(answer.value - exact) < 4 * answer.value_standard_error < 0.04
    assert not answer.larger_is_safer


def test_a_sweep_by_form_through_both_signs_of_beta():
    result = fractile.run(tie(method="form", target_beta=None, points=1000))
    table = result.to_pandas()
    assert not result.warnings
    assert not result.design.HasField("value")
    np.testing.assert_allclose(table.index, np.linspace(200, 1000, 1000))
    np.testing.assert_allclose(table["beta"], np.log(table.index / 250) / TOTAL, atol=1e-6)


def test_a_sweep_follows_a_change_of_failure_mode():
    curve = fractile.run(plane("min(c - x, 4 - y)", [1, 9], method="form", points=200)).design.curve
    for point in curve:
        assert point.pf == pytest.approx(1 - ndtr(point.value) * ndtr(4), rel=1e-4)


def test_a_sweep_follows_a_design_point_that_splits_in_two():
    """It does so at c = 1/8. The union of the two planes is in closed form, by Owen's T."""
    for point in fractile.run(plane("4 - x - c*y**2", [0, 4], method="form", points=81)).design.curve[3:]:
        x = 0.5 / point.value
        y = math.sqrt((4 - x) / point.value)
        assert point.pf == pytest.approx(ndtr(-math.hypot(x, y)) + 2 * owens_t(math.hypot(x, y), y / x), rel=2e-3)


def test_a_peak_that_form_cannot_see_is_in_reach():
    """Beta is 3 - c^2."""
    settings = {"method": "monte_carlo", "target_beta": 2, "target_cov": 0.05, "max_samples": 10**5}
    result = fractile.run(plane("where(x > 3 - c**2, -1, 1) + 0*y", [-2, 2], **settings))
    answer = result.design
    assert abs(abs(answer.value) - 1) < 4 * answer.value_standard_error < 0.1
    assert answer.larger_is_safer == (answer.value < 0)
    assert codes(result)["SEVERAL_SOLUTIONS"] is False


def test_a_sampled_curve_marks_its_doubtful_points():
    result = fractile.run(tie(method="monte_carlo", target_beta=None, points=3, target_cov=0.05, max_samples=10**5))
    first, _, last = result.design.curve
    assert first.pf == pytest.approx(ndtr(-math.log(0.8) / TOTAL), rel=4 * first.pf_cov)
    assert (first.unreliable, last.unreliable, last.pf_is_bound) == (False, True, True)
    assert "A = 1000 mm2" in next(w.message for w in result.warnings if w.code == "NO_FAILURE_FOUND")


@pytest.mark.parametrize(("target", "between"), [(6, ["8 cm2", "10 cm2"]), (-6, ["50 mm2", "80 mm2"])])
def test_bounds_do_not_show_that_a_target_is_out_of_reach(target, between):
    result = fractile.run(tie(method="monte_carlo", max_samples=5000, target_beta=target, between=between))
    assert codes(result)["TARGET_NOT_MET"]


def test_two_solutions_and_a_jump_are_reported():
    shape = "where(c > {}, 6, 5 - c**2) - x + 0*y"
    both = fractile.run(plane(shape.format(9), [-2, 2], method="form", target_beta=4))
    assert both.design.value == pytest.approx(-1, abs=1e-4)
    assert codes(both) == {"SEVERAL_SOLUTIONS": False}
    jump = fractile.run(plane(shape.format(1.7), [1.5, 2], method="form", target_beta=4))
    assert math.isnan(jump.design.value)
    assert codes(jump)["TARGET_NOT_MET"]
    assert "No value of c" in str(jump)


def test_a_posterior_is_designed_for_its_predictive_beta():
    draws = np.random.default_rng(1).permutation(ndtri((np.arange(2000) + 0.5) / 2000))
    posterior = Posterior("test@1", {"m": "MPa"}, {"m": 400 * np.exp(0.06 * draws)})
    tree = tie({"f": {"lognormal": {"median": "m", "log_std": 0.1}}}, method="form", points=3)
    answer, total = analyze(load_study(tree), Context(posterior=posterior)).design, math.hypot(TOTAL, 0.06)
    assert answer.value == pytest.approx(250 * math.exp(3.8 * total), rel=1e-3)
    assert answer.curve[1].beta == pytest.approx(math.log(600 / 250) / total, abs=3e-3)
    fractile_of_f = 400 * math.exp(ndtri(0.05) * math.hypot(0.1, 0.06))
    assert answer.design_values["f"].characteristic == pytest.approx(fractile_of_f, rel=1e-3)


@pytest.mark.parametrize(
    ("tree", "field", "remedy"),
    [
        (tie(between=["200 mm2", "300 mm2"], method="form"), "design.between", "-1.00 at A = 200 mm2"),
        (tie(between=["300 mm2", "200 mm2"]), "design.between", "swap"),
        (tie(between=[2, "10 cm2"]), "design.between", "unit in both"),
        (tie(between=["200 mm2"]), "design.between", "two ends"),
        (tie(between=["200 mm", "300 mm"]), "design.limit_state", "units"),
        (tie(solve_for="f"), "design.solve_for", "f_mean"),
        (tie({"A": "2*B", "B": "1 cm2"}), "design.solve_for", "plain quantity"),
        (tie({"A": "1 cm2", "B": 1}, solve_for="B"), "design.solve_for", "does not depend"),
        (tie({"A": "1 cm2"}, solve_for="Area"), "design.solve_for", "unknown name"),
        (tie(target_beta=38), "design.target_beta", "3.8"),
        (tie(points=1000), "design.points", "method: form"),
        (tie(method="form", target_cov=0.1), "design.target_cov", "does not apply"),
        (tie(characteristic={"A": 0.5}), "design.characteristic", "unknown random variable"),
        (tie(characteristic={"f": 5}), "design.characteristic.f", "0.05"),
    ],
)
def test_refusals(tree, field, remedy):
    with pytest.raises(fractile.StudyError) as caught:
        fractile.run(tree)
    (violation,) = caught.value.violations
    assert violation.field == field
    assert remedy in violation.description
