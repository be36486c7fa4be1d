import itertools
import math

import jax
import numpy as np
import pytest
import yaml
from scipy import stats

import fractile
from fractile._context import Context
from fractile._examples import example
from fractile._handler import analyze
from fractile._server import Server
from fractile._study import load_study
from fractile.v1 import sensitivity_pb2
from fractile_inference._engine.chunks import Engine
from fractile_inference._graph import Apply, Constant, Draw, Graph, Numbers, Random
from fractile_inference._problem import POSTERIOR_AXIS, Output, Problem
from fractile_inference._sensitivity.analysis import layouts, sensitivity


def normal(mean=0, std=1):
    return {"normal": {"mean": mean, "std": std}}


def uniform(lower, upper):
    return {"uniform": {"lower": lower, "upper": upper}}


def study(variables, samples=8192, outputs=("y",), seed=1, pairs=(), **rest):
    correlations = [{"between": list(between), "value": value} for between, value in dict(pairs).items()]
    analysis = {"outputs": list(outputs), "samples": samples}
    return {"variables": variables, "correlations": correlations, "seed": seed, "sensitivity": analysis, **rest}


def run(*args, **kwargs):
    return fractile.run(study(*args, **kwargs))


def codes(result):
    return {warning.code: warning.unreliable for warning in result.warnings}


def assert_agrees(output, exact, precision=0.015):
    """Within five standard errors, which Student's t with 15 degrees exceeds once in 6,000 times."""
    for kind, values in exact.items():
        shares = getattr(output, kind)
        assert set(shares) == set(values)
        for name, value in values.items():
            assert shares[name].standard_error < precision, (kind, name)
            assert abs(shares[name].value - value) <= 5 * shares[name].standard_error + 1e-7, (kind, name)


def additive(**variances):
    shares = {name: part / sum(variances.values()) for name, part in variances.items()}
    return {"first_order": shares, "total": shares}


def gaussian(weights, pairs, link=lambda variance: variance):
    """Of L, a weighted sum of standard normal variables, from the regression of L on each set of them.

    With `math.expm1` as the link they are those of exp(L), whose conditional mean is lognormal.
    """
    names, matrix = list(weights), np.eye(len(weights))
    for (first, second), value in pairs.items():
        matrix[names.index(first), names.index(second)] = matrix[names.index(second), names.index(first)] = value
    w = np.array(list(weights.values()))

    def explained(known):
        k = [names.index(name) for name in known]
        part = (matrix @ w)[k] @ np.linalg.pinv(matrix[np.ix_(k, k)]) @ (matrix @ w)[k] if k else 0
        return link(part) / link(w @ matrix @ w)

    orders = list(itertools.permutations(names))
    return {
        "first_order": {x: explained([x]) for x in names},
        "total": {x: 1 - explained(set(names) - {x}) for x in names},
        "shapley": {
            x: np.mean([explained(o[: o.index(x) + 1]) - explained(o[: o.index(x)]) for o in orders]) for x in names
        },
    }


# Ishigami's function with a = 7 and b = 0.1, and its partial variances in closed form.
ISHIGAMI = {name: uniform(-math.pi, math.pi) for name in "abc"} | {"y": "sin(a) + 7*sin(b)**2 + 0.1*c**4*sin(a)"}
V_A, V_B, V_AC = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.08 * math.pi**8 / 225
V = V_A + V_B + V_AC
ISHIGAMI_EXACT = {
    "first_order": {"a": V_A / V, "b": V_B / V, "c": 0},
    "total": {"a": (V_A + V_AC) / V, "b": V_B / V, "c": V_AC / V},
}
WEIGHTS, PAIRS = {"a": 1, "b": 2, "c": -1.5, "d": 1}, {"ad": 0.7, "ac": -0.3}
LINEAR = {name: normal() for name in WEIGHTS} | {"y": "a + 2*b - 1.5*c + d"}


def pair(formula, a=None, b=None):
    return {"a": a or normal(), "b": b or normal(), "y": formula}


