"""Following the solutions of F(x, s) = 0 as s rises to one, by pseudo-arc-length continuation.

Each point is sought at a given distance along the branch in x, with s among the unknowns. So the
branch can be followed through a fold, where no step in s alone finds anything.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

Residual = Callable[[np.ndarray], np.ndarray]
"""From (x, s) in one array, roughly the Newton step in x. It is NaN where F is undefined."""

_MOST_POINTS = 40
_MOST_FAILURES = 6
_MEMORY = 300
_PEAK_PRECISION = 3e-3


class Branch(NamedTuple):
    """How a branch ends: at s = 1, in a fold, by running off to infinity, or by being lost."""

    end: Literal["arrives", "folds", "runs off", "lost"]
    point: np.ndarray  # the solution with the highest s


class Corrector:
    """Broyden's method on a hyperplane. The derivative in x starts as minus the identity."""

    def __init__(self, residual: Residual, start: np.ndarray, max_steps: int) -> None:
        self._residual, self._max_steps = residual, max_steps
        self._by_s = np.append(np.zeros(start.size - 1), 1)
        slope = (residual(start) - residual(start - 1e-4 * self._by_s)) / 1e-4
        self._weights = np.append(np.ones(slope.size), slope @ slope)  # puts s in the units of x
        # The derivative is [-I, 0] + effects' directions.
        self._effects, self._directions = slope[None], self._by_s[None]

    def at_same_s(self, point: np.ndarray, tolerance: float) -> np.ndarray | None:
        return self.solve(point, self._by_s, tolerance)

    def solve(self, point: np.ndarray, normal: np.ndarray, tolerance: float) -> np.ndarray | None:
        """The solution on the plane through `point` that is orthogonal to `normal`, if the steps find it."""
        if len(self._effects) > _MEMORY:
            self._effects, self._directions = self._effects[:1], self._directions[:1]
        before, residual = (self._effects, self._directions), self._residual(point)
        first = np.abs(residual).max()
        for _ in range(self._max_steps):
            if not np.abs(residual).max() < 1e3 * max(first, tolerance):
                break
            step = self._step(residual, normal)
            if max(np.abs(residual).max(), np.abs(step[:-1]).max()) <= tolerance:
                return point
            for _halving in range(4):
                if np.isfinite(found := self._residual(point + step)).all():
                    self._learn(step, found - residual)
                    break
                step = step / 2
            point, residual = point + step, found
        self._effects, self._directions = before  # what a failure taught would mislead
        return None

    def _step(self, residual: np.ndarray, normal: np.ndarray) -> np.ndarray:
        """It is (residual + effects' a, ds), which leaves a small system in a and ds."""
        rows = np.vstack([self._directions, normal])
        matrix = np.column_stack([rows[:, :-1] @ self._effects.T, rows[:, -1]])
        matrix[:-1, :-1] -= np.eye(len(self._effects))
        found = np.linalg.solve(matrix, -rows[:, :-1] @ residual)
        return np.append(residual + found[:-1] @ self._effects, found[-1])

    def _learn(self, step: np.ndarray, change: np.ndarray) -> None:
        surprise = change + step[:-1] - (self._directions @ step) @ self._effects
        weighted = self._weights * step
        self._effects = np.vstack([self._effects, surprise])
        self._directions = np.vstack([self._directions, weighted / (weighted @ step)])


def follow(
    corrector: Corrector,
    behind: np.ndarray,
    start: np.ndarray,
    tolerance: float,
    runs_off: Callable[[np.ndarray, np.ndarray], bool],
) -> Branch:
    """Follow the branch from `behind` through `start`, both of which lie roughly on it.

    `runs_off` tells from two successive points whether x is leaving for infinity with s short of one.
    """
    if (first := corrector.solve(start, _heading(behind, start), tolerance)) is None:
        return Branch("lost", start)
    before, last, failures = behind, first, 0
    length = _distance(behind, first) / 2
    for _ in range(_MOST_POINTS):
        if (
            found := _along(corrector, before, last, 1 + length / _distance(before, last), tolerance)
        ) is None:
            length, failures = length / 3, failures + 1
            if failures > _MOST_FAILURES:
                break
        elif found[-1] >= 1:
            return _arrival(last, found)
        elif found[-1] < last[-1]:
            return _over_the_top(corrector, before, last, found, tolerance)
        elif runs_off(last, found):
            return Branch("runs off", found)
        else:
            before, last, length = last, found, 1.5 * length
    return Branch("lost", last)


def _along(
    corrector: Corrector, first: np.ndarray, second: np.ndarray, share: float, tolerance: float
) -> np.ndarray | None:
    """The solution `share` of the way from `first` to `second`, unless it strays to another branch."""
    guess = first + share * (second - first)
    found = corrector.solve(guess, _heading(first, second), tolerance)
    return found if found is not None and _distance(found, guess) <= 2 * _distance(guess, second) else None


def _arrival(below: np.ndarray, above: np.ndarray) -> Branch:
    return Branch("arrives", below + (above - below) * (1 - below[-1]) / (above[-1] - below[-1]))


def _over_the_top(
    corrector: Corrector, before: np.ndarray, peak: np.ndarray, after: np.ndarray, tolerance: float
) -> Branch:
    """Close in on the highest s, which lies between `before` and `after`."""
    # One more point tells a fold from a ripple.
    if (further := _along(corrector, peak, after, 2, tolerance)) is None or further[-1] >= after[-1]:
        return Branch("lost", peak)
    for _ in range(_MOST_POINTS):
        if _room_above(before, peak, after) < min(_PEAK_PRECISION, 1 - peak[-1]):
            return Branch("folds", peak)
        early = _distance(before, peak) > _distance(peak, after)
        if (found := _along(corrector, before if early else after, peak, 0.6, tolerance)) is None:
            break
        if found[-1] >= 1:
            return _arrival(before if early else peak, found)
        if found[-1] > peak[-1]:
            before, peak, after = (before, found, peak) if early else (peak, found, after)
        else:
            before, after = (found, after) if early else (before, found)
    return Branch("lost", peak)


def _room_above(before: np.ndarray, peak: np.ndarray, after: np.ndarray) -> float:
    """How much higher than at `peak` a concave s could get between its neighbours."""
    ratio = _distance(peak, after) / _distance(before, peak)
    return float(max((peak[-1] - before[-1]) * ratio, (peak[-1] - after[-1]) / ratio))


def _distance(first: np.ndarray, second: np.ndarray) -> float:
    return float(np.linalg.norm(second[:-1] - first[:-1]))


def _heading(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.append(second[:-1] - first[:-1], 0) / _distance(first, second)
