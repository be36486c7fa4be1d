"""Modes, damping, pushover and target displacements. Values without a stated source are from separate calculations."""

import jax
import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import gamma

from fractile_kernels._dynamics import targets
from fractile_kernels._dynamics.laws import Damper
from fractile_kernels._dynamics.modes import rayleigh
from fractile_kernels._dynamics.spectra import Spectrum

pytestmark = pytest.mark.usefixtures("float64")

TWO = {"m": [70.9, 38.2], "k": 30e3, "f_y": 220e3, "b": 0.02, "h": 3000}
STEEL = {"m": [50] * 4, "h": 3000, "L": 5000, "E": 210e3, "I_column": 291.61e6, "A_column": 12400, "I_beam": 98e6}


def test_rayleigh_coefficients():
    found = np.array(rayleigh(2 * np.pi, 10 * np.pi, 0.05, np.array([0.05, 0.02]))).T
    assert found == pytest.approx(np.array([[0.523599, 0.00265258], [0.602139, 0.00066315]]), rel=1e-5)


def test_the_ratio_that_a_mode_really_gets(run_cases):
    """Anchors at 1 and 0.2 s; a linear damper adds c / (2 m omega); 5 % and 0.5 % need a negative beta."""
    anchors = {"m": 1, "T_1": 1, "T_2": 0.2, "v_damper": 1, "n_damper": 1}
    rows = [(0.5, 0.05, 0), (0.1, 0.05, 0), (0.5, 0.05, 0.8 * np.pi), (0.5, 0.005, 0)]
    cases = [anchors | {"k": (2 * np.pi / T) ** 2, "xi_2": xi_2, "f_damper": c} for T, xi_2, c in rows]
    found = run_cases("shear_building", ["damping_ratios", "NEGATIVE_DAMPING"], cases)
    assert found["damping_ratios"][:3, 0] == pytest.approx([0.0375, 0.0875, 0.1375])
    assert found["NEGATIVE_DAMPING"].tolist() == [False, False, False, True]


def test_modes_and_composite_damping_of_two_equal_storeys(run_cases):
    golden = (1 + 5**0.5) / 2
    cases = [{"m": 100, "k": 1e5, "xi_frame": [0.05, 0.02], "mode": mode} for mode in (1, 2, 3)]
    found = run_cases(
        "shear_building", ["damping_ratios", "mode_shape", "modal_mass_ratios"], cases, damping="material"
    )
    assert found["damping_ratios"][0] == pytest.approx([0.0417, 0.0283], abs=1e-4)
    assert found["mode_shape"][:2] == pytest.approx(np.array([[1 / golden, 1], [-golden, 1]]))
    assert np.isnan(found["mode_shape"][2]).all()
    assert found["modal_mass_ratios"][0] == pytest.approx([0.5 + 5**-0.5, 0.5 - 5**-0.5])


@pytest.mark.parametrize("damping", ["hysteretic", "rayleigh"])
def test_steady_state_of_one_storey(run_cases, damping):
    r = np.array([0.3, 1, 2])
    cases = [{"m": 10, "k": 40 * np.pi**2, "a_harmonic": 500, "frequency": f} for f in r]
    found = run_cases("shear_building", ["steady_roof_displacement"], cases, damping=damping)
    amplification = 1 / np.hypot(1 - r**2, 0.1 * (1 if damping == "hysteretic" else r))
    assert found["steady_roof_displacement"] == pytest.approx(500 / (2 * np.pi) ** 2 * amplification)


def test_energy_of_a_dampers_cycle():
    t = np.linspace(0, 1, 4001)
    v = 40 * np.pi * np.cos(2 * np.pi * t)
    closed_form = 2**2.5 * gamma(1.25) ** 2 / gamma(2.5) * 1000 * (2 * np.pi) ** 0.5 * 20**1.5
    assert np.trapezoid(Damper(1000, 1, 0.5).respond(v)[0] * v, t) == pytest.approx(closed_form, rel=1e-4)