def test_ishigami():
    result = run(ISHIGAMI, 65536)
    output = result.sensitivity.outputs["y"]
    assert_agrees(output, ISHIGAMI_EXACT, 0.002)
    assert (output.mean, output.std) == pytest.approx((3.5, math.sqrt(V)), abs=5 * math.sqrt(V / 65536))
    assert (output.method, len(output.shapley)) == (sensitivity_pb2.SENSITIVITY_METHOD_SOBOL, 0)
    assert result.sensitivity.evaluations == 5 * 65536
    assert result.reliable
    assert not result.warnings


def test_g_function():
    a = {f"x{i}": value for i, value in enumerate([0, 1, 4.5, 9, 99, 99])}
    formula = " * ".join(f"(abs(4*{x} - 2) + {value}) / {1 + value}" for x, value in a.items())
    parts = {x: 1 / (3 * (1 + value) ** 2) for x, value in a.items()}
    product = math.prod(1 + part for part in parts.values())
    exact = {
        "first_order": {x: part / (product - 1) for x, part in parts.items()},
        "total": {x: part / (1 + part) * product / (product - 1) for x, part in parts.items()},
    }
    result = run({x: uniform(0, 1) for x in a} | {"y": formula}, 20_000)
    assert_agrees(result.sensitivity.outputs["y"], exact, 0.003)


@pytest.mark.parametrize("pairs", [PAIRS, {"ad": 1, "ac": -0.3, "cd": -0.3}], ids=["ordinary", "perfect"])
def test_correlated_linear_gaussian(pairs):
    result = run(LINEAR, 65536, pairs=pairs)
    output = result.sensitivity.outputs["y"]
    assert_agrees(output, gaussian(WEIGHTS, pairs), 0.005)
    assert sum(share.value for share in output.shapley.values()) == pytest.approx(1)
    assert output.method == sensitivity_pb2.SENSITIVITY_METHOD_SHAPLEY
    assert codes(result) == {"CORRELATED_VARIABLES": False}
    assert "a, c and d are correlated" in result.warnings[0].message
    assert "Shapley effect" in repr(result).split("Warning")[0]


def test_correlated_lognormal_product():
    logs, of_scores = {"a": 0.3, "b": 0.2, "c": 0.25}, -0.6
    pearson = math.expm1(of_scores * 0.3 * 0.25) / math.sqrt(math.expm1(0.3**2) * math.expm1(0.25**2))
    variables = {x: {"lognormal": {"median": 2, "log_std": s}} for x, s in logs.items()} | {"y": "c * b * a"}
    output = run(variables, 65536, pairs={"ac": pearson}).sensitivity.outputs["y"]
    assert_agrees(output, gaussian(logs, {"ac": of_scores}, math.expm1), 0.004)


@pytest.mark.parametrize(
    ("variables", "pairs", "exact"),
    [(ISHIGAMI, {}, ISHIGAMI_EXACT), (LINEAR, PAIRS, gaussian(WEIGHTS, PAIRS))],
    ids=["independent", "correlated"],
)
def test_intervals_cover_at_their_rate(variables, pairs, exact):
    seeds, hits = 100, {kind: [] for kind in exact}
    for seed in range(seeds):
        request = load_study(study(variables, 4096, seed=seed, pairs=pairs))
        output = analyze(request, Context(Engine(fixed_chunk=4096))).sensitivity.outputs["y"]
        for kind, values in exact.items():
            shares = getattr(output, kind)
            hits[kind].append(np.mean([shares[x].lower <= value <= shares[x].upper for x, value in values.items()]))
    for kind, rates in hits.items():
        # The indices of one run are not independent, so the error is that of the mean over runs.
        assert abs(np.mean(rates) - 0.95) <= 3 * stats.sem(rates), kind


def test_a_hundred_variables():
    weights = {f"x{i}": 1 + i % 5 for i in range(100)}
    variables = {x: normal(0, w) for x, w in weights.items()} | {"y": " + ".join(weights)}
    result = run(variables, 4096)
    assert_agrees(result.sensitivity.outputs["y"], additive(**{x: w**2 for x, w in weights.items()}), 0.005)
    assert result.reliable


