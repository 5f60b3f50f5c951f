"""Population moments of a solved model. Variables are in the order of `Solution.index`."""

import numpy as np

from hankui.dsge.solution import Solution, stationary_covariance


def covariance(solution: Solution) -> np.ndarray:
    return _covariance(solution, solution.impact)


def standard_deviations(solution: Solution) -> np.ndarray:
    return np.sqrt(covariance(solution).diagonal().clip(0))


def autocovariances(solution: Solution, lags: int) -> np.ndarray:
    """The covariance of x[t] with x[t - lag], as [lag, variable now, variable then], from lag 0."""
    found = [covariance(solution)]
    for _ in range(lags):
        found.append(solution.policy @ found[-1][solution.states])
    return np.array(found)


def autocorrelations(solution: Solution, lags: int) -> np.ndarray:
    """Each variable's correlation with its own past, as [lag - 1, variable]; zero for a constant."""
    own = autocovariances(solution, lags).diagonal(axis1=1, axis2=2)
    return _shares(own[1:], own[0])


def variance_decomposition(solution: Solution, horizon: int | None = None) -> np.ndarray:
    """Each shock's share of each variable's variance, as [variable, shock]; zero for a constant.

    With a horizon, the variance is that of the error in a forecast made so many periods earlier.
    """
    if horizon is None:
        parts = np.array([_covariance(solution, column[:, None]).diagonal() for column in solution.impact.T])
    else:
        parts = (solution.responses(horizon) ** 2).sum(axis=1)
    return _shares(parts, parts.sum(axis=0)).T


def _covariance(solution: Solution, impact: np.ndarray) -> np.ndarray:
    states = stationary_covariance(solution.policy[solution.states], impact[solution.states])
    return solution.policy @ states @ solution.policy.T + impact @ impact.T


def _shares(parts: np.ndarray, variances: np.ndarray) -> np.ndarray:
    varies = variances > 1e-24 * variances.max()  # anything smaller is rounding error
    return np.divide(parts, variances, out=np.zeros_like(parts), where=varies)
