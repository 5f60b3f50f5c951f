import numpy as np
import pytest

from hankui.dsge.moments import autocorrelations, covariance, standard_deviations, variance_decomposition
from hankui.errors import NoSolutionError


def test_an_autoregression_has_its_textbook_moments(new_keynesian):
    solution = new_keynesian(persistence=0.9999)
    policy = solution.index["policy"]
    assert standard_deviations(solution)[policy] == pytest.approx(0.25 / np.sqrt(1 - 0.9999**2))
    np.testing.assert_allclose(autocorrelations(solution, 3)[:, policy], 0.9999 ** np.arange(1, 4))
    np.testing.assert_allclose(variance_decomposition(solution)[policy], [1, 0], atol=1e-12)


def test_moments_match_a_long_simulation(new_keynesian):
    solution = new_keynesian(smoothing=0.7)
    path = solution.simulate(40_000, np.random.default_rng(0))
    np.testing.assert_allclose(np.cov(path.T), covariance(solution), rtol=0.06, atol=0.02)
    sample = [np.corrcoef(series[2:], series[:-2])[0, 1] for series in path.T]
    np.testing.assert_allclose(sample, autocorrelations(solution, 2)[1], atol=0.02)


def test_forecast_error_shares_tend_to_the_unconditional_ones(new_keynesian):
    solution = new_keynesian(unseen=True, smoothing=0.7)
    assert variance_decomposition(solution, 1)[solution.index["gap"]].tolist() == [0, 1]
    np.testing.assert_allclose(
        variance_decomposition(solution, 300), variance_decomposition(solution), atol=1e-12
    )


def test_a_unit_root_has_responses_but_no_moments(new_keynesian):
    solution = new_keynesian(persistence=1.0)
    assert solution.response("monetary", 50)["policy"][-1] == pytest.approx(0.25)
    with pytest.raises(NoSolutionError, match="unit root"):
        covariance(solution)