@pytest.mark.parametrize(
    ("bracing", "periods"), [("diagonal", [0.4347, 0.1405]), ("x", [0.3492, 0.1137]), ("chevron", [0.3618, 0.1208])]
)
def test_periods_of_braced_frames_by_opensees(run_cases, bracing, periods):
    found = run_cases("planar_frame", ["periods"], [STEEL | {"A_brace": 1174.8}], bays="4", bracing=bracing)
    assert found["periods"][0, :2] == pytest.approx(periods, abs=6e-5)


def test_pushover_bare_open_and_infilled(run_cases):
    table = {
        (0, 0): (0.4068, 1.2066, [104.44, 222.66, 249.42]),
        (0, 150): (0.3856, 1.0617, [135.71, 224.12, 251.06]),
        (150, 150): (0.2130, 1.2066, [318.08, 540.68, 275.75]),
    }
    frame = TWO | {"f_m": 0.8, "panels": 3, "L": 5000, "a_g": 2452.5}
    cases = [frame | {"t_infill": t, "roof_displacement": D} for t in table for D in (5, 15, 60)]
    wanted = ["periods", "participation_factor", "pushover_shear", "pushover_peak_shear", "pushover_drift_ratios"]
    found = run_cases("shear_building", [*wanted, "STRENGTH_LOSS", "NO_MECHANISM"], cases, spectrum="type_1_c")
    periods, factors, shears = zip(*table.values(), strict=True)
    assert found["periods"][::3, 0] == pytest.approx(periods, rel=3e-4)
    assert found["participation_factor"][::3] == pytest.approx(factors, rel=1e-4)
    assert found["pushover_shear"] == pytest.approx(1e3 * np.ravel(shears), rel=5e-4)
    assert found["pushover_peak_shear"][8] == pytest.approx(541.9e3, rel=5e-4)
    assert 3000 * found["pushover_drift_ratios"][5, 0] == pytest.approx(59.09, rel=2e-4)
    assert found["STRENGTH_LOSS"][2::3].tolist() == [False, False, True]
    assert found["NO_MECHANISM"][:3].tolist() == [True, False, False]


def test_the_coefficient_method_takes_the_secant_at_six_tenths_of_the_yield_force(run_cases):
    """Weak braces bend the curve at 1 mm, and the columns yield at 10 mm. The strength ratio is below 1."""
    case = {"m": 100, "h": 3000, "k": 3e4, "f_y": 3e5, "k_brace": 2e4, "f_t": 2e4, "f_c": 2e4}
    case |= {"roof_displacement": 40, "a_g": 500, "a_site": 60}
    found = run_cases("shear_building", ["target_coefficient"], [case], spectrum="type_1_c", behaviour="a")
    area = 70e3 / 2 + 9 * (70e3 + 340e3) / 2 + 30 * 340e3

    def yield_drift(V_y):
        return V_y / (0.6 * V_y / ((0.6 * V_y - 4e4) / 3e4))

    V_y = brentq(lambda V: (V * 40 + 340e3 * (40 - yield_drift(V))) / 2 - area, 2e5, 4e5)
    assert found["target_coefficient"] == pytest.approx(2.5 * 1.15 * 500 * 100 * yield_drift(V_y) / V_y, rel=1e-6)


def test_infill_panels_alone(run_cases):
    """The columns carry 1 N. Eq. (1) of Todorov and Lazarov turns the strains into drifts."""
    panel = {"m": 1, "k": 0.1, "f_y": 1, "h": 3000, "L": 5000, "panels": 1}
    weak, strong = panel | {"f_m": 0.8, "t_infill": 150}, panel | {"f_m": 1.2, "t_infill": 250}
    cases = [weak | {"roof_displacement": 30 * drift} for drift in (0.11333, 0.45333, 1.428)]
    wanted = ["pushover_shear", "pushover_peak_shear", "periods"]
    found = run_cases("shear_building", wanted, [*cases, strong | {"roof_displacement": 30}])
    assert (2 * np.pi / found["periods"][0, 0]) ** 2 == pytest.approx(26471, rel=1e-4)
    assert found["pushover_shear"][:3] == pytest.approx([67.06e3, 104.48e3, 25.84e3], rel=1e-3)
    assert found["pushover_peak_shear"][2:] == pytest.approx([106.53e3, 266.32e3], rel=1e-3)


