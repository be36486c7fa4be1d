"""Bad input is refused with its field and a remedy."""

import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fractile
from fractile._study import load_study, parse_study
from fractile.v1.study_pb2 import Study


def lognormal(**parameters):
    return {"lognormal": parameters}


def correlate(**pairs):
    return {"correlations": [{"between": pair.split("_"), "value": value} for pair, value in pairs.items()]}


def refused(study):
    with pytest.raises(fractile.StudyError) as caught:
        fractile.run(study)
    return caught.value.violations[0]


@pytest.mark.parametrize(
    ("variables", "field", "words"),
    [
        ({"E": 206}, "E", "did you mean 206 GPa?"),
        ({"E": lognormal(mean=206, cov=0.03)}, "E", "GPa?"),
        ({"E": "206 MPa"}, "E", "did you mean 206 GPa?"),
        ({"E": 2.06e11}, "E", "Pa?"),
        ({"L": 2.4}, "L", "did you mean 2.4 m?"),
        ({"rho": 7860}, "rho", "did you mean 7860 kg/m3?"),
        ({"E": "206 Gpa"}, "E", "did you mean 'GPa'?"),
        ({"L": "2.4 kN"}, "L", "must be a length (mm), but is a force"),
        ({"L": "-2.4 m"}, "L", "must be above 0"),
        ({"L": "1,114 m"}, "L", "two ways"),
        ({"L": math.nan}, "L", "not a finite number"),
        ({"L": ".inf"}, "L", "not a finite number"),
        ({"L": True}, "L.value", "expected a number"),
        ({"L": [1, 2]}, "L", "not a list"),
        ({"L": ""}, "L", "has no value"),
        ({"L": None, "l": "2.4 m"}, "L", "did you mean it by 'l'?"),
        ({"W": None}, "W", "missing, and capacity needs it"),
        ({"phi_str": 1.5}, "phi_str", "did you mean 'phi_star'?"),
        ({"bow": "ec3_b"}, "bow", "options: {bow: ec3_b}"),
        ({"capacity": "5 kN"}, "capacity", "both a variable and a model output"),
        ({"my load": 1}, "my load", "letters, digits"),
        ({"E": {"lognorm": {"mean": 1}}}, "E.lognorm", "did you mean 'lognormal'?"),
        ({"E": {"mean": 2e5, "cov": 0.1}}, "E.mean", "name the family first"),
        ({"E": lognormal(mean="206 GPa")}, "E.lognormal", "takes mean and cov; or"),
        ({"E": lognormal(mean="206 GPa", cov=0.1, std="1 GPa")}, "E.lognormal", "takes mean and cov"),
        ({"E": lognormal(mean="206 GPa", std=6)}, "E.lognormal.std", "write the unit in both"),
        ({"E": lognormal(mean="206 GPa", std="3 %")}, "E.lognormal", "mean and std differ"),
        ({"E": lognormal(mean="206 GPa", cov=-0.1)}, "E.lognormal.cov", "must not be negative"),
        ({"E": lognormal(mean="206 GPa", cov=3)}, "E.lognormal.cov", "write 0.03 or 3 %"),
        ({"a1": {"uniform": {"lower": 3, "upper": 1}}}, "a1.uniform.upper", "above lower"),
        ({"a1": {"beta": {"mean": 0.5, "std": 0.6}}}, "a1.beta.std", "too large"),
        ({"a1": lognormal(mean=1, cov=0.1, upper=-1)}, "a1", "no such distribution"),
        ({"x": "y + 1", "y": "2 * x"}, "y", "x -> y -> x"),
        ({"L": "capacity / 50 N/mm"}, "L", "capacity -> L -> capacity"),
        ({"x": "capacity - L"}, "x", "one is a force (N), another a length"),
        ({"x": "capacity - load", "load": 5e4}, "x", "give load a unit"),
        ({"x": "exp(L)"}, "x", "must be a pure number"),
        ({"x": "capcity / 2"}, "x", "did you mean 'capacity'?"),
        ({"x": "L^2"}, "x", "as **"),
        ({"x": "2 L"}, "x", "write *"),
        ({"x": "0,5 * L"}, "x", "decimal points"),
        ({"x": "max(a1, 0,5)"}, "x", "two ways"),
        ({"x": "__import__('os').getcwd()"}, "x", "unknown function"),
        ({"x": "L.real"}, "x", "unexpected '.'"),
        ({"x": "9**9**9"}, "x", "no finite result"),
        ({"x": "(" * 500 + "1" + ")" * 500}, "x", "limit of 100 levels"),
        ({"x": "+".join(["L"] * 10_000)}, "x", "limit of 8,000 characters"),
        ({f"x{i:03}": f"x{i + 1:03}" for i in range(300)}, "x059", "limit of 60 deep"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_variable(shipped, variables, field, words):
    violation = refused(shipped("steel_column", variables))
    assert violation.field == f"variables.{field}"
    assert words in violation.description


@pytest.mark.parametrize(
    ("keys", "field", "words"),
    [
        ({"model": "rda_colum"}, "model", "did you mean 'rda_column'?"),
        ({"varaibles": {}}, "varaibles", "did you mean 'variables'?"),
        ({"samples": 10}, "samples", "belongs under"),
        ({"options": {"bows": "ec3_b"}}, "options.bows", "did you mean 'bow'?"),
        ({"options": {"bow": "b"}}, "options.bow", "choose from measured"),
        ({"options": {"phi_star": 1}}, "options.phi_star", "under `variables:`"),
        ({"seed": -1}, "seed", "whole number"),
        ({"precision": "half"}, "precision", "float64, float32"),
        ({"allow_unusual": ["EE"]}, "allow_unusual", "did you mean 'E'?"),
        ({"distribution": None}, "analysis", "asks for nothing"),
        ({"evaluation": {}}, "evaluation", "cannot stand beside"),
        ({"distribution": {"outputs": ["capacty"]}}, "distribution.outputs[0]", "did you mean 'capacity'?"),
        ({"distribution": {"outputs": ["damage"]}}, "variables.rho", "damage needs it"),
        ({"distribution": {"samples": 0}}, "distribution.samples", "from 2"),
        ({"distribution": {"samples": 1e12}}, "distribution.samples", "limit"),
        ({"distribution": {"samples": "100.000"}}, "distribution.samples", "two ways"),
        ({"distribution": {"samples": 100, "target_cov": 0.01}}, "distribution.target_cov", "keep one"),
        ({"distribution": {"max_samples": 100}}, "distribution.max_samples", "target_cov"),
        ({"distribution": {"probabilities": [0.5, 5]}}, "distribution.probabilities[1]", "did you mean 0.05?"),
        ({"distribution": {"probabilities": [math.nan]}}, "distribution.probabilities[0]", "between 0 and 1"),
        ({"distribution": {"sampling": "sobel"}}, "distribution.sampling", "did you mean 'sobol'?"),
        (correlate(E_f=1.2), "correlations[0].value", "from -1 to 1"),
        (correlate(E_L=0.2), "correlations[0].between", "no distribution"),
        (correlate(E_f=0.2, f_E=0.3), "correlations[1]", "gives this pair too"),
        (correlate(E_a1=0.99), "correlations[0].value", "can only correlate"),
        (correlate(E_f=0.9, E_a1=0.9, f_a1=-0.9), "correlations", "not positive definite"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_key(shipped, keys, field, words):
    violation = refused(shipped("steel_column", **keys))
    assert violation.field == field
    assert words in violation.description


@pytest.mark.parametrize(
    ("text", "field", "words"),
    [
        ("L [m]\n2\n-3\n", "t.csv, row 3, column 'L'", "must be above 0"),
        ("n,L [m]\n1,2\n2,NA\n", "t.csv, row 3, column 'L'", "fill it in"),
        ("n,L [m]\n1,2\n2,>3\n3,4\n", "t.csv, row 3, column 'L'", "'>3'"),
        ("L\n2400\n", "t.csv, column 'L'", "give the column a unit"),
        ("L [m],E [GPa]\n2,200\n", "variables.E", "rename: {E: E_test}"),
    ],
)
def test_a_bad_table(shipped, tmp_path, text, field, words):
    (tmp_path / "t.csv").write_text(text)
    violation = refused(
        shipped("steel_column", {"L": None}, distribution=None, evaluation={"table": tmp_path / "t.csv"})
    )
    assert violation.field == field
    assert words in violation.description


def test_all_missing_inputs_and_the_missing_option_are_named(shipped):
    with pytest.raises(fractile.StudyError) as caught:
        fractile.run(shipped("nis_beam", {"f_c": None, "R": None}))
    assert [violation.field for violation in caught.value.violations] == ["variables.f_c", "variables.R"]
    assert (
        str(refused(shipped("nis_beam", options=None)))
        == "options.load: capacity needs it; choose from uniform, midpoint, thirds"
    )


def test_a_field_of_a_newer_client_is_not_ignored(shipped):
    study = Study.FromString(load_study(shipped("steel_column")).SerializeToString())
    study.distribution.MergeFromString(b"\xf8\x07\x01")
    assert str(refused(study)).startswith("distribution: field number 127")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("seed: 1\nseed: 2", "line 2: the key 'seed' is given twice"),
        ('{"seed": 1, "seed": 2}', "given twice"),
        ("variables:\n\tL: 1", "indent with spaces"),
        ("title: !!python/object/apply:os.getcwd []", "no tags"),
        (
            "a: &a [x, x]\n"
            + "".join(f"{'a' * (i + 1)}: &{'a' * (i + 1)} [*{'a' * i}, *{'a' * i}]\n" for i in range(1, 40)),
            "limit",
        ),
        ("a: " + "[" * 5000, "limit of 20 levels"),
        ("distribution: {probabilities: [0,05, 0,5]}", "'0,05' in a list can be read two ways"),
        ("seed: 1\n---\nseed: 2", "several studies"),
        ("", "not a study"),
        ("a,b\n1,2", "not a study"),
        ("#" * 2**21, "limit of 1 MiB"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file(tmp_path, text, words):
    (tmp_path / "study.yaml").write_text(text)
    assert words in str(refused(tmp_path / "study.yaml"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_a_file_as_people_save_it(tmp_path, encoding):
    text = (
        "title: no\r\nvariables:\r\n  F: &load {normal: {mean: 7,5 kN, std: min(1 kN, 2 kN)}}  # Niš\r\n  G: *load\r\n"
    )
    (tmp_path / "study.yml").write_bytes(
        (text + "distribution: {samples: 1e6, probabilities: [5 %,0.5]}").encode(encoding)
    )
    load = {"normal": {"mean": {"expression": "7,5 kN"}, "std": {"expression": "min(1 kN, 2 kN)"}}}
    request = {"samples": 1_000_000, "probabilities": [0.05, 0.5]}
    assert load_study(tmp_path / "study.yml") == Study(
        title="no", variables={"F": load, "G": load}, distribution=request
    )


KEYS = st.sampled_from(
    [
        "variables",
        "x",
        "normal",
        "mean",
        "distribution",
        "evaluation",
        "table",
        "units",
        "columns",
        "seed",
        "correlations",
        "options",
    ]
)
TREES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
)


@given(st.dictionaries(KEYS, TREES), st.text("ab:-[]{},&*!|>'\"#\n 1", max_size=30))
def test_any_tree_or_text_is_a_study_or_a_refusal(tree, text):
    with suppress(fractile.StudyError):
        assert isinstance(load_study(tree), Study)
    with suppress(fractile.StudyError):
        assert isinstance(parse_study(text.encode(), "study"), dict)


def test_a_number_is_the_same_in_a_file_and_in_a_dict():
    assert load_study(parse_study(b"variables: {x: 0.030}", "study")) == load_study({"variables": {"x": 0.03}})


@pytest.mark.parametrize(("title", "encoding"), [("Čelični stub", "cp1250"), ("Челични стуб", "cp1251")])
def test_a_title_in_a_windows_code_page(tmp_path, title, encoding):
    (tmp_path / "study.yml").write_bytes(f"title: {title}\nevaluation: {{}}".encode(encoding))
    assert load_study(tmp_path / "study.yml").title == title