@pytest.mark.parametrize(("mean", "std"), [(1e9, 1), (1e-90, 1e-100), (-1e110, 1e100)])
def test_a_large_mean_costs_no_accuracy(mean, std):
    result = run(pair("a + b", normal(mean, std), normal(0, 2 * std)))
    assert_agrees(result.sensitivity.outputs["y"], additive(a=1, b=4), 0.002)
    assert result.reliable


@pytest.mark.parametrize("samples", [16, 17, 100, 1000])
def test_a_small_sample_is_unreliable_and_not_absurd(samples):
    result = run(pair("a + b", normal(1e9, 1), normal(0, 2)), samples)
    assert codes(result) == {"TOO_FEW_SAMPLES": True}
    assert_agrees(result.sensitivity.outputs["y"], additive(a=1, b=4), 3 / math.sqrt(samples))


def test_wide_intervals_are_unreliable_and_the_advice_cures_them():
    variables = pair("sin(40 * a * b)")
    (warning,) = run(variables, 1024).warnings
    assert (warning.code, warning.unreliable) == ("TOO_FEW_SAMPLES", True)
    assert run(variables, int(warning.advice.split()[1].replace(",", ""))).reliable


@pytest.mark.parametrize(
    ("variables", "settings", "code"),
    [
        (pair("a / b"), {}, "HEAVY_TAIL"),
        (pair("where(a + b > 4, 1, 0)"), {}, "HEAVY_TAIL"),
        (pair("(a + b) - a - b"), {}, "ROUNDING_NOISE"),
        (pair("a + b", normal(1e7, 1)), {"precision": "float32"}, "ROUNDING_NOISE"),
        (pair("sqrt(a) + b", normal(2, 1)), {}, "NOT_FINITE"),
        (pair("sqrt(-abs(a)) + b"), {}, "NOT_FINITE"),  # every sample is lost
        (pair("where(a > 3.7, exp(1000 * a), a) + b"), {}, "NOT_FINITE"),  # a few are infinite
    ],
)
def test_what_makes_indices_unreliable(variables, settings, code):
    found = codes(run(variables, **settings))
    assert found[code]
    assert found.keys() <= {code, "TOO_FEW_SAMPLES"}


def test_no_variance_gives_no_indices():
    result = run(pair("min(a + b, -100)") | {"z": 3}, outputs="yz")
    y, z = (result.sensitivity.outputs[name] for name in "yz")
    assert [(warning.code, warning.unreliable) for warning in result.warnings] == [("NO_SCATTER", True)] * 2
    assert all(math.isnan(share.value) for share in [*y.first_order.values(), *y.total.values()])
    assert (y.mean, y.std, len(y.total), z.mean, z.std, len(z.total)) == (-100, 0, 2, 3, 0, 0)
    assert list(result.to_pandas().index) == [("y", "a"), ("y", "b")]
    assert "UNRELIABLE" in repr(result)


@pytest.mark.parametrize(("mean", "matters"), [(2, True), (3.7, False)])
def test_impossible_samples_are_counted(mean, matters):
    result = run({"a": normal(mean, 1), "y": normal(0, "a")}, 65536)
    # A sample is lost if `a` is negative in either of its two independent draws.
    expected = 65536 * (1 - stats.norm.cdf(mean) ** 2)
    assert abs(result.sensitivity.outputs["y"].out_of_range - expected) < 4 * math.sqrt(expected)
    assert codes(result) == {"OUT_OF_RANGE": matters, "CONDITIONAL_VARIABLES": False}


def test_a_sample_is_lost_at_a_mixed_point_too():
    output = run(pair("where(a > 0.9 and b > 0.9, sqrt(-a), a + b)", uniform(0, 1), uniform(0, 1))).sensitivity.outputs[
        "y"
    ]
    # The four points pair both draws of `a` with both of `b`. A and B alone would lose half as many.
    expected = 8192 * (1 - 0.9**2) ** 2
    assert abs(output.not_finite - expected) < 4 * math.sqrt(expected)
    assert math.isfinite(output.total["a"].value)


