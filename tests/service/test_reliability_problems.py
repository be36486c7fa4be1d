"""Benchmark problems with known failure probabilities.

Those named RP are of A. Rozsas and A. Slobbe's black-box reliability challenge (TNO, 2019), and all are as stated
in otbenchmark (github.com/mbaudin47/otbenchmark). Each pf is from a closed form or quadrature, to four digits.
"""

import json

import pytest

import fractile
from fractile.v1 import reliability_pb2 as pb


def normal(mean=0, std=1):
    return {"normal": {"mean": mean, "std": std}}


def lognormal(mean, std):
    return {"lognormal": {"mean": mean, "std": std}}


def numbered(*laws):
    return {f"x{k}": law for k, law in enumerate(laws, 1)}


PLANE = numbered(normal(), normal())
PROBLEMS = {
    "R-S": ({"R": normal(4), "S": normal(2)}, "R - S", 0.07865),
    "axial-stressed-beam": ({"R": lognormal(300, 30), "F": normal(75000, 5000)}, "R - F/(100*pi)", 0.029198),
    "four-branch": (
        PLANE,
        "min(3 + 0.1*(x1 - x2)**2 - (x1 + x2)/sqrt(2), 3 + 0.1*(x1 - x2)**2 + (x1 + x2)/sqrt(2), "
        "x1 - x2 + 7/sqrt(2), x2 - x1 + 7/sqrt(2))",
        0.0022228,
    ),
    "RP8": (
        numbered(*[lognormal(120, 12)] * 4, lognormal(50, 10), lognormal(40, 8)),
        "x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6",
        0.00078979,
    ),
    "RP14": (
        numbered(
            {"uniform": {"lower": 70, "upper": 80}},
            normal(39, 0.1),
            {"gumbel": {"mean": 1500, "std": 350}},
            normal(400, 0.1),
            normal(250000, 35000),
        ),
        "x1 - 32/(pi*x2**3)*sqrt(x3**2*x4**2/16 + x5**2)",
        0.00077285,
    ),
    "RP22": (PLANE, "2.5 - (x1 + x2)/sqrt(2) + 0.1*(x1 - x2)**2", 0.0042073),
    "RP25": (PLANE, "max(x1**2 - 8*x2 + 16, -16*x1 + x2 + 32)", 4.1482e-05),
    "RP28": (numbered(normal(78064, 11710), normal(0.0104, 0.00156)), "x1*x2 - 146.14", 1.4533e-07),
    "RP31": (PLANE, "2 - x2 + 256*x1**4", 0.0032267),
    "RP53": (numbered(normal(1.5), normal(2.5)), "sin(5*x1/2) + 2 - (x1**2 + 4)*(x2 - 1)/20", 0.03132),
    "RP54": (
        numbered(*[{"exponential": {"mean": 1}}] * 20),
        " + ".join(f"x{k}" for k in range(1, 21)) + " - 8.951",
        0.0009906,
    ),
    "RP57": (PLANE, "min(max(-x1**2 + x2**3 + 3, 2 - x1 - 8*x2), (x1 + 3)**2 + (x2 + 3)**2 - 4)", 0.028235),
    "RP63": (
        numbered(*[normal()] * 100),
        f"0.1*({' + '.join(f'x{k}**2' for k in range(2, 101))}) - 4.5 - x1",
        0.00037694,
    ),
    "RP77": (numbered(normal(10, 0.5), normal(), normal(4)), "where(x3 <= 5, x1 - x2 - x3, x3 - x2)", 2.6908e-07),
}


def run(name, **settings):
    variables, limit_state, _ = PROBLEMS[name]
    return fractile.run({"variables": variables, "seed": 1, "reliability": {"limit_state": limit_state, **settings}})


def warning(result, code):
    return next(item for item in result.warnings if item.code == code)


def test_the_probabilities_are_those_of_the_reference_file(shared):
    problems = json.loads((shared / "data/reliability/problems.json").read_text())["problems"]
    assert {problem["name"]: problem["pf"] for problem in problems} == {k: v[2] for k, v in PROBLEMS.items()}


@pytest.mark.parametrize("name", PROBLEMS)
def test_auto_at_its_defaults(name):
    result, pf = run(name), PROBLEMS[name][2]
    answer = result.reliability
    assert result.reliable
    assert answer.pf_cov <= 0.02
    assert abs(answer.pf - pf) <= 4 * answer.pf_cov * answer.pf
    if name == "RP63":  # a sampler decides, though the median point fails
        assert answer.design_points[0].beta == pytest.approx(-4.5)
        assert "median point fails" in warning(result, "FORM_DIFFERS").message


def test_auto_names_the_reason_why_form_differs():
    assert "curvature" in warning(run("RP31"), "FORM_DIFFERS").message
    assert "several design points" in warning(run("RP28"), "FORM_DIFFERS").message


def test_form_finds_every_branch_of_a_series_system():
    points = run("four-branch", method="form").reliability.design_points
    assert [point.beta for point in points] == pytest.approx([3, 3, 3.5, 3.5])
    assert {point.mode for point in points} == {f"argument {k} of min" for k in range(1, 5)}


def test_form_finds_the_corner_of_a_parallel_system():
    (point,) = run("RP25", method="form").reliability.design_points
    x1 = 64 - (64**2 - 272) ** 0.5  # where both branches are zero
    assert [point.values[name].value for name in ("x1", "x2")] == pytest.approx([x1, 16 * x1 - 32], rel=1e-6)


@pytest.mark.parametrize(
    ("name", "method", "code"),
    [
        ("RP31", "form", "APPROXIMATION_POOR"),
        ("RP31", "sorm", "APPROXIMATION_POOR"),
        ("RP63", "form", "APPROXIMATION_POOR"),
        ("RP77", "form", "NO_DESIGN_POINT"),
    ],
)
def test_an_approximation_that_is_far_off_is_unreliable(name, method, code):
    found = warning(run(name, method=method), code)
    assert found.unreliable
    assert "auto" in found.advice


def test_importance_sampling_covers_both_design_points():
    answer = run("RP28", method="importance_sampling").reliability
    assert answer.method == pb.RELIABILITY_METHOD_IMPORTANCE_SAMPLING
    assert len(answer.design_points) == 2
    assert answer.pf == pytest.approx(PROBLEMS["RP28"][2], rel=4 * answer.pf_cov)
