"""Local maximisation of a log density that is minus infinity wherever the model has no solution.

scipy's line searches and difference formulas assume finite values, and stop at the boundary of that region.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Objective = Callable[[np.ndarray], float]

# The gain in the log density that may still be expected at a point called a maximum.
_REMAINING_GAIN = 1e-7
_STALLED_GAIN = 1e-4
_ITERATIONS = 400
_LONGEST_STEP = 2.0
_ROUNDS_WITHOUT_GAIN = 4
_BOUNDARY_STEPS = 1500  # for each parameter


class Optimum(NamedTuple):
    """`covariance` is the search's rough estimate of the inverse of minus the Hessian."""

    position: np.ndarray
    value: float
    covariance: np.ndarray
    converged: bool


def maximize(
    objective: Objective,
    start: np.ndarray,
    spread: np.ndarray,
    rng: np.random.Generator | None = None,
    covariance: np.ndarray | None = None,
) -> Optimum:
    """Maximise from a `start` with a finite value. `spread` is a generous scale for each coordinate.

    Given `rng`, a search that stalls at the boundary goes on along it by slower, random steps.
    """
    optimum = _quasi_newton(objective, start, spread, covariance)
    if not optimum.converged:
        optimum = _quasi_newton(objective, optimum.position, spread, None)
    return optimum if optimum.converged or rng is None else _follow_boundary(objective, optimum, rng)


def _derivatives(
    objective: Objective, position: np.ndarray, value: float, steps: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """First and second derivatives along each axis; beside the boundary, a one-sided first and no second."""
    ahead = np.array([objective(position + step) for step in np.diag(steps)]) - value
    behind = value - np.array([objective(position - step) for step in np.diag(steps)])
    ahead, behind = np.where(np.isfinite(ahead), ahead, behind), np.where(np.isfinite(behind), behind, ahead)
    blocked = ~np.isfinite(ahead)
    ahead[blocked] = behind[blocked] = 0
    return (ahead + behind) / (2 * steps), (ahead - behind) / steps**2


def _quasi_newton(
    objective: Objective, position: np.ndarray, spread: np.ndarray, covariance: np.ndarray | None
) -> Optimum:
    """BFGS with a line search that backs away from the boundary."""
    value, steps = objective(position), 3e-4 * spread
    gradient, second_derivatives = _derivatives(objective, position, value, steps)
    if covariance is None:
        covariance = np.diag(1 / np.maximum(np.abs(second_derivatives), spread**-2))
    for _ in range(_ITERATIONS):
        step = covariance @ gradient
        if (remaining := gradient @ step / 2) < _REMAINING_GAIN:
            return Optimum(position, value, covariance, converged=remaining >= 0)
        step /= max(1, np.abs(step / spread).max() / _LONGEST_STEP)
        for _ in range(16):
            if (reached := objective(position + step)) > value + 1e-4 * (gradient @ step):
                break
            step /= 2.5
        else:
            # Rounding noise stops the search just short of a maximum; the boundary stops it anywhere.
            return Optimum(position, value, covariance, converged=remaining < _STALLED_GAIN)
        position, value, previous = position + step, reached, gradient
        gradient, _ = _derivatives(objective, position, value, steps)
        change = previous - gradient
        if (curvature := step @ change) > 1e-10 * np.linalg.norm(step / spread) * np.linalg.norm(
            change * spread
        ):
            # Far from the maximum the curvature is large, and plain BFGS is slow to lengthen its steps.
            covariance = covariance * max(1, curvature / (change @ covariance @ change))
            projection = np.eye(len(step)) - np.outer(step, change) / curvature
            covariance = projection @ covariance @ projection.T + np.outer(step, step) / curvature
    return Optimum(position, value, covariance, converged=False)


def _follow_boundary(objective: Objective, optimum: Optimum, rng: np.random.Generator) -> Optimum:
    """A random search along the boundary: the (1+1)-CMA-ES of Arnold and Hansen (2012)."""
    position, value, size = optimum.position, optimum.value, len(optimum.position)
    variances, axes = np.linalg.eigh(optimum.covariance)
    root = axes * np.sqrt(np.abs(variances).clip(1e-12 * variances.max()))
    scale, success, last_value, idle = 0.1, 2 / 11, -math.inf, 0
    path, normal = np.zeros(size), np.zeros(size)
    memory, learning = 2 / (size + 2), 2 / (size**2 + 6)
    for attempt in range(_BOUNDARY_STEPS * size):
        if attempt % (40 * size) == 0:
            idle = idle + 1 if value - last_value < _STALLED_GAIN else 0
            if idle == _ROUNDS_WITHOUT_GAIN:
                return Optimum(position, value, optimum.covariance, converged=True)
            if idle:  # steps can shrink to nothing before their shape fits the boundary
                scale = max(scale, 0.1)
            last_value = value
        direction = root @ rng.standard_normal(size)
        reached = objective(position + scale * direction)
        if reached == -math.inf:
            normal += (direction - normal) / (size + 2)
            across = np.linalg.solve(root, normal)
            root -= 0.1 / (size + 2) * np.outer(normal, across) / (across @ across)
            continue
        success += ((reached > value) - success) / 12
        if reached > value:
            position, value = position + scale * direction, reached
            path = (1 - memory) * path + math.sqrt(memory * (2 - memory)) * direction
            along = np.linalg.solve(root, path)
            stretch = math.sqrt(1 + learning * (along @ along) / (1 - learning)) - 1
            root = math.sqrt(1 - learning) * (root + stretch * np.outer(path, along) / (along @ along))
        scale *= math.exp((success - 2 / 11) / (9 / 11) / (1 + size / 2))
    return Optimum(position, value, optimum.covariance, converged=False)
