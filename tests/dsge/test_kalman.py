import numpy as np
import pytest
from scipy.linalg import solve_discrete_lyapunov
from scipy.stats import multivariate_normal
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from hankui.dsge import Solution
from hankui.dsge.kalman import log_likelihood, smooth
from hankui.errors import NoSolutionError

OBSERVED = ("gap", "rate")
MEANS = np.array([0.3, 1.2])


def observations(solution, periods, gaps):
    rng = np.random.default_rng(1)
    data = MEANS + solution.simulate(periods, rng)[:, [solution.index[name] for name in OBSERVED]]
    if gaps == "scattered":
        data[rng.random(data.shape) < 0.2] = np.nan
    elif gaps == "after the gain settles":
        data[100:160, 0] = data[180] = np.nan
    return data


def with_statsmodels(solution, data, errors):
    model = KalmanSmoother(len(OBSERVED), len(solution.index), len(solution.shocks), tolerance=0)
    model.bind(data.copy())
    model["design"] = np.eye(len(solution.index))[[solution.index[name] for name in OBSERVED]]
    model["obs_intercept"], model["obs_cov"] = MEANS, np.diag(np.square(errors))
    model["transition"], model["selection"] = solution.transition, solution.impact
    model["state_cov"] = np.eye(len(solution.shocks))
    model.initialize_stationary()
    return model.smooth()


@pytest.mark.parametrize("gaps", ["none", "scattered", "after the gain settles"])
@pytest.mark.parametrize("errors", [(0.0, 0.0), (0.3, 0.05)])
@pytest.mark.parametrize("persistence", [0.5, 0.999])
def test_filter_and_smoother_match_statsmodels(new_keynesian, gaps, errors, persistence):
    solution = new_keynesian(smoothing=0.7, persistence=persistence)
    data = observations(solution, 200, gaps)
    expected = with_statsmodels(solution, data, errors)
    space = solution.state_space(OBSERVED, MEANS, errors)
    assert log_likelihood(space, data) == pytest.approx(expected.llf_obs.sum(), abs=1e-7)
    assert log_likelihood(space, data, presample=4) == pytest.approx(expected.llf_obs[4:].sum(), abs=1e-7)
    smoothed = smooth(solution, OBSERVED, data, MEANS, errors)
    np.testing.assert_allclose(smoothed.variables, expected.smoothed_state.T, atol=1e-7)
    np.testing.assert_allclose(smoothed.shocks[1:], expected.smoothed_state_disturbance.T[:-1], atol=1e-7)


def test_the_likelihood_is_the_joint_normal_density(new_keynesian):
    solution = new_keynesian(smoothing=0.7)
    data = observations(solution, 6, "none")
    rows = np.ix_(*2 * [[solution.index[name] for name in OBSERVED]])
    variance = solve_discrete_lyapunov(solution.transition, solution.impact @ solution.impact.T)
    lagged = [(np.linalg.matrix_power(solution.transition, lag) @ variance)[rows] for lag in range(6)]
    joint = np.block([[lagged[t - s] if t >= s else lagged[s - t].T for s in range(6)] for t in range(6)])
    expected = multivariate_normal(np.tile(MEANS, 6), joint).logpdf(data.ravel())
    assert log_likelihood(solution.state_space(OBSERVED, MEANS), data) == pytest.approx(expected)


@pytest.mark.parametrize("first", [0.1, np.nan])
def test_a_huge_state_does_not_hide_a_small_one_that_has_not_settled(first):
    def likelihood(scale):
        policy, impact = np.diag([0.99, 0.1]), np.diag([0.01, scale])
        solution = Solution({"small": 0, "huge": 1}, ("first", "second"), np.arange(2), policy, impact)
        data = np.random.default_rng(0).normal(0, 0.1, (100, 1))
        data[0] = first
        return log_likelihood(solution.state_space(["small"], measurement_sd=[0.1]), data)

    assert likelihood(1e5) == pytest.approx(likelihood(1e-5), abs=1e-8)


@pytest.mark.parametrize("persistence", [0.3, 0.9999, 1 - 1e-8])
def test_a_nearly_integrated_series_keeps_its_exact_likelihood(persistence):
    solution = Solution({"level": 0}, ("news",), np.arange(1), np.array([[persistence]]), np.ones((1, 1)))
    data = np.random.default_rng(0).normal(size=200).cumsum()
    expected = multivariate_normal().logpdf(data[1:] - persistence * data[:-1]).sum()
    found = log_likelihood(solution.state_space(["level"]), data[:, None], presample=1)
    assert found == pytest.approx(expected, abs=1e-9)


def test_a_model_without_states_has_independent_observations():
    solution = Solution({"noise": 0}, ("news",), np.arange(0), np.zeros((1, 0)), np.array([[2.0]]))
    expected = multivariate_normal(0, 4).logpdf([1.0, -3.0]).sum()
    assert log_likelihood(solution.state_space(["noise"]), np.array([[1.0], [-3.0]])) == pytest.approx(
        expected
    )


def test_more_observables_than_shocks_is_named(new_keynesian):
    space = new_keynesian().state_space(("gap", "rate", "inflation"))
    with pytest.raises(NoSolutionError, match="`inflation` exactly"):
        log_likelihood(space, np.ones((10, 3)))
