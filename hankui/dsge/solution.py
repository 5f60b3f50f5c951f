"""A solved linear model, and the ways in which it can fail to have a unique solution."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hankui.errors import NoSolutionError

# Sums 2^32 periods, enough for a root of 1 - 1e-8.
_DOUBLINGS = 32


class IndeterminacyError(NoSolutionError):
    """Many stable paths satisfy the equations."""


class NoStableSolutionError(NoSolutionError):
    """Every path that satisfies the equations explodes."""


class StateSpace(NamedTuple):
    """`(y[t] - means, s[t]) = dynamics s[t-1] + impact e[t]`, with independent errors added to y."""

    dynamics: np.ndarray
    impact: np.ndarray
    means: np.ndarray
    measurement_sd: np.ndarray
    observed: tuple[str, ...]


@dataclass(frozen=True)
class Solution:
    """`x[t] = policy x[t-1][states] + impact e[t]`, in deviations, with standard normal shocks.

    Attributes:
        index: Each variable's position in x.
        states: The positions of the variables that matter with a lag.
    """

    index: Mapping[str, int]
    shocks: tuple[str, ...]
    states: np.ndarray
    policy: np.ndarray
    impact: np.ndarray

    @property
    def transition(self) -> np.ndarray:
        """The square matrix that takes x[t-1] to x[t]."""
        transition = np.zeros((len(self.index), len(self.index)))
        transition[:, self.states] = self.policy
        return transition

    def responses(self, horizon: int) -> np.ndarray:
        """Responses to one standard deviation of each shock, as [shock, period, variable]."""
        paths = np.empty((horizon, len(self.shocks), len(self.index)))
        forward = self.transition.T
        paths[:1] = self.impact.T
        for period in range(1, horizon):
            np.dot(paths[period - 1], forward, out=paths[period])
        return paths.transpose(1, 0, 2)

    def response(self, shock: str, horizon: int, size: float = 1.0) -> dict[str, np.ndarray]:
        """Each variable's response to `size` standard deviations of one shock."""
        paths = size * self.responses(horizon)[self.shocks.index(shock)]
        return dict(zip(self.index, paths.T, strict=True))

    def path(self, start: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        """The variables [period, variable] under `shocks` [period, shock], from the states `start`."""
        path = shocks @ self.impact.T
        for variables in path:
            variables += self.policy @ start
            start = variables[self.states]
        return path

    def simulate(self, periods: int, rng: np.random.Generator) -> np.ndarray:
        """A random path [period, variable] that starts from the stationary distribution."""
        covariance = stationary_covariance(self.policy[self.states], self.impact[self.states])
        variances, axes = np.linalg.eigh(covariance)
        start = axes @ (np.sqrt(variances.clip(0)) * rng.standard_normal(len(variances)))
        return self.path(start, rng.standard_normal((periods, len(self.shocks))))

    def state_space(
        self,
        observed: Sequence[str],
        means: Sequence[float] | np.ndarray | None = None,
        measurement_sd: Sequence[float] | np.ndarray | None = None,
    ) -> StateSpace:
        """The model of data that equal `means`, plus the deviations of `observed`, plus errors."""
        rows = [self.index[name] for name in observed] + self.states.tolist()
        zeros = np.zeros(len(observed))
        return StateSpace(
            np.ascontiguousarray(self.policy[rows]),
            np.ascontiguousarray(self.impact[rows]),
            zeros if means is None else zeros + means,
            zeros if measurement_sd is None else zeros + measurement_sd,
            tuple(observed),
        )


def stationary_covariance(transition: np.ndarray, impact: np.ndarray) -> np.ndarray:
    """The V that solves `V = transition V transition' + impact impact'`, by doubling."""
    covariance = impact @ impact.T
    for _ in range(_DOUBLINGS):
        remaining = np.vdot(transition, transition)
        if remaining < 1e-18:
            return covariance
        if not remaining < 1e30:
            break
        covariance += transition @ covariance @ transition.T
        transition = transition @ transition
    raise NoSolutionError("The model has a unit root, so its variables have no stationary distribution.")
