"""Random nonlinear buildings against OpenSees, run live at the same time step."""

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.signal import lfilter

from fractile_kernels._dynamics.motion import GRAVITY, Motion, Records

WANTED = ["peak_drifts", "peak_floor_accelerations", "peak_base_shear"]


def noise(seed, dt, duration=5.0):
    """Coloured noise at 0.02 s with a peak of 0.4 g, at rest at both ends."""
    times = np.arange(0, duration + 0.01, 0.02)
    values = lfilter([1], [1, -0.6], np.random.default_rng(seed).normal(size=len(times))) * np.sin(
        np.pi * times / duration
    )
    return np.interp(np.arange(0, duration + dt / 2, dt), times, 0.4 * GRAVITY * values / np.abs(values).max())


def stiffness_matrix(k):
    B = np.eye(len(k)) - np.eye(len(k), k=-1)
    return B.T @ np.diag(k) @ B


def building(rng, storeys, period):
    """Uneven storeys, with about that first period, that yield at a tenth to a fifth of the weight above."""
    m, k = rng.uniform(30, 120, storeys), rng.uniform(0.5, 1.5, storeys)
    k *= (2 * np.pi / period) ** 2 / eigh(stiffness_matrix(k), np.diag(m))[0][0]
    f_y = rng.uniform(0.1, 0.2, storeys) * GRAVITY * np.cumsum(m[::-1])[::-1]
    return {"m": m, "k": k, "f_y": f_y, "b": rng.uniform(0.01, 0.1, storeys), "xi": rng.uniform(0.02, 0.07), "h": 3000}


def reference(ops, case, accelerations, dt, materials, k=None, integrator=("Newmark", 0.5, 0.25)):
    """The peaks, and the drifts and shears at every step. `materials` gives those of one storey, in parallel."""
    m, n = case["m"], len(case["m"])
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    tags = [[] for _ in m]
    for i in range(n):
        ops.node(i + 1, 0.0, "-mass", m[i])
        for j, (kind, *parameters) in enumerate(materials(i)):
            tags[i].append(tag := 10 * i + j + 1)
            ops.uniaxialMaterial(kind, tag, *map(float, parameters))
            ops.element("zeroLength", tag, i, i + 1, "-mat", tag, "-dir", 1, "-doRayleigh", int(kind != "Viscous"))
    omega = np.sqrt(eigh(stiffness_matrix(case["k"] if k is None else k), np.diag(m))[0])[[0, min(3, n) - 1]]
    ops.rayleigh(2 * case["xi"] * omega.prod() / omega.sum(), 0.0, 2 * case["xi"] / omega.sum(), 0.0)
    ops.timeSeries("Path", 1, "-dt", dt, "-values", *accelerations, 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 0.5, 3000)
    ops.algorithm("KrylovNewton", "-iterate", "initial", "-increment", "initial")
    ops.integrator(*integrator)
    ops.analysis("Transient")
    steps = [np.zeros((3, n))]
    for a_g in accelerations[1:]:
        assert ops.analyze(1, dt) == 0
        shears = [sum(ops.basicForce(tag)[0] for tag in storey) for storey in tags]
        floors = range(1, n + 1)
        steps.append([[ops.nodeDisp(i, 1) for i in floors], [ops.nodeAccel(i, 1) + a_g for i in floors], shears])
    u, a, shears = np.array(steps).swapaxes(0, 1)
    drifts = np.diff(u, prepend=0)
    return dict(zip(WANTED, (np.abs(x).max(axis=0) for x in (drifts, a, shears[:, 0])), strict=True)), drifts, shears


def agree(found, index, expected, tolerance=5e-3):
    for name, value in expected.items():
        assert found[name][index] == pytest.approx(value, rel=tolerance), (name, index)


