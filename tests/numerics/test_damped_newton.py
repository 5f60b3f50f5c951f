import numpy as np
import pytest

from hankui.numerics.damped_newton import DampedNewton, central_differences


def solve(function, start, newton=None, jacobians=None):
    def jacobian(point):
        if jacobians is not None:
            jacobians.append(point)
        return central_differences(function, point, np.full(point.size, 1e-6))

    return (newton or DampedNewton(longest_step=100)).solve(function, jacobian, np.array(start), 1e-12)


def test_damping_converges_where_plain_newton_diverges():
    assert solve(np.arctan, [5.0]).point == pytest.approx([0], abs=1e-12)


def test_a_step_out_of_the_domain_is_shortened():
    with np.errstate(invalid="ignore"):
        assert solve(np.log, [10.0]).point == pytest.approx([1])


def test_the_jacobian_is_kept_for_a_nearby_system():
    newton, jacobians = DampedNewton(longest_step=1), []
    solve(lambda x: np.exp(x) - [2, 3], [0.0, 0.0], newton)
    root = solve(lambda x: np.exp(x) - [2.01, 3], np.log([2, 3]), newton, jacobians)
    assert root.point == pytest.approx(np.log([2.01, 3]))
    assert not jacobians


@pytest.mark.parametrize("function", [lambda x: x**2 + 1, lambda x: x * 0 + 1, lambda x: x * np.nan])
def test_a_system_with_no_root_keeps_its_residual(function):
    assert not abs(solve(function, [0.7]).residuals[0]) < 1
