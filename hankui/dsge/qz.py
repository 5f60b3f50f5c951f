"""The stable solution of `A E x[t+1] + B x[t] + C x[t-1] + D e[t] = 0`, by the QZ decomposition.

Variables with neither a lead nor a lag are eliminated first. That leaves a pencil in the lagged
variables at t-1 and the forward-looking ones at t, whose stable subspace gives the second as a
function of the first (Klein, 2000).
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from hankui.dsge.solution import IndeterminacyError, NoStableSolutionError
from hankui.errors import NoSolutionError

# A unit root, such as that of a price level, counts as stable.
_LARGEST_STABLE_ROOT = 1 + 1e-6
_SINGULAR = 1e-12
_ACCURACY = 1e-6
_DEPENDENT = "The equations do not determine every variable: one of them repeats what others say."


class Timing(NamedTuple):
    """Positions of the variables that appear with a lag, with a lead, and with neither."""

    lagged: np.ndarray
    leading: np.ndarray
    static: np.ndarray


class Pencil:
    """Solves linear systems that share one pattern of leads and lags."""

    def __init__(self, timing: Timing) -> None:
        self.timing = lagged, leading, static = timing
        self._size = len(lagged) + len(leading)
        count = len(static) + len(np.union1d(lagged, leading))
        both = np.isin(leading, lagged)
        # Columns of the Jacobian behind `later z[t+1] + earlier z[t] = 0`, z[t] = (lagged[t-1], leading[t]).
        self._columns = np.concatenate([count + lagged, 2 * count + leading, lagged, count + leading])
        self._kept = np.concatenate([np.ones(self._size + len(lagged)), ~both])
        # A variable with both a lead and a lag is in z twice; these rows equate the copies.
        self._copies = np.zeros((both.sum(), 2 * self._size))
        for row, position in enumerate(np.flatnonzero(both)):
            self._copies[row, np.searchsorted(lagged, leading[position])] = 1
            self._copies[row, self._size + len(lagged) + position] = -1

    def solve(self, jacobian: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Solve the system with Jacobian `[C | B | A | D]`, whose rows are scaled to about one.

        Returns:
            The effect on x[t] of the lagged variables and of the shocks, and the derivative of the
            equations with respect to x[t] when expectations follow the solution.
        """
        lagged, leading, _ = self.timing
        count = len(jacobian)
        expectation = self._forward_rule(jacobian)
        current = jacobian[:, count : 2 * count].copy()
        current[:, lagged] += jacobian[:, 2 * count + leading] @ expectation
        given = np.concatenate([jacobian[:, lagged], jacobian[:, 3 * count :]], axis=1)
        *_, effects, failed = lapack.dgesv(current, -given)
        if failed or not np.isfinite(effects).all():
            raise IndeterminacyError(_DEPENDENT)
        policy = effects[:, : len(lagged)]
        error = np.abs(policy[leading] - expectation).max(initial=0)
        if not error <= _ACCURACY * max(1, np.abs(expectation).max(initial=0)):
            raise NoSolutionError(
                f"The linear solution misses its own expectations by {error:.1e}: "
                "the model is nearly singular at these parameters."
            )
        return policy, effects[:, len(lagged) :], current

    def _forward_rule(self, jacobian: np.ndarray) -> np.ndarray:
        """The forward-looking variables at t as a function of the lagged ones at t-1."""
        states, jumps = len(self.timing.lagged), len(self.timing.leading)
        if self._size == 0:
            return np.zeros((0, 0))
        pencil = np.concatenate([self._without_static(jacobian), self._copies])
        later, earlier = pencil[:, : self._size], pencil[:, self._size :]
        _, _, stable, real, imaginary, scale, _, vectors, _, failed = lapack.dgges(
            _is_stable, -earlier, later, jobvsl=0, sort_t=1
        )
        if (np.abs(real) + np.abs(imaginary) + np.abs(scale)).min() < _SINGULAR:
            raise IndeterminacyError(_DEPENDENT)
        if failed:
            raise NoSolutionError("The QZ decomposition could not separate stable from unstable roots.")
        if stable != states:
            count = f"{self._size - stable} unstable roots for {jumps} forward-looking variables"
            if stable > states:
                raise IndeterminacyError(
                    f"The equilibrium is indeterminate: {count}. "
                    "The usual cause is a policy rule that responds too weakly to inflation."
                )
            raise NoStableSolutionError(
                f"There is no stable solution: {count}. Look for a shock or a stock that explodes."
            )
        if states == 0 or jumps == 0:
            return np.zeros((jumps, states))
        factors, _, rule, failed = lapack.dgesv(vectors[:states, :states].T, vectors[states:, :states].T)
        if failed or np.abs(factors.diagonal()).min() < _SINGULAR:
            raise NoStableSolutionError(
                "There is no stable solution: the forward-looking variables cannot offset an "
                "explosive state (the rank condition fails)."
            )
        return rule.T

    def _without_static(self, jacobian: np.ndarray) -> np.ndarray:
        """The combinations of the equations in which no static variable appears."""
        static = self.timing.static
        dynamic = jacobian[:, self._columns] * self._kept
        if len(static) == 0:
            return dynamic
        factors, reflectors, _, _ = lapack.dgeqrf(jacobian[:, len(jacobian) + static])
        if np.abs(factors.diagonal()).min() < _SINGULAR:
            raise IndeterminacyError(_DEPENDENT)
        rotated, _, _ = lapack.dormqr("L", "T", factors, reflectors, dynamic, dynamic.shape[1])
        return rotated[len(static) :]


def _is_stable(real: float, imaginary: float, scale: float) -> bool:
    return real * real + imaginary * imaginary < (_LARGEST_STABLE_ROOT * scale) ** 2
