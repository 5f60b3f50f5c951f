"""Newton's method for small dense systems whose Jacobian is dear and whose domain has edges."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

Function = Callable[[np.ndarray], np.ndarray]


class Root(NamedTuple):
    point: np.ndarray
    residuals: np.ndarray


class DampedNewton:
    """Keeps its Jacobian from step to step, and from one system to the next, while it converges fast.

    A step is halved until it shortens the Newton step that would follow it. That test does not depend on
    how the equations are scaled. Residuals of NaN mark a point outside the domain.
    """

    def __init__(self, longest_step: float, most_steps: int = 60, most_halvings: int = 10) -> None:
        self._longest_step = longest_step
        self._most_steps = most_steps
        self._most_halvings = most_halvings
        self._factors: tuple[np.ndarray, np.ndarray] | None = None

    def solve(
        self, function: Function, jacobian: Function, start: np.ndarray, tolerance: float | np.ndarray
    ) -> Root:
        """Stop when every residual is within its tolerance, or when no step helps: the caller judges."""
        point, residuals = start, function(start)
        for _ in range(self._most_steps):
            if np.all(np.abs(residuals) <= tolerance) or not np.isfinite(residuals).all():
                break
            moved = self._advance(function, point, residuals, shrinkage=0.2, halvings=0)
            if moved is None:
                self._factors = lapack.dgetrf(jacobian(point))[:2]
                moved = self._advance(function, point, residuals, 1, self._most_halvings)
            if moved is None:
                break
            point, residuals = moved
        return Root(point, residuals)

    def _advance(
        self, function: Function, point: np.ndarray, residuals: np.ndarray, shrinkage: float, halvings: int
    ) -> tuple[np.ndarray, np.ndarray] | None:
        if self._factors is None:
            return None
        step = lapack.dgetrs(*self._factors, -residuals)[0]
        length = np.abs(step).max()
        if not 0 < length < np.inf:
            return None
        for halving in range(halvings + 1):
            trial = point + step * min(1, self._longest_step / length) / 2**halving
            left = function(trial)
            if np.abs(lapack.dgetrs(*self._factors, left)[0]).max() < shrinkage * length:
                return trial, left
        return None


def central_differences(function: Function, point: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """The Jacobian [output, input] of `function`, with one step for each input."""
    changes = [function(point + move) - function(point - move) for move in np.diag(steps)]
    return np.array(changes).T / (2 * steps)