def test_a_variable_with_random_parameters_stands_for_its_own_scatter():
    result = run({"a": normal(5, 2), "y": normal("a", 1)})
    assert_agrees(result.sensitivity.outputs["y"], additive(a=4, y=1))
    assert codes(result) == {"CONDITIONAL_VARIABLES": False}


def test_a_posterior_is_one_variable():
    draws = np.random.default_rng(0).multivariate_normal([0, 0], [[1, -0.5], [-0.5, 1]], 4000)
    a = Constant(0), Constant(1), Random("normal", ("mean", "std"), (0, 1), 0)
    graph = Graph((*a, Draw(0, 1), Draw(1, 1), Apply("+", (3, 4)), Apply("+", (2, 5))))
    numbers = Numbers(np.array([0.0, 2.0]), np.eye(0), draws)
    problem = Problem(graph, numbers, ("a", POSTERIOR_AXIS), 2, (Output("y", 6),), {}, np.zeros((1, 0)))
    answer = sensitivity(layouts(problem), 16384, Engine())
    assert_agrees(answer.outputs["y"], additive(**{"a": 4, POSTERIOR_AXIS: draws.sum(axis=1).var()}))
    assert [finding.code for finding in answer.findings] == ["POSTERIOR_AS_GROUP"]


def test_unused_variables_and_other_outputs_change_nothing():
    alone = run(ISHIGAMI).sensitivity.outputs["y"]
    # The Cholesky factor mixes `A`, which comes first, into `a`.
    crowded = run(ISHIGAMI | {"A": normal(), "B": normal(), "z": "A + a"}, outputs="zy", pairs={"Aa": 0.8})
    assert codes(crowded) == {"UNUSED_VARIABLE": False, "CORRELATED_VARIABLES": False}
    assert crowded.sensitivity.outputs["y"] == alone


def test_outputs_of_the_same_variables_share_points_but_not_faults():
    result = run(pair("a + 2*b") | {"z": "sqrt(a + 1) * b"}, outputs="zy")
    y, z = (result.sensitivity.outputs[name] for name in "yz")
    assert_agrees(y, additive(a=1, b=4))
    assert y.not_finite == 0 < z.not_finite
    assert result.sensitivity.evaluations == 4 * 8192


def test_threads_and_chunks_change_no_draw():
    request = load_study(study(LINEAR, 70_000, pairs=PAIRS))
    engines = Engine(threads=1, fixed_chunk=4096), Engine(threads=3, fixed_chunk=4096), Engine()
    one, three, wide = (analyze(request, Context(engine)).sensitivity.outputs["y"] for engine in engines)
    assert one == three
    for name in WEIGHTS:
        assert wide.shapley[name].value == pytest.approx(one.shapley[name].value, rel=1e-10)


def test_new_numbers_compile_nothing(caplog):
    run(LINEAR, pairs=PAIRS)
    jax.config.update("jax_log_compiles", True)  # its context manager would miss the worker threads
    try:
        run(LINEAR | {"a": normal(3, 2)}, 100_000, seed=9, pairs={"ad": 0.2, "ac": 0.1})
        assert "Compiling" not in caplog.text
        run(pair("tanh(a) * b"))
        assert "Compiling" in caplog.text
    finally:
        jax.config.update("jax_log_compiles", False)


def test_progress_runs_once_through_all_outputs_and_can_cancel():
    request, seen = study(pair("a + b") | {"z": "a"}, 200_000, "yz"), []
    total = fractile.run(request, progress=lambda *step: seen.append(step)).sensitivity.evaluations
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == ((0, total), (total, total))
    with pytest.raises(ZeroDivisionError):
        fractile.run(request, progress=lambda done, _: done and 1 / 0)


