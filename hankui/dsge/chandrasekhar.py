"""The Kalman filter's densities for data with no gaps, without forming the states' covariance.

From a stationary start, that covariance falls each period by `W'W`, where W has only a row for each
observable (Morf, Sidhu and Kailath, 1974). So W is carried forward in its place, and taken out of the
observables' rows of the Cholesky factor of the joint covariance by hyperbolic reflections.
"""

import math

import numpy as np

from hankui.numerics.compile import allocating_kernel, step

# Rounding errors scale with the unconditional variances, so forecast variances must keep this share of them.
_SMALLEST_SHARE = 5e-7
_ROUNDING = 1e-16


def complete_data_densities(
    dynamics: np.ndarray, noise: np.ndarray, start: np.ndarray, data: np.ndarray
) -> np.ndarray | None:
    """Each period's log density, or None if this recursion would be inaccurate.

    `dynamics` and `noise` give (observables, new states); `start` is the stationary covariance.
    """
    count = data.shape[1]
    joint = dynamics[:count] @ start @ dynamics.T + noise[:count]
    densities = np.empty(len(data))
    transposed = np.ascontiguousarray(dynamics.T)
    return (
        densities if _run(transposed, joint, _ROUNDING * np.abs(start.diagonal()), data, densities) else None
    )


@allocating_kernel
def _run(
    transposed: np.ndarray,
    factor: np.ndarray,
    negligible: np.ndarray,
    data: np.ndarray,
    densities: np.ndarray,
) -> bool:
    count, size = factor.shape
    floors = _SMALLEST_SHARE * np.diag(factor)
    if not _factorise(factor, floors):
        return False
    # The rows of W and then the state, so that one product moves them all forward.
    carried, moved = np.zeros((count + 1, size - count)), np.zeros((count + 1, size))
    moved[:count] = factor
    spare, settled = np.empty(size), False
    for period in range(len(data)):
        if settled:
            np.dot(carried[count], transposed, moved[count])
        elif period > 0:
            np.dot(carried, transposed, moved)
            if not _downdate(factor, moved, floors, spare):
                return False
        densities[period] = _observe(factor, data[period], moved[count])
        settled = _carry(moved, carried, negligible)
    return True


@step
def _factorise(rows: np.ndarray, floors: np.ndarray) -> bool:
    """Turn the first rows of a covariance into those of its upper Cholesky factor."""
    count, size = rows.shape
    for row in range(count):
        for earlier in range(row):
            for column in range(row, size):
                rows[row, column] -= rows[earlier, row] * rows[earlier, column]
        if not rows[row, row] > abs(floors[row]):
            return False
        pivot = math.sqrt(rows[row, row])
        for column in range(size):
            rows[row, column] = rows[row, column] / pivot if column >= row else 0
    return True


@step
def _downdate(factor: np.ndarray, moved: np.ndarray, floors: np.ndarray, spare: np.ndarray) -> bool:
    """Clear the observables' columns of V (in `moved`), keeping `factor'factor - V'V` as it is."""
    count, size = factor.shape
    for row in range(count):
        old = factor[row, row]
        for column in range(size):
            spare[column] = old * factor[row, column]
        for other in range(count):
            weight = moved[other, row]
            for column in range(size):
                spare[column] -= weight * moved[other, column]
        if not spare[row] > floors[row]:
            return False
        new = math.sqrt(spare[row])
        for column in range(size):
            updated = spare[column] * (1 / new)
            spare[column] = (factor[row, column] + updated) * (1 / (old + new))
            factor[row, column] = updated
        for other in range(count):
            weight = moved[other, row]
            for column in range(size):
                moved[other, column] -= weight * spare[column]
    return True


@step
def _observe(factor: np.ndarray, observations: np.ndarray, forecast: np.ndarray) -> float:
    """Correct `forecast` by the observations, and return their log density."""
    density = -len(observations) / 2 * math.log(2 * math.pi)
    for row in range(len(observations)):
        error = (observations[row] - forecast[row]) / factor[row, row]
        density -= error * error / 2 + math.log(factor[row, row])
        for column in range(len(forecast)):
            forecast[column] += error * factor[row, column]
    return density


@step
def _carry(moved: np.ndarray, carried: np.ndarray, negligible: np.ndarray) -> bool:
    """Keep the states' columns. True if W has shrunk to rounding error, so that the gains are final."""
    count, settled = len(carried) - 1, True
    for row in range(count + 1):
        for column in range(len(negligible)):
            carried[row, column] = value = moved[row, count + column]
            settled &= (value * value <= negligible[column]) | (row == count)
    return settled