def test_pushover_with_p_delta_in_closed_form(run_cases):
    """The ground storey yields at 10 mm and then falls with P / h, while the upper one unloads."""
    P_h = 9806.65 * np.array([200, 100]) / 3000
    k = 3e4 - P_h
    drifts = np.array([5, 40, 300])
    V = np.minimum(3e4 * drifts, 3e5) - P_h[0] * drifts
    cases = [
        {"m": [100, 100], "k": 3e4, "f_y": 3e5, "h": 3000, "roof_displacement": D} for D in drifts + V * 2 / 3 / k[1]
    ]
    cases.append(cases[0] | {"roof_displacement": 500})
    found = run_cases("shear_building", ["pushover_shear"], cases, p_delta="included", pattern="triangular")
    assert found["pushover_shear"] == pytest.approx([*V, 0], rel=1e-6)


def test_equivalent_damping_and_period():
    assert targets.loop_damping(np.array([1.0, 2]), 0, "a") == pytest.approx([5, 5 + (1.13 - 0.51 / 2) * 31.85])
    xi, r = targets.equivalent_linear(np.array([2.0, 5, 8]))
    assert xi == pytest.approx([8.80, 20.28, 20.59], rel=1e-3)
    assert r == pytest.approx([1.162, 1.800, 2.175], rel=1e-3)


def test_target_displacements(run_cases):
    site = {"m": 100, "phi": 1, "a_g": 2943, "xi": 0}
    cases = [site | {"F_y": 981e3 * a_y, "d_y": 9810 * a_y / (4 * np.pi) ** 2} for a_y in (0.3, 0.4, 1.0)]
    cases.append(site | {"F_y": 250e3, "d_y": 10, "a_g": 2452.5})
    wanted = ["target_n2", "target_linearisation", "target_capacity_spectrum"]
    found = run_cases("target_displacement", wanted, cases, spectrum="type_1_c", behaviour="b")
    assert found["target_linearisation"][0] == pytest.approx(74.55, rel=1e-4)  # no root, but a jump at a ductility of 4
    assert found["target_n2"][3] == pytest.approx(44.98 / 1.2, rel=2e-4)
    assert [found[name][2] for name in wanted] == pytest.approx([0.8625 * 9810 / (4 * np.pi) ** 2] * 3)  # elastic

    def excess(mu):
        """ATC-40 for type B, in accelerations: the reduced 1 / T branch at the secant period, less the strength."""
        x = 1 - 1 / mu
        xi = 5 + 63.7 * x * (0.845 - 0.446 * x)
        return 0.8625 * 0.6 / (0.5 * mu**0.5) * (2.31 - 0.41 * np.log(xi)) / 1.65 - 0.4

    assert found["target_capacity_spectrum"][1] == pytest.approx(brentq(excess, 1.7, 3.4) * cases[1]["d_y"], rel=1e-9)


def test_a_performance_point_has_the_derivative_of_its_root():
    def target(a_g):
        return targets.linearisation(
            targets.Oscillator(3924.0, np.float64(24.849), 0.0), Spectrum(a_g, 1.15, 0.2, 0.6, 2)
        )

    values, slopes = np.array(jax.jit(jax.vmap(jax.value_and_grad(target)))(np.array([2942.99, 2943, 2943.01])))
    assert slopes[1] == pytest.approx((values[2] - values[0]) / 0.02, rel=1e-6)
