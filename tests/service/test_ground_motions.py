"""From the message to checked records, and the synthetic ones."""

import numpy as np
import pytest

from fractile import StudyError
from fractile._motions.suite import read_motions
from fractile._study import load_study

G = 9806.65
PULSE = {"name": "pulse", "dt": 0.02, "unit": "g", "accelerations": [0, 0.2, -0.1]}


def motions(**keys):
    return read_motions(load_study({"ground_motions": keys}).ground_motions)


def test_records_are_scaled_and_divided_but_never_thinned():
    (coarse, fine), findings = motions(records=[PULSE, PULSE | {"dt": 0.005}], scale=[2, -1], time_step="10 ms")
    assert (coarse.dt, fine.dt) == (0.01, 0.005)
    assert coarse.accelerations / G == pytest.approx([0, 0.2, 0.4, 0.1, -0.2])
    assert fine.accelerations / G == pytest.approx([0, -0.2, 0.1])
    assert [finding.code for finding in findings] == ["SHORTER_TIME_STEP"]


@pytest.mark.parametrize(("unit", "peak", "doubted"), [("g", 3.1, True), ("m/s2", 3.1, False), ("cm/s2", 0.3, True)])
def test_a_peak_that_suggests_another_unit(unit, peak, doubted):
    _, findings = motions(records=[PULSE | {"unit": unit, "accelerations": [0, peak]}])
    assert [finding.code for finding in findings] == ["UNUSUAL_RECORD"] * doubted


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "ground_motions: give either"),
        ({"records": [PULSE], "synthetic": {}}, "ground_motions: give either"),
        ({"records": [PULSE, PULSE | {"unit": ""}]}, r"records\[1\]: the record has no unit"),
        ({"records": [PULSE | {"dt": 0}]}, "no time step"),
        ({"records": [PULSE | {"dt": 20}]}, "outside the limits"),
        ({"records": [PULSE | {"accelerations": [0, float("nan")]}]}, "sample 2 is not a finite number"),
        ({"records": [PULSE | {"accelerations": [0.1]}]}, "at least two"),
        ({"records": [PULSE], "scale": 0}, "scale: the size of a factor"),
        ({"records": [PULSE], "scale": 981}, "scale: .*units are converted without it"),
        ({"records": [PULSE], "scale": [1, 2]}, "2 factors for 1 records"),
        ({"records": [PULSE], "time_step": "1 mm"}, "time_step: expected a time"),
        ({"synthetic": {}, "time_step": 1e-5}, "time_step: .*more than the limit"),
        ({"synthetic": {"count": 0}}, "synthetic.count"),
        ({"synthetic": {"count": 4_000_000_000}}, "synthetic.count"),
        ({"synthetic": {"duration": 1e9}}, "synthetic.duration"),
        ({"synthetic": {"pga": 0.3}}, "synthetic.pga: .*write it like 0.3 g"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(StudyError, match=words):
        motions(**keys)


def test_a_synthetic_record_depends_on_the_seed_and_its_place_alone():
    def suite(**keys):
        return np.array([motion.accelerations for motion in motions(synthetic={"pga": "0.3 g"} | keys)[0]])

    few, more, other = suite(count=2), suite(count=3), suite(count=2, seed=1)
    assert (few == more[:2]).all()
    assert np.abs(np.corrcoef([*more, *other]) - np.eye(5)).max() < 0.4
    assert np.abs(more).max(axis=1) == pytest.approx(0.3 * G)
    assert np.trapezoid(more, dx=0.01) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(("soil", "wg", "zg", "wf", "zf"), [("firm", 15, 0.6, 1.5, 0.6), ("medium", 10, 0.4, 1, 0.6)])
def test_synthetic_records_have_the_clough_penzien_spectrum(soil, wg, zg, wf, zf):
    records, findings = motions(synthetic={"count": 200, "soil": soil, "duration": "60 s"})
    assert "understate" in findings[0].message
    power = np.abs(np.fft.rfft([record.accelerations for record in records])) ** 2
    w = 2 * np.pi * np.fft.rfftfreq(6001, 0.01)
    ground = (wg**2 + 2j * zg * wg * w) / (wg**2 - w**2 + 2j * zg * wg * w)
    target = np.abs(ground * w**2 / (wf**2 - w**2 + 2j * zf * wf * w)) ** 2
    bands = np.searchsorted(w, [0, 3, 8, 15, 30, 60, 150])
    shares = np.add.reduceat(power, bands, axis=1)[:, :-1] / power.sum(axis=1, keepdims=True)
    expected = np.add.reduceat(target, bands)[:-1] / target[w <= 50 * np.pi].sum()
    assert (np.abs(shares.mean(axis=0) - expected) < 4 * shares.std(axis=0) / np.sqrt(200)).all()
