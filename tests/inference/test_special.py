import jax
import numpy as np
import pytest
from scipy import stats

from fractile_inference._engine.programs import program
from fractile_inference._special import normal_tails


def with_derivatives(u):
    def lower(u):
        return normal_tails(u)[0]

    return [jax.vmap(function)(u) for function in (lower, jax.grad(lower), jax.grad(jax.grad(lower)))]


@pytest.mark.parametrize(("dtype", "rtol"), [(np.float64, 1e-13), (np.float32, 2e-5)])
def test_the_far_tail_and_its_derivatives(dtype, rtol):
    u = np.arange(-60, 4, 0.25)
    hazard = np.exp(stats.norm.logpdf(u) - stats.norm.logcdf(u))
    value, slope, bend = program(with_derivatives, effort="least")(u.astype(dtype))
    np.testing.assert_allclose(value, stats.norm.logcdf(u), rtol=rtol)
    np.testing.assert_allclose(slope, hazard, rtol=100 * rtol)
    np.testing.assert_allclose(bend, -hazard * (u + hazard), rtol=rtol**0.4)
