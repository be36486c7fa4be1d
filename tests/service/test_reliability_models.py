"""Reliability and design with the catalogue's models, and the shipped examples."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr, ndtri

import fractile


def unit_stresses(E1, E2, K, h2, moment):
    """EN 1995-1-1, annex B, on the Niš section: the timber's axial, bending and shear stress under 1 N in all."""
    A1, A2 = 300 * 70, 100 * h2
    slab = E1 * A1 / (1 + math.pi**2 * E1 * A1 * 150 / (2 / 3 * K * 2500**2))
    a2 = slab * (70 + h2) / 2 / (slab + E2 * A2)
    EI = E1 * A1 * 70**2 / 12 + E2 * A2 * (h2**2 / 12 + a2 * (70 + h2) / 2)
    return E2 * a2 * moment / EI, E2 * h2 / 2 * moment / EI, E2 * (h2 / 2 + a2) ** 2 / 4 / EI


def floor_pf(posterior, h2, width):
    """The mean over the draws of a quadrature over both loads, with the strengths in closed form."""
    p = {name: np.array(item.values)[:, None] for name, item in posterior.calibration.sample.parameters.items()}
    axial, bending, shear = unit_stresses(p["Ec"], p["Et"], p["KA"], h2, 2500 / 8)
    (z, w), (y, v) = (np.polynomial.hermite_e.hermegauss(count) for count in (40, 6))
    scale = 0.35 * 1.8e-3 * math.sqrt(6) / math.pi
    imposed = stats.gumbel_r.isf(ndtr(-z), 1.8e-3 - np.euler_gamma * scale, scale)
    load = np.maximum(imposed[:, None] + 3e-3 * (1 + 0.1 * y), 1e-9).ravel() * width * 2500 / 0.8
    first = ndtr(np.log(load * (axial / (0.54 * p["ft"]) + bending / (0.7383 * p["fm"])) / p["theta"]) / p["s_b"])
    second = ndtr(np.log(load * shear / p["fv"]) / p["s_v"])
    return ((first + second - first * second) @ np.outer(w, v).ravel()).mean() / (2 * math.pi)


def test_the_calibrated_beam_under_floor_loads(shipped, nis_posterior):
    result = fractile.run(shipped("nis_reliability"))
    answer = result.reliability
    assert result.reliable
    assert answer.pf == pytest.approx(floor_pf(nis_posterior, 200, 1600), rel=4 * 0.02)
    assert answer.posterior.pf_credible.lower < answer.posterior.pf_median < answer.pf / 10
    assert {point.mode for point in answer.design_points} == {"bending", "shear"}


def test_the_depth_that_gives_a_beta_of_3_8(shipped, nis_posterior):
    study = shipped("nis_design")
    study["design"] |= {"method": "importance_sampling"}  # the default takes four times as long
    result = fractile.run(study)
    assert result.reliable
    assert -ndtri(floor_pf(nis_posterior, result.design.value, 2000)) == pytest.approx(3.8, abs=0.03)
    assert all(result.design.design_values[mode].partial_factor > 1 for mode in ("bending", "shear"))


def test_each_failure_mode_is_searched_and_the_models_warnings_come_through():
    """The timber governs at the median. Shear governs the tail, where its normal strength can be negative."""
    axial, bending, shear = unit_stresses(30e3, 12e3, 5800, 200, 2500 / 6)
    variables = {"L": 2500, "b1": 300, "h1": 70, "b2": 100, "h2": 200, "s": 150, "E1": 30e3, "E2": 12e3, "K": 5800}
    variables |= {"f_c": 90, "R": 50e3, "f_t": 25, "f_m": {"normal": {"mean": 50, "std": 8}}}
    variables |= {"f_v": {"normal": {"mean": 6, "std": 1.7}}}
    settings = {"limit_state": "capacity - 50 kN", "method": "importance_sampling"}
    result = fractile.run(
        {"model": "tcc_beam", "options": {"load": "thirds"}, "variables": variables, "reliability": settings}
    )
    betas = {"shear": (6 - 50e3 * shear) / 1.7, "timber": (50 - bending / (1 / 50e3 - axial / 25)) / 8}
    answer, pf = result.reliability, 1 - ndtr(betas["shear"]) * ndtr(betas["timber"])
    assert {point.mode: point.beta for point in answer.design_points} == pytest.approx(betas)
    assert answer.pf == pytest.approx(pf, rel=4 * answer.pf_cov)
    assert answer.undefined_share == pytest.approx(ndtr(-6 / 1.7) / pf, rel=0.15)
    warnings = {warning.code: warning for warning in result.warnings}
    assert "GAMMA_METHOD_UNSAFE" in warnings
    assert "f_v was impossible" in warnings["OUT_OF_RANGE"].message
