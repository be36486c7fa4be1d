"""The grammar of formulas, against Python's own."""

import math
import random
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fractile
from fractile._checking.columns import Columns
from fractile._checking.scope import Scope
from fractile.v1.variable_pb2 import Variable

NAMES = {"a": 1.5, "b": -2.0, "c": 3.0}


def values(formulas, **variables):
    named = {f"y{i}": formula for i, formula in enumerate(formulas)}
    result = fractile.run({"variables": variables | named, "evaluation": {"outputs": list(named)}})
    return [(output.values[0], output.unit) for output in map(result.evaluation.outputs.get, named)], result


def formula(generator, depth):
    if not depth:
        return generator.choice(["a", "b", "c", "2", "0.5", "pi", "1e-1"])
    x, y, z = (formula(generator, depth - 1) for _ in range(3))
    forms = [f"{x} + {y}", f"{x} - {y} - {z}", f"{x} * {y}", f"{x} / c / a", f"-{x}", f"({x})**2", f"-a**-b * {x}"]
    forms += [f"a**c**0.5 * {x}", f"min({x}, {y}, {z})", f"max({x}, {y})", f"sqrt(abs({x}))", f"tanh({x}) * cos({y})"]
    forms += [
        f"({x} < {y} <= {z})",
        f"where({x} > 0.3 and not {y} > 1.1 or {z} < -0.7, {y}, {z})",
        f"log(exp(sin({x})))",
    ]
    return generator.choice(forms)


def test_random_formulas_mean_what_they_mean_in_python():
    generator = random.Random(1)
    formulas = [formula(generator, 2) for _ in range(60)] + ["c in (1, 3)", "c not in [3]", "2 in (a, 2)", "max(0,5*a)"]
    python = vars(math) | NAMES | {"where": lambda condition, a, b: a if condition else b}
    found, _ = values(formulas, **NAMES)
    assert [value for value, _ in found] == pytest.approx([float(eval(text, python)) for text in formulas], abs=1e-12)


def test_quantities_and_their_dimensions():
    expected = {
        "7,5 kN": (7500, "N"),
        "5 kNm": (5e6, "N mm"),
        "688 mm2": (688, "mm2"),
        "0.3 g": (2941.995, "mm/s2"),
        "30 kN/m": (30, "N/mm"),
        "4 kPa * s": (0.6, "N/mm"),
        "2.5 kN/cm * s**2 / 8": (703125, "N mm"),
        "s + 0.1 [m]": (250, "mm"),
        "m * 0.5 g": (9806.65, "N"),
        "sqrt(4 cm2 + s * s) - 10 % * s": (22900**0.5 - 15, "mm"),
        "s / 1 in > 5": (1, ""),
    }
    found, result = values(expected, s="150 mm", m="2 t")
    assert found == [(pytest.approx(value), unit) for value, unit in expected.values()]
    assert not result.warnings


def test_a_bare_number_goes_with_any_dimension_and_says_which():
    found, result = values(["F - 50", "max(F, 0)", "0.3 * f**(2/3) + 1 MPa"], F="2 kN", f="27 MPa")
    assert found == [(1950, "N"), (2000, "N"), (pytest.approx(3.7), "MPa")]
    assert [warning.message[:13] for warning in result.warnings] == ["variables.y0:", "variables.y2:"]


PIECES = [
    *"abx()[],+-*/<>=!.'\"%^ ",
    "**",
    "1",
    "0",
    "2.5e3",
    "1e308",
    " kN",
    " mm2",
    "min(",
    "sqrt(",
    "where(",
    " in ",
    "not ",
]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=20))
def test_any_text_is_a_formula_or_a_refusal(text):
    variables = {"a": Variable(value=2, unit="mm"), "b": Variable(value=0), "y": Variable(expression=text)}
    with suppress(fractile.StudyError):
        assert Scope({"variables": variables}, None, {}, Columns()).term("y").node is not None