@pytest.mark.parametrize(
    ("request_", "field", "remedy"),
    [
        (study(ISHIGAMI, 0), "sensitivity.samples", "at least 16"),
        (study(ISHIGAMI, 300_000_000), "sensitivity.samples", "at most 200,000,000"),
        (study(ISHIGAMI, outputs=["yy"]), "sensitivity.outputs[0]", "did you mean 'y'"),
        (
            study({x: normal() for x in "abcdefghijklmnopq"}, outputs="abcdefghijklmnopq"),
            "sensitivity.outputs",
            "fewer",
        ),
    ],
)
def test_refusals(request_, field, remedy):
    with pytest.raises(fractile.StudyError) as caught:
        fractile.run(request_)
    assert [(violation.field, remedy in violation.description) for violation in caught.value.violations] == [
        (field, True)
    ]


def test_the_example_by_dict_file_and_server(tmp_path):
    (path := tmp_path / "study.yaml").write_text(text := example("steel_column_sensitivity"))
    result, server = fractile.run(path), Server(0)
    try:
        with fractile.Client(server.address) as client:
            assert client.run(path) == result
    finally:
        server.stop()
    assert fractile.run(yaml.safe_load(text)).sensitivity == result.sensitivity
    assert codes(result) == {"RESIDUAL_STRESSES_IGNORED": False}

    # The same indices by quadrature of the Perry-Robertson formula, which is the model's equation 25.
    z, w = np.polynomial.hermite_e.hermegauss(16)
    x, v = np.polynomial.legendre.leggauss(64)
    weights = {"E": w / w.sum(), "f": w / w.sum(), "a1": 8 * v * stats.norm.pdf(4 * (x + 1))}
    E, f = (mean * np.exp(math.sqrt(s := math.log1p(cov**2)) * z - s / 2) for mean, cov in [(206e3, 0.03), (250, 0.07)])
    E, f, bow = np.ix_(E, f, 2.4 * 4 * (x + 1))
    euler, squash = math.pi**2 * E * 42.38e4 / 2400**2, 688 * f
    half = (squash + (1 + bow * 688 / 14.13e3) * euler) / 2
    y = half - np.sqrt(half**2 - squash * euler)
    joint = np.einsum("i,j,k", *weights.values())
    y -= (joint * y).sum()
    exact = {
        name: (np.moveaxis(joint * y, i, 0).sum(axis=(1, 2)) ** 2 / weight).sum() / (joint * y**2).sum()
        for i, (name, weight) in enumerate(weights.items())
    }
    assert_agrees(result.sensitivity.outputs["capacity"], {"first_order": exact}, 0.001)
    frame = result.to_pandas().loc["capacity"]
    assert list(frame.index) == sorted(exact, key=exact.get, reverse=True)
    assert frame.loc["f", "total"] == result.to_dict()["sensitivity"]["outputs"]["capacity"]["total"]["f"]["value"]


def nis_beam(**variables):
    beam = yaml.safe_load(example("nis_beam"))
    del beam["distribution"]
    return beam | {"variables": beam["variables"] | variables, "options": {"load": "uniform"}}


def test_an_infinite_output_has_no_variance():
    beam = nis_beam(f_ct="3 MPa", K="300 kN/mm", h1="40 mm") | {"correlations": []}
    assert codes(fractile.run(beam | {"sensitivity": {"outputs": ["cracking_load"]}}))["INFINITE_OUTPUT"]


def test_a_caution_sees_variables_that_the_output_does_not_need():
    beam = nis_beam(F="70 kN")
    result = fractile.run(beam | {"sensitivity": {"outputs": ["deflection"], "samples": 8192}})
    assert set(result.sensitivity.outputs["deflection"].total) == {"E1", "E2", "K"}
    plain = fractile.run(beam | {"distribution": {"outputs": ["deflection"], "samples": 8192}})
    found, expected = (
        next(int(w.message.split("applies to ")[1].split()[0].replace(",", "")) for w in r.warnings if "LOAD" in w.code)
        for r in (result, plain)
    )
    assert abs(found - expected) < 4 * math.sqrt(2 * expected * (1 - expected / 8192))