def test_bilinear_buildings_from_stiff_to_soft(run_cases, opensees):
    """The stiffest has its shortest period at about half a time step. The records differ in step and length."""
    rng, records = np.random.default_rng(1), [(noise(1, 0.01), 0.01), (noise(2, 0.005, 3), 0.005)]
    cases = [building(rng, 7, T) | {"record": i % 2} for i, T in enumerate(np.geomspace(0.05, 1.5, 8))]
    wanted = [*WANTED, "hysteretic_energy", "residual_drift_ratios", "equilibrium_residual"]
    found = run_cases("shear_building", wanted, cases, Motion(Records.of(records)), substeps="none")
    assert found["equilibrium_residual"].max() <= 1e-7
    for index, case in enumerate(cases):
        k, f_y, b = case["k"], case["f_y"], case["b"]
        peaks, d, f = reference(opensees, case, *records[case["record"]], lambda i: [("Steel01", f_y[i], k[i], b[i])])  # noqa: B023
        assert (peaks["peak_drifts"] > f_y / k).any()
        peaks["hysteretic_energy"] = (np.trapezoid(f, d, axis=0) - f[-1] ** 2 / (2 * k)).sum()
        agree(found, index, peaks, 1e-4)
        if (np.abs(f[-1] - b * k * d[-1] - (1 - b) * f[-1]) < (1 - b) * f_y).all():  # unloading stays elastic
            assert 3000 * found["residual_drift_ratios"][index] == pytest.approx(np.abs(d[-1] - f[-1] / k), abs=1e-3)


def test_softening_buildings_with_p_delta_up_to_collapse(run_cases, opensees):
    rng, record = np.random.default_rng(2), noise(3, 0.005)
    shape = {"mu_cap": 2.0, "b_soft": 0.03, "r_residual": 0.2, "collapse_drift": 0.03}
    cases = [building(rng, 3, T) | shape for T in np.geomspace(0.15, 1.0, 6)]
    options = {"hysteresis": "peak_oriented", "p_delta": "included", "substeps": "none"}
    found = run_cases("shear_building", [*WANTED, "collapsed"], cases, Motion.of(record, 0.005), **options)
    softened = 0
    for index, case in enumerate(cases):
        k, f_y, gravity = case["k"], case["f_y"], -GRAVITY * np.cumsum(case["m"][::-1])[::-1] / 3000
        d_y, f_cap = f_y / k, f_y * (1 + case["b"])
        backbone = np.array([f_y, d_y, f_cap, 2 * d_y, 0.2 * f_y, 2 * d_y + (f_cap - 0.2 * f_y) / (0.03 * k)]).T
        laws = [
            [("Hysteretic", *x, *-x, 1, 1, 0, 0, 0), ("Elastic", P)] for x, P in zip(backbone, gravity, strict=True)
        ]
        peaks, *_ = reference(opensees, case, record, 0.005, laws.__getitem__, k + gravity)
        assert found["collapsed"][index] == (peaks["peak_drifts"].max() > 90)
        if found["collapsed"][index]:
            assert np.isposinf(found["peak_drifts"][index]).all()
        else:
            agree(found, index, peaks)
            softened += (peaks["peak_drifts"] > 2.5 * d_y).any()
    assert found["collapsed"].any()
    assert softened >= 2


def test_bouc_wen_storeys_with_nonlinear_dampers(run_cases, opensees):
    """The step is short because OpenSees integrates the Bouc-Wen law to the first order only."""
    rng, record = np.random.default_rng(3), noise(4, 0.0005, 2.5)
    cases = [building(rng, 2, 0.6) | {"n_wen": n, "n_damper": e} for n, e in ((1.0, 0.5), (2.0, 1.5), (6.0, 0.7))]
    cases = [case | {"f_damper": 0.3 * case["f_y"], "v_damper": 100} for case in cases]
    found = run_cases(
        "shear_building", WANTED, cases, Motion.of(record, 0.0005), hysteresis="bouc_wen", substeps="none"
    )
    for index, case in enumerate(cases):
        n, e = case["n_wen"], case["n_damper"]
        laws = [
            [("BoucWen", b, k, n, *[0.5 * (k / f_y) ** n] * 2, 1, 0, 0, 0), ("Viscous", 0.3 * f_y / 100**e, e)]
            for b, k, f_y in zip(case["b"], case["k"], case["f_y"], strict=True)
        ]
        agree(found, index, reference(opensees, case, record, 0.0005, laws.__getitem__)[0])


def test_generalised_alpha_at_a_step_where_it_matters(run_cases, opensees):
    rho = 0.6
    case, record = building(np.random.default_rng(4), 3, 0.2) | {"rho_inf": rho}, noise(5, 0.02)
    del case["f_y"]
    options = {"integrator": "generalised_alpha", "substeps": "none"}
    found = run_cases("shear_building", WANTED[:2], [case], Motion.of(record, 0.02), **options)
    integrator = "HHTGeneralized", rho
    peaks, *_ = reference(opensees, case, record, 0.02, lambda i: [("Elastic", case["k"][i])], integrator=integrator)
    agree(found, 0, {name: peaks[name] for name in WANTED[:2]}, 1e-4)
