"""Slip moduli and strengths from raw curves."""

import csv

import numpy as np
import pytest

import fractile
from fractile._load_slip import evaluate_curves
from fractile._tables import read_table, table_from_columns
from fractile.v1.calibration_pb2 import LoadSlip

# Corners of a test that was run for 10 kN: up to 4 kN, down to 1 kN, and on to the peak.
LOOP = [(0, 0), (0.2, 1), (1.0, 4), (0.7, 1), (1.05, 4), (6, 11), (9, 8)]


def evaluate(corners, scale=1, **settings):
    along = np.linspace(0, len(corners) - 1, 20 * len(corners) - 19)
    slip, force = (np.interp(along, range(len(corners)), values) for values in zip(*corners, strict=True))
    table = table_from_columns({"slip [mm]": scale * slip, "force [kN]": scale * force}, "test")
    found = evaluate_curves(table, "", LoadSlip(**settings), "test")
    return {column.name: column.numbers[0] for column in found.columns}, " ".join(found.notes)


@pytest.mark.parametrize("sign", [1, -1])
def test_en_26891(sign):
    found, notes = evaluate(LOOP, sign, connectors=2)
    assert (found["F_max"], found["slip_at_F_max"], found["F_est"]) == pytest.approx((5500, 6, 5000))
    assert found["K_ser"] == pytest.approx(0.4 * 5000 / (4 / 3 * (1.0 - 0.2)))
    assert "unloading" not in notes


def test_creep_while_the_load_is_held_is_no_part_of_the_modulus():
    found, _ = evaluate([*LOOP[:3], (1.1, 4.001), (0.8, 1), (1.15, 4), *LOOP[5:]])
    assert found["K_ser"] == pytest.approx(0.4 * 10e3 / (4 / 3 * (1.0 - 0.2)), rel=1e-3)


def test_a_misjudged_estimate_is_replaced():
    found, notes = evaluate([*LOOP[:5], (6, 14), (9, 8)])
    v_01, v_04 = 0.2 + 0.8 * 0.4 / 3, 1.05 + 4.95 * 1.6 / 10
    assert (found["F_est"], found["K_ser"]) == pytest.approx((14e3, 5600 / (4 / 3 * (v_04 - v_01))))
    assert "more than 20 %" in notes


def test_the_test_ends_at_15_mm():
    found, notes = evaluate([(0, 0), (1, 5), (21, 15)])
    assert (found["F_max"], found["K_secant"]) == pytest.approx((12e3, 5000))
    assert "after 15 mm" in notes


def test_two_tests_in_one_group_are_refused():
    slip, force = np.tile(np.linspace(0, 9, 30), 2), np.tile(np.sin(np.linspace(0, 2.5, 30)), 2)
    table = table_from_columns({"slip [mm]": slip, "force [kN]": force}, "test")
    with pytest.raises(fractile.StudyError, match="name the column of specimens"):
        evaluate_curves(table, "", LoadSlip(), "test")


def test_the_published_screws(shared):
    found = evaluate_curves(read_table(shared / "data/lab/screw_load_slip.csv"), "specimen", LoadSlip(), "test")
    columns = {column.name: list(column.numbers) for column in found.columns}
    with (shared / "data/lab/screw_connections/index.csv").open() as file:
        index = list(csv.DictReader(file))
    for ours, theirs in [("F_max", "F_max [N]"), ("K_secant", "secant_at_0.4_F_max [N/mm]")]:
        assert columns[ours] == pytest.approx([float(row[theirs]) for row in index], rel=2e-4)
    assert any("every curve: no unloading loop" in note for note in found.notes)
