import numpy as np
import pytest
from statsmodels.tsa.api import VAR

from hankui.errors import InputError, NoSolutionError
from hankui.estimation.var import Identification, bootstrap_errors, fit_var

MIXED = Identification(lags=2, long_run=2, sluggish=1)

# A₀ y = A₁ y₋₁ + A₂ y₋₂ + e. In the first two rows, each later variable's coefficients sum to zero.
CURRENT = np.array([[1, 0.3, -0.4, 0], [0.5, 1, 0.2, 0], [-0.3, 0.4, 1, 0], [0.2, -0.5, -0.6, 1]])
FIRST = np.array([[0.3, 0.1, -0.3, 0.2], [0.1, 0.2, 0.3, -0.1], [0.1, 0, 0.5, -0.2], [0, 0.1, 0.1, 0.5]])
SECOND = np.array([[0.1, 0.2, -0.1, -0.2], [0, 0.1, -0.1, 0.1], [0, 0.1, 0.1, 0], [0.1, 0, -0.1, 0.1]])
SCALE = np.array([0.5, 1.0, 2.0, 0.7])


def run_structure(shocks, constant=0.0):
    path = np.zeros((len(shocks) + 2, 4))
    inverse = np.linalg.inv(CURRENT)
    for period, shock in enumerate(shocks * SCALE, start=2):
        path[period] = inverse @ (constant + FIRST @ path[period - 1] + SECOND @ path[period - 2] + shock)
    return path[2:]


def sample(periods, seed=0):
    return run_structure(np.random.default_rng(seed).standard_normal((periods, 4)), constant=1.0)


def test_a_long_sample_recovers_the_structural_responses():
    truth = [run_structure(np.vstack([shock, np.zeros((7, 4))])) for shock in np.eye(4)]
    np.testing.assert_allclose(fit_var(sample(60_000), MIXED).responses(8), truth, atol=0.06)


def test_the_restrictions_hold_exactly_in_a_short_sample():
    var = fit_var(sample(120), MIXED)
    long_run = var.responses(600).sum(axis=1)
    np.testing.assert_allclose([*long_run[1:, 0], *long_run[2:, 1], *var.impact[:3, 3]], 0, atol=1e-10)
    assert long_run[0, 0] > 0
    assert long_run[1, 1] > 0


def test_a_recursive_var_matches_statsmodels():
    data = sample(200)
    var, theirs = fit_var(data, Identification(lags=3)), VAR(data).fit(3)
    expected = theirs.ma_rep(9) @ np.linalg.cholesky(theirs.sigma_u_mle)
    np.testing.assert_allclose(var.responses(10), expected.transpose(2, 0, 1), atol=1e-10)
    assert var.largest_root == pytest.approx(1 / np.abs(theirs.roots).min())


def test_long_run_restrictions_alone_give_blanchard_and_quahs_factor():
    data = sample(200)
    theirs = VAR(data).fit(2)
    multiplier = np.linalg.inv(np.eye(4) - theirs.coefs.sum(axis=0))
    factor = np.linalg.cholesky(multiplier @ theirs.sigma_u_mle @ multiplier.T)
    impact = fit_var(data, Identification(lags=2, long_run=4)).impact
    np.testing.assert_allclose(impact, np.linalg.solve(multiplier, factor), atol=1e-9)


def test_the_fitted_shocks_rebuild_the_data():
    data = sample(100)
    var = fit_var(data, MIXED)
    np.testing.assert_allclose(var.simulate(data[:2], var.shocks[None])[0], data, atol=1e-9)


def test_bootstrap_errors_match_the_spread_over_fresh_samples():
    def statistic(var):
        return var.responses(4)[3, 1:]

    spread = np.std([statistic(fit_var(sample(400, seed), MIXED)) for seed in range(1, 151)], axis=0)
    errors = bootstrap_errors(sample(400), MIXED, statistic, samples=200, seed=0).errors
    np.testing.assert_allclose(errors, spread, rtol=0.35)


def test_explosive_samples_are_redrawn_and_the_seed_fixes_the_errors():
    walk = np.random.default_rng(3).standard_normal((40, 2)).cumsum(axis=0) + np.arange(40)[:, None]
    roots = []

    def statistic(var):
        roots.append(var.largest_root)
        return var.impact

    first, again, other = (
        bootstrap_errors(walk, Identification(1), statistic, 60, seed) for seed in (0, 0, 1)
    )
    assert first.redrawn > 0
    assert len(roots) == 180
    assert max(roots) < 1
    np.testing.assert_array_equal(first.errors, again.errors)
    assert not np.array_equal(first.errors, other.errors)


def test_explosive_data_fail_in_words():
    data = 1.1 ** np.arange(80)[:, None] + np.random.default_rng(0).standard_normal((80, 1))
    with pytest.raises(NoSolutionError, match="stationary"):
        bootstrap_errors(data, Identification(1), lambda var: var.impact, 20, 0)


def test_short_or_collinear_data_are_refused():
    with pytest.raises(InputError, match="at least 16 periods"):
        fit_var(sample(15), MIXED)
    for column in (0.0, 3.0, sample(100)[:, 0]):
        data = sample(100)
        data[:, 2] = column
        with pytest.raises(InputError, match="collinear"):
            fit_var(data, MIXED)
