"""Local maximisation of a log density that is minus infinity wherever the model has no solution.

scipy's line searches and difference formulas assume finite values, and stop at such a wall.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Objective = Callable[[np.ndarray], float]

# The rise in the log density that may still be expected at a point called a maximum.
_REMAINING_RISE = 1e-7
_STALLED_RISE = 1e-4
_ITERATIONS = 400
_LONGEST_STEP = 2.0
_IDLE_SPELLS = 4
_STEPS_ALONG_WALL = 1500  # for each parameter


class Summit(NamedTuple):
    """`covariance` is the search's rough estimate of the inverse of minus the Hessian."""

    position: np.ndarray
    height: float
    covariance: np.ndarray
    converged: bool


def climb(
    objective: Objective,
    start: np.ndarray,
    spread: np.ndarray,
    rng: np.random.Generator | None = None,
    covariance: np.ndarray | None = None,
) -> Summit:
    """Maximise from a `start` with a finite value. `spread` is a generous scale for each coordinate.

    Given `rng`, a search that stalls at a wall goes on along it by slower, random steps.
    """
    summit = _quasi_newton(objective, start, spread, covariance)
    if not summit.converged:
        summit = _quasi_newton(objective, summit.position, spread, None)
    return summit if summit.converged or rng is None else _follow_wall(objective, summit, rng)


def _slopes(
    objective: Objective, position: np.ndarray, height: float, steps: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """First and second derivatives along each axis; beside a wall, a one-sided first and no second."""
    ahead = np.array([objective(position + step) for step in np.diag(steps)]) - height
    behind = height - np.array([objective(position - step) for step in np.diag(steps)])
    ahead, behind = np.where(np.isfinite(ahead), ahead, behind), np.where(np.isfinite(behind), behind, ahead)
    blocked = ~np.isfinite(ahead)
    ahead[blocked] = behind[blocked] = 0
    return (ahead + behind) / (2 * steps), (ahead - behind) / steps**2


def _quasi_newton(
    objective: Objective, position: np.ndarray, spread: np.ndarray, covariance: np.ndarray | None
) -> Summit:
    """BFGS with a line search that backs away from walls."""
    height, steps = objective(position), 3e-4 * spread
    gradient, bends = _slopes(objective, position, height, steps)
    if covariance is None:
        covariance = np.diag(1 / np.maximum(np.abs(bends), spread**-2))
    for _ in range(_ITERATIONS):
        step = covariance @ gradient
        if (remaining := gradient @ step / 2) < _REMAINING_RISE:
            return Summit(position, height, covariance, converged=remaining >= 0)
        step /= max(1, np.abs(step / spread).max() / _LONGEST_STEP)
        for _ in range(16):
            if (reached := objective(position + step)) > height + 1e-4 * (gradient @ step):
                break
            step /= 2.5
        else:
            # Rounding noise stops the search just short of a maximum; a wall stops it anywhere.
            return Summit(position, height, covariance, converged=remaining < _STALLED_RISE)
        position, height, previous = position + step, reached, gradient
        gradient, _ = _slopes(objective, position, height, steps)
        change = previous - gradient
        if (bend := step @ change) > 1e-10 * np.linalg.norm(step / spread) * np.linalg.norm(change * spread):
            # Far from the top the density bends sharply, and plain BFGS is slow to lengthen its steps again.
            covariance = covariance * max(1, bend / (change @ covariance @ change))
            projection = np.eye(len(step)) - np.outer(step, change) / bend
            covariance = projection @ covariance @ projection.T + np.outer(step, step) / bend
    return Summit(position, height, covariance, converged=False)


def _follow_wall(objective: Objective, summit: Summit, rng: np.random.Generator) -> Summit:
    """A random search that learns to step along a wall: the (1+1)-CMA-ES of Arnold and Hansen (2012)."""
    position, height, size = summit.position, summit.height, len(summit.position)
    variances, axes = np.linalg.eigh(summit.covariance)
    root = axes * np.sqrt(np.abs(variances).clip(1e-12 * variances.max()))
    scale, success, last_height, idle = 0.1, 2 / 11, -math.inf, 0
    path, wall = np.zeros(size), np.zeros(size)
    memory, learning = 2 / (size + 2), 2 / (size**2 + 6)
    for attempt in range(_STEPS_ALONG_WALL * size):
        if attempt % (40 * size) == 0:
            idle = idle + 1 if height - last_height < _STALLED_RISE else 0
            if idle == _IDLE_SPELLS:
                return Summit(position, height, summit.covariance, converged=True)
            if idle:  # steps can shrink to nothing before their shape fits the wall
                scale = max(scale, 0.1)
            last_height = height
        direction = root @ rng.standard_normal(size)
        reached = objective(position + scale * direction)
        if reached == -math.inf:
            wall += (direction - wall) / (size + 2)
            across = np.linalg.solve(root, wall)
            root -= 0.1 / (size + 2) * np.outer(wall, across) / (across @ across)
            continue
        success += ((reached > height) - success) / 12
        if reached > height:
            position, height = position + scale * direction, reached
            path = (1 - memory) * path + math.sqrt(memory * (2 - memory)) * direction
            along = np.linalg.solve(root, path)
            stretch = math.sqrt(1 + learning * (along @ along) / (1 - learning)) - 1
            root = math.sqrt(1 - learning) * (root + stretch * np.outer(path, along) / (along @ along))
        scale *= math.exp((success - 2 / 11) / (9 / 11) / (1 + size / 2))
    return Summit(position, height, summit.covariance, converged=False)
