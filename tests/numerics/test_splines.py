import numpy as np
import pytest
from scipy.interpolate import BSpline

from hankui.numerics import splines

NODES = 12
COEFFICIENTS = np.random.default_rng(0).standard_normal(NODES + 4)
REFERENCE = BSpline(np.arange(-5.0, NODES + 5), COEFFICIENTS, 5)


@pytest.mark.parametrize("position", [-3.5, 0, 0.3, 4, 7.77, NODES - 1, NODES + 2.5])
def test_both_evaluations_match_scipy_inside_and_its_tangent_outside(position):
    inside = np.clip(position, 0, NODES - 1)
    expected = REFERENCE(inside) + REFERENCE(inside, 1) * (position - inside)
    value, slope = splines.value_and_slope(COEFFICIENTS.astype(complex), complex(position))
    assert (value, slope) == pytest.approx((expected, float(REFERENCE(inside, 1))), abs=1e-13)
    assert splines.evaluation_matrix(np.array([position]), NODES) @ COEFFICIENTS == pytest.approx([expected])


def test_a_complex_step_passes_through():
    value, slope = splines.value_and_slope(COEFFICIENTS.astype(complex), 3.4 + 1e-30j)
    assert (value.imag * 1e30, slope.imag * 1e30) == pytest.approx(
        [float(REFERENCE(3.4, order)) for order in (1, 2)]
    )


def test_nan_gives_nan():
    assert np.isnan(splines.value_and_slope(COEFFICIENTS.astype(complex), complex(np.nan))[0])


def test_a_fitted_parabola_is_exact_up_to_the_ends():
    parabola = np.polynomial.Polynomial([2, -1, 0.3])
    coefficients = splines.extension(NODES) @ splines.fit(parabola(np.arange(NODES)))
    between = np.linspace(0, NODES - 1, 50)
    assert splines.evaluation_matrix(between, NODES) @ coefficients == pytest.approx(parabola(between))
