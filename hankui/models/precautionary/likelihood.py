"""The model's view of the seven observables: their likelihood, and artificial samples of them."""

from collections.abc import Mapping

import numpy as np

from hankui.dsge.kalman import log_likelihood
from hankui.models.precautionary.dynamics import solve
from hankui.models.precautionary.settings import OBSERVABLES


def measurement_errors(parameters: Mapping[str, float]) -> np.ndarray:
    """The standard deviation of each observable's error. Only wage inflation can have one."""
    return np.array([parameters["wage_error_sd"] * (name == "wage_inflation") for name in OBSERVABLES])


def sample_log_likelihood(sample: np.ndarray, parameters: Mapping[str, float]) -> float:
    """The log density of `sample` [quarter, observable]. Each call checks the existence conditions."""
    steady, solution = solve(parameters)
    means = [steady.variables[name] for name in OBSERVABLES]
    space = solution.state_space(tuple(OBSERVABLES), means, measurement_errors(parameters))
    return log_likelihood(space, sample)


def simulate_sample(parameters: Mapping[str, float], quarters: int, rng: np.random.Generator) -> np.ndarray:
    steady, solution = solve(parameters)
    path = solution.simulate(quarters, rng)
    true = np.column_stack([steady.variables[name] + path[:, solution.index[name]] for name in OBSERVABLES])
    return true + measurement_errors(parameters) * rng.standard_normal(true.shape)
