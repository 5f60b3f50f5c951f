"""A normal approximation at a maximum, which exists even when the Hessian is not negative definite."""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from hankui.estimation.climb import Objective

# A direction ten times wider than the prior is taken to be flat.
_FLAT = 0.01


class Curvature(NamedTuple):
    """`regular` is False when the point lies against a wall, or the Hessian had to be repaired."""

    covariance: np.ndarray
    regular: bool


def curvature(objective: Objective, position: np.ndarray, spread: np.ndarray) -> Curvature:
    """The inverse of minus the Hessian. A flat or convex direction is made no wider than `spread`."""
    height = objective(position)
    steps = np.array([_step(objective, position, height, axis) for axis in np.diag(spread)])
    # The mean of the two one-sided estimates is accurate to second order; beside a wall one remains.
    sides = np.array([_one_sided(objective, position, height, sign * steps * spread) for sign in (1, -1)])
    found = np.isfinite(sides)
    hessian = np.where(found, sides, 0).sum(axis=0) / found.sum(axis=0).clip(1) / np.outer(steps, steps)
    bends, axes = np.linalg.eigh(-hessian)
    flat = bends < _FLAT
    bends[flat] = np.abs(bends[flat]).clip(1)
    covariance = (axes / bends) @ axes.T * np.outer(spread, spread)
    return Curvature(covariance, regular=bool(found.all() and not flat.any()))


def _step(objective: Objective, position: np.ndarray, height: float, axis: np.ndarray) -> float:
    """A multiple of `axis` that points away from any wall and changes the objective only a little."""
    for step in 0.027 / 3 ** np.arange(8):
        ahead, behind = (abs(objective(position + sign * 2 * step * axis) - height) for sign in (1, -1))
        if min(ahead, behind) < 0.003:
            break
    return step if np.isfinite(ahead) else -step


def _one_sided(objective: Objective, position: np.ndarray, height: float, steps: np.ndarray) -> np.ndarray:
    """Second differences of the objective; not finite where they reach a wall."""
    moves = np.diag(steps)
    single = [objective(position + move) for move in moves]
    differences = np.empty_like(moves)
    for row, column in combinations_with_replacement(range(len(moves)), 2):
        double = objective(position + moves[row] + moves[column])
        differences[row, column] = differences[column, row] = double - single[row] - single[column] + height
    return differences
