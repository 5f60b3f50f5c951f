"""The model's view of the seven observables: their likelihood, and artificial samples of them."""

from collections.abc import Mapping

import numpy as np

from hankui.dsge.kalman import log_likelihood
from hankui.models.precautionary.dynamics import solve
from hankui.models.precautionary.settings import OBSERVABLES


def sample_log_likelihood(sample: np.ndarray, parameters: Mapping[str, float]) -> float:
    """The log density of `sample` [quarter, observable]. Each call checks the existence conditions."""
    steady, solution = solve(parameters)
    means = [steady.variables[name] for name in OBSERVABLES]
    return log_likelihood(solution.state_space(tuple(OBSERVABLES), means), sample)


def simulate_sample(parameters: Mapping[str, float], quarters: int, rng: np.random.Generator) -> np.ndarray:
    steady, solution = solve(parameters)
    path = solution.simulate(quarters, rng)
    return np.column_stack([steady.variables[name] + path[:, solution.index[name]] for name in OBSERVABLES])
