"""Dynamic models from a study: lists, records, and the analyses that run them."""

import numpy as np
import pytest
from scipy import signal, stats

import fractile
from fractile._checking.problem import named_outputs, open_scope
from fractile._context import Context
from fractile._study import load_study

FIVE = {"m": ["45.359 t"] * 5, "k": "5.5235 kN/mm", "f_y": "150 kN", "b": 0.03, "h": "3 m"}
PRIOR = {"lognormal": {"median": "5 kN/mm", "log_std": 0.2}}
LIKELIHOOD = {"lognormal": {"median": "periods[1]", "log_std": 0.02}}
PERIODS = {"observations": [{"table": {"period [s]": [2.0, 2.1]}, "column": "period"} | LIKELIHOOD]}
TWO_STOREY_PERIOD = 2 * np.pi / np.roots([70.9 * 38.2, -70.9 * 27e3 - 38.2 * 65e3, 38e3 * 27e3]).min() ** 0.5
SYNTHETIC = {"synthetic": {"count": 2, "duration": "5 s", "pga": "0.3 g"}}


def sudden(*sizes, points=201):
    """Constant accelerations in mm/s2. Without damping, the peak displacement is twice the static one."""
    return {"records": [{"dt": 0.005, "unit": "mm/s2", "accelerations": [size] * points} for size in sizes]}


def values(result, name):
    return np.array(result.evaluation.outputs[name].values)


def codes(result):
    return {warning.code for warning in result.warnings}


def test_five_storeys_under_el_centro(shared):
    """The check values take g as 9810 mm/s2, and agree with OpenSees."""
    motions = {"files": [str(shared / "data/damping/elcentro_1940_ns.csv")], "scale": 9810 / 9806.65}
    study = {"model": "shear_building", "variables": FIVE, "ground_motions": motions | {"time_step": "0.01 s"}}
    result = fractile.run(study | {"evaluation": {"outputs": ["peak_roof_displacement", "peak_drifts", "periods"]}})
    assert values(result, "peak_roof_displacement") == pytest.approx(188.50, rel=1e-4)
    assert values(result, "peak_drifts[1]") == pytest.approx(105.65, rel=1e-4)
    assert values(result, "periods") == pytest.approx([2.0004, 0.6853, 0.4347, 0.3384, 0.2967], rel=1e-4)
    assert not result.warnings


def test_each_row_runs_under_each_record_and_short_periods_are_subdivided(compilations):
    def spectrum(motions, periods):
        request = {"outputs": ["pseudo_acceleration"], "table": {"T [s]": periods}}
        return fractile.run(
            {"model": "sdof", "variables": {"xi": 0.0}, "ground_motions": motions, "evaluation": request}
        )

    # At the record's own samples, an oscillator of 0.005 s would seem to stand still.
    result = spectrum(sudden(1000, 3000), [0.005, 0.4])
    assert values(result, "pseudo_acceleration") == pytest.approx([2000, 6000, 2000, 6000])
    assert result.to_pandas()["record"].tolist() == [1, 2, 1, 2]
    assert list(result.evaluation.records) == ["record 1", "record 2"] * 2
    assert not result.warnings

    before = len(compilations)
    cut = spectrum(sudden(500, 700, 900, points=41), [1.0])
    assert len(compilations) == before
    assert values(cut, "pseudo_acceleration") == pytest.approx(np.array([500, 700, 900]) * (1 - np.cos(0.4 * np.pi)))
    assert codes(cut) == {"RECORD_ENDS_EARLY"}


def test_the_history_of_one_run():
    accelerations = 1000 * np.random.default_rng(1).normal(size=300)
    motions = {"records": [{"dt": 0.02, "unit": "mm/s2", "accelerations": accelerations.tolist()}]}
    request = {"outputs": ["history_time", "history_displacement"]}
    result = fractile.run({"model": "sdof", "variables": {"T": 0.3}, "ground_motions": motions, "evaluation": request})
    omega, times = 2 * np.pi / 0.3, 0.02 * np.arange(300)
    assert values(result, "history_time") == pytest.approx(times)
    expected = signal.lsim(([-1], [1, 0.1 * omega, omega**2]), accelerations, times)[1]
    assert values(result, "history_displacement") == pytest.approx(expected, abs=1e-9)


def test_sampling_draws_the_record_and_keeps_collapses():
    """Under a sudden a, an undamped plastic oscillator runs away unless its strength exceeds a."""
    variables = {"T": 0.5, "xi": 0, "h": "3 m", "a_y": {"uniform": {"lower": 3000, "upper": 4000}}}
    request = {"outputs": ["collapsed", "peak_displacement"], "samples": 2048, "sampling": "sobol"}
    study = {"model": "sdof", "options": {"p_delta": "included"}, "variables": variables}
    result = fractile.run(study | {"ground_motions": sudden(500, 1000, 1200, 9000), "distribution": request})
    assert result.distribution.outputs["collapsed"].mean == pytest.approx(0.25, abs=2e-3)
    peaks = [item.value for item in result.distribution.outputs["peak_displacement"].fractiles]
    assert peaks[0] == pytest.approx(2 * 500 / ((4 * np.pi) ** 2 - 9806.65 / 3000), rel=1e-3)
    assert peaks[2] == np.inf
    assert {"COLLAPSE", "INFINITE_OUTPUT", "RECORDS_SAMPLED"} <= codes(result)


