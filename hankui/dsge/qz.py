"""The stable solution of `A E x[t+1] + B x[t] + C x[t-1] + D e[t] = 0`, by the QZ decomposition.

The cost of QZ grows with the cube of its size, so the system is first made small. Each equation with
a lead contributes one forward term, `w[t] = A x[t]`, and every variable that has no lag is eliminated.
That leaves a pencil in `z[t] = (lagged x[t-1], w[t])`, whose stable subspace gives the forward terms
as a function of the lagged variables (Klein, 2000).
"""

import numpy as np
from scipy.linalg import lapack

from hankui.dsge.solution import IndeterminacyError, NoStableSolutionError
from hankui.errors import NoSolutionError

# A unit root, such as that of a price level, counts as stable.
_LARGEST_STABLE_ROOT = 1 + 1e-6
_SINGULAR = 1e-12
_ACCURACY = 1e-6
_DEPENDENT = "The equations do not determine every variable: one of them repeats what others say."


class Pencil:
    """Solves linear systems that share one pattern of leads and lags.

    Args:
        count: The number of variables and of equations.
        lagged: The positions of the variables that appear with a lag.
        forward: The positions of the equations that have a lead.
    """

    def __init__(self, count: int, lagged: np.ndarray, forward: np.ndarray) -> None:
        self.lagged, self._forward = lagged, forward
        self._unlagged = np.setdiff1d(np.arange(count), lagged)
        self._size = size = len(lagged) + len(forward)
        # The equations, then the definitions of w, as `later z[t+1] + earlier z[t]` plus unlagged terms.
        self._template = np.zeros((count + len(forward), 2 * size), order="F")
        terms = np.arange(len(forward))
        self._template[forward, len(lagged) + terms] = 1
        self._template[count + terms, size + len(lagged) + terms] = -1

    def solve(self, jacobian: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Solve the system with Jacobian `[C | B | A | D]`, whose rows are scaled to about one.

        Returns:
            The effect on x[t] of the lagged variables and of the shocks, and the derivative of the
            equations with respect to x[t] when expectations follow the solution.
        """
        count, states = len(jacobian), len(self.lagged)
        past, current = jacobian[:, self.lagged], jacobian[:, count : 2 * count].copy()
        future = jacobian[self._forward, 2 * count : 3 * count]
        rule = self._forward_rule(past, np.concatenate([current, future]))
        current[self._forward[:, None], self.lagged] += rule
        *_, effects, failed = lapack.dgesv(current, -np.concatenate([past, jacobian[:, 3 * count :]], axis=1))
        if failed or not np.isfinite(effects).all():
            raise IndeterminacyError(_DEPENDENT)
        policy = effects[:, :states]
        error = np.abs(future @ policy - rule).max(initial=0)
        if not error <= _ACCURACY * max(1, np.abs(rule).max(initial=0)):
            raise NoSolutionError(
                f"The linear solution misses its own expectations by {error:.1e}: "
                "the model is nearly singular at these parameters."
            )
        return policy, effects[:, states:], current

    def _forward_rule(self, past: np.ndarray, present: np.ndarray) -> np.ndarray:
        """The forward terms at t as a function of the lagged variables at t-1."""
        states, jumps = len(self.lagged), len(self._forward)
        if self._size == 0:
            return np.zeros((0, 0))
        vectors, stable = _stable_first(*self._reduced(past, present))
        if stable != states:
            count = f"{self._size - stable} unstable roots for {jumps} forward-looking equations"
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

    def _reduced(self, past: np.ndarray, present: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """`later` and `earlier` for the combinations of rows in which no unlagged variable appears."""
        pencil, states = self._template.copy(order="F"), len(self.lagged)
        pencil[:, :states] = present[:, self.lagged]
        pencil[: len(past), self._size : self._size + states] = past
        if len(self._unlagged):
            factors, reflectors, _, _ = lapack.dgeqrf(present[:, self._unlagged])
            if np.abs(factors.diagonal()).min() < _SINGULAR:
                raise IndeterminacyError(_DEPENDENT)
            pencil, _, _ = lapack.dormqr("L", "T", factors, reflectors, pencil, pencil.shape[1])
        return pencil[-self._size :, : self._size], pencil[-self._size :, self._size :]


def _stable_first(later: np.ndarray, earlier: np.ndarray) -> tuple[np.ndarray, int]:
    """The right Schur vectors with those of the stable roots first, and the number of such roots."""
    # Decomposed for the roots' inverses, the pencil comes out nearer to the order wanted.
    first, second, _, real, imaginary, scale, _, vectors, _, failed = lapack.dgges(
        lambda *root: False, later, -earlier, jobvsl=0
    )
    modulus = np.hypot(real, imaginary)
    if not failed:
        if (modulus + scale).min() < _SINGULAR:
            raise IndeterminacyError(_DEPENDENT)
        stable = scale < _LARGEST_STABLE_ROOT * modulus
        *_, vectors, count, _, _, _, failed = lapack.dtgsen(
            stable, first, second, vectors, vectors, 0, wantq=0
        )
    if failed:
        raise NoSolutionError("The QZ decomposition could not separate stable from unstable roots.")
    return vectors, count
