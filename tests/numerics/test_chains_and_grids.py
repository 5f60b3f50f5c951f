import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hankui.numerics.anderson import Anderson
from hankui.numerics.banded import DiscountedSum, stationary_distribution
from hankui.numerics.grids import geometric_grid, interpolate, move_mass, quantile_shares
from hankui.numerics.lags import present_value, sample_lags
from hankui.numerics.markov import normal_nodes, rouwenhorst_nodes, rouwenhorst_transition

quick = settings(derandomize=True, deadline=None, max_examples=30)


@quick
@given(st.floats(0, 0.999), st.integers(2, 12))
def test_rouwenhorst_has_the_asked_for_persistence_and_variance(persistence, states):
    matrix, nodes = rouwenhorst_transition(persistence, states), rouwenhorst_nodes(states)
    np.testing.assert_allclose(matrix.sum(axis=1), 1)
    np.testing.assert_allclose(matrix @ nodes, persistence * nodes, atol=1e-12)
    np.testing.assert_allclose(matrix @ nodes**2 - (matrix @ nodes) ** 2, 1 - persistence**2, atol=1e-12)


def test_normal_nodes_have_normal_moments():
    nodes, weights = normal_nodes(3)
    assert [weights @ nodes**power for power in range(5)] == pytest.approx([1, 0, 1, 0, 3])


@quick
@given(st.integers(0, 1000))
def test_a_lottery_keeps_mass_and_mean_and_is_the_transpose_of_interpolation(seed):
    rng, grid = np.random.default_rng(seed), geometric_grid(-1, 50, 20)
    mass, to, table = rng.random((3, 20)), rng.uniform(-1, 50, 20), rng.normal(size=(3, 20))
    moved = move_mass(grid, mass, to)
    np.testing.assert_allclose(moved.sum(axis=1), mass.sum(axis=1))
    np.testing.assert_allclose(moved @ grid, mass @ to)
    assert (moved * table).sum() == pytest.approx((mass * interpolate(grid, table, to)).sum())


def test_quantile_shares_split_a_boundary_point():
    expected = [[1, 1, 1 / 3, 0], [0, 0, 2 / 3, 1]]
    np.testing.assert_allclose(quantile_shares(np.array([0.25, 0, 0.75, 0]), 2), expected)


def banded_chain(seed, size=25, reach=3):
    distance = np.arange(size) - np.arange(size)[:, None]
    matrix = np.random.default_rng(seed).random((size, size)) * (np.abs(distance) <= reach)
    matrix /= matrix.sum(axis=1, keepdims=True)
    band, (rows, columns) = np.zeros((size, 2 * reach + 1)), np.nonzero(matrix)
    band[rows, reach + columns - rows] = matrix[rows, columns]
    return matrix, band


@quick
@given(st.integers(0, 1000))
def test_banded_solvers_match_dense_ones(seed):
    matrix, band = banded_chain(seed)
    mass, flow = stationary_distribution(band), np.arange(25.0)
    np.testing.assert_allclose(mass @ matrix, mass, rtol=1e-12)
    np.testing.assert_allclose(
        DiscountedSum(0.9 * band)(flow), np.linalg.solve(np.eye(25) - 0.9 * matrix, flow)
    )


def test_states_that_are_left_for_good_get_no_mass():
    band = np.array([[0, 0.5, 0.5], [0, 0.5, 0.5], [0.25, 0.75, 0], [1, 0, 0]])
    np.testing.assert_allclose(stationary_distribution(band), [0, 1 / 3, 2 / 3, 0])


def test_present_value_of_an_annuity():
    values = present_value(np.ones((2, 50)), np.full(50, 0.9), 10)
    np.testing.assert_allclose(values, 10)


@pytest.mark.parametrize("horizon", [5, 15, 100, 480])
def test_sampled_lags_rebuild_any_decaying_exponential(horizon):
    lags, weights = sample_lags(horizon, exact=14)
    rates = np.linspace(0, 1, 400)
    assert np.abs(weights @ rates ** lags[:, None] - rates ** np.arange(horizon)[:, None]).max() < 1e-6


def test_anderson_solves_a_slow_linear_iteration_in_as_many_steps_as_it_has_unknowns():
    rates, accelerator, point = np.array([0.999, 0.99, 0.9, -0.9, 0.5]), Anderson(8), np.zeros(5)
    for _ in range(9):
        point = accelerator.advance(point, 1 + rates * point - point)
    np.testing.assert_allclose(point, 1 / (1 - rates), rtol=1e-6)