@pytest.mark.parametrize(
    ("model", "variables", "output"),
    [
        ("sdof", {"T": 2 * np.pi / 10}, "peak_displacement"),
        ("shear_building", {"m": 100, "k": 1e4}, "peak_roof_displacement"),
    ],
)
def test_a_model_that_cannot_collapse_says_when_it_should_have(model, variables, output):
    """The peak is 2 a / 100, and a tenth of the height is 100 mm."""
    study = {"model": model, "variables": variables | {"xi": 0, "h": "1 m"}, "evaluation": {"outputs": [output]}}
    for a, expected in [(4900, set()), (5100, {"CANNOT_COLLAPSE"})]:
        result = fractile.run(study | {"ground_motions": sudden(a)})
        assert values(result, output) == pytest.approx(a / 50, rel=1e-3)
        assert codes(result) == expected


def test_a_random_entry_of_a_list_reaches_a_formula():
    """Two equal masses on a spring, joined by a rigid storey."""
    variables = {"m": [10, 10], "k": [PRIOR, "1e6 kN/mm"]}
    variables["f_1"] = "1 / periods[1]"
    request = {"samples": 2048, "sampling": "sobol", "outputs": ["f_1"]}
    found = fractile.run({"model": "shear_building", "variables": variables, "distribution": request})
    expected = stats.lognorm(0.1, scale=(5000 / 20) ** 0.5 / (2 * np.pi))
    assert found.distribution.outputs["f_1"].mean == pytest.approx(expected.mean(), rel=1e-3)
    assert found.distribution.outputs["f_1"].std == pytest.approx(expected.std(), rel=1e-2)


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"variables": {"k": [5000, 5000]}}, "variables.k", "has 2 entries, but m has 5"),
        ({"variables": {"m": [1] * 41}}, "variables.m", "limit of 40"),
        ({"variables": {"m": []}}, "variables.m", "from 1"),
        ({"variables": {"m": [[1, 2], [3, 4]]}}, "variables.m[1]", "cannot hold another"),
        ({"variables": {"xi": [0.05] * 5}}, "variables.xi", "one value, not a list"),
        ({"variables": {"h": [3000, 3, 3000, 3000, 3000]}}, "variables.h[2]", "did you mean 3 m"),
        ({"variables": {"k": ["5 kN"] * 5}}, "variables.k[1]", "must be a force per length"),
        ({"variables": {"total": "m * 5"}}, "variables.total", "from m[1] to m[5]"),
        ({"variables": {"total": "m[0]"}}, "variables.total", "from 1"),
        ({"variables": {"t_infil": 150}}, "variables.t_infil", "did you mean 't_infill'"),
        ({"variables": {"late": "history_time"}}, "variables.late", "each instant"),
        (
            {"variables": {"k": [PRIOR] * 5}, "ground_motions": None, "evaluation": None, "calibration": PERIODS},
            "variables.k",
            "give each prior a name",
        ),
        ({"ground_motions": None}, "ground_motions", "missing"),
        ({"model": "rda_column"}, "ground_motions", "takes none"),
        ({"evaluation": {"outputs": ["target_n2"]}}, "evaluation.outputs[0]", "options.spectrum takes"),
        ({"evaluation": {"outputs": ["collapsed"]}}, "evaluation.outputs[0]", "with P-delta"),
        ({"evaluation": {"outputs": ["history_time"]}}, "evaluation.outputs", "single run"),
        ({"evaluation": {"outputs": ["history_time", "periods"]}}, "evaluation.outputs", "apart"),
        (
            {"evaluation": None, "reliability": {"limit_state": "0.02 - max_drift_ratio", "method": "form"}},
            "reliability.method",
            "use monte_carlo",
        ),
    ],
)
def test_refusals(change, field, words):
    study = {"model": "shear_building", "ground_motions": SYNTHETIC, "evaluation": {"outputs": ["max_drift_ratio"]}}
    study |= change | {"variables": FIVE | change.get("variables", {})}
    with pytest.raises(fractile.StudyError) as raised:
        fractile.run({key: value for key, value in study.items() if value is not None})
    assert raised.value.violations[0].field == field
    assert words in raised.value.violations[0].description


@pytest.mark.parametrize(
    ("name", "variables", "keys", "output", "expected"),
    [
        # A separate calculation for the frame with these braces, which leaves out P-delta.
        ("braced_frame", {"overstrength": 1, "xi": 0.02}, {"options": {"bays": 4}}, "periods[1]", 0.3221),
        # The smaller root of det(K - w^2 M) = 0 for the building that the readings were made up for.
        (
            "building_calibration",
            {"k1": "38 kN/mm", "k2": "27 kN/mm", "xi": None, "first_peak": None},
            {},
            "periods[1]",
            TWO_STOREY_PERIOD,
        ),
    ],
)
def test_the_examples_describe_their_buildings(shipped, name, variables, keys, output, expected):
    keys = keys | {"distribution": None, "calibration": None, "evaluation": {"outputs": [output]}}
    study = shipped(name, variables, **keys)
    assert values(fractile.run(study), output) == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize("name", ["braced_frame", "pushover", "response_spectrum"])
def test_the_examples_have_all_that_their_outputs_need(shipped, name):
    """Running them whole would take half a minute of compiling."""
    tree = shipped(name, {"T": 1} if name == "response_spectrum" else {})
    kind = "distribution" if "distribution" in tree else "evaluation"
    study = load_study(tree)
    scope = open_scope(study, Context())
    outputs = {entry.partition("[")[0] for entry in named_outputs(scope, getattr(study, kind).outputs, kind)}
    assert outputs == set(tree[kind]["outputs"])
