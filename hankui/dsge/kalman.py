"""The Kalman filter and smoother, started from the stationary distribution. NaN is a missing value.

Each period forms the joint distribution of the observables and the new states, then conditions on
the observables one at a time. No matrix is inverted, and a missing value is a step skipped.
The likelihood of data with no gaps takes the shorter way in `chandrasekhar`.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numba
import numpy as np

from hankui.dsge.chandrasekhar import complete_data_densities
from hankui.dsge.solution import Solution, StateSpace, stationary_covariance
from hankui.errors import NoSolutionError
from hankui.numerics.compile import allocating_kernel

# The relative change in the states' covariance below which the gains are reused.
_SETTLED = 1e-12
# The share of an observable's forecast variance that the other observables must leave unexplained.
_SINGULAR = 1e-11


class Smoothed(NamedTuple):
    """Expectations given all the data: deviations [period, variable] and shocks [period, shock]."""

    variables: np.ndarray
    shocks: np.ndarray


class _Filtered(NamedTuple):
    densities: np.ndarray
    weighted_errors: np.ndarray
    gains: np.ndarray
    start_covariance: np.ndarray


def log_likelihood(space: StateSpace, data: np.ndarray, presample: int = 0) -> float:
    """The log density of `data` [period, observable], given its first `presample` periods."""
    complete = not np.isnan(data).any()
    densities = complete_data_densities(space.dynamics, *_prepare(space, data)) if complete else None
    if densities is None:
        densities = _filter(space, data, keep_gains=False).densities
    return float(densities[presample:].sum())


def smooth(
    solution: Solution,
    observed: Sequence[str],
    data: np.ndarray,
    means: Sequence[float] | np.ndarray | None = None,
    measurement_sd: Sequence[float] | np.ndarray | None = None,
) -> Smoothed:
    """Estimate every variable and shock by the disturbance smoother (Koopman, 1993)."""
    space = solution.state_space(observed, means, measurement_sd)
    filtered = _filter(space, data, keep_gains=True)
    shocks = np.empty((len(data), len(solution.shocks)))
    state_score = np.zeros(len(solution.states))
    for period in reversed(range(len(data))):
        # The derivative of the log density of the data from here on, by this period's forecast.
        score = np.concatenate([np.zeros(len(observed)), state_score])
        for row in reversed(range(len(observed))):
            score[row] = filtered.weighted_errors[period, row] - filtered.gains[period, row] @ score
        shocks[period] = score @ space.impact
        state_score = score @ space.dynamics
    return Smoothed(solution.path(filtered.start_covariance @ state_score, shocks), shocks)


def _prepare(space: StateSpace, data: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The covariances of each period's noise and of the first state, and the data less their means."""
    count = len(space.observed)
    if np.ndim(data) != 2 or np.shape(data)[1] != count:
        raise ValueError(f"data must be [period, {count} observables], not {np.shape(data)}")
    start = stationary_covariance(space.dynamics[count:], space.impact[count:])
    noise = space.impact @ space.impact.T
    noise[range(count), range(count)] += space.measurement_sd**2
    return noise, start, np.ascontiguousarray(data - space.means, dtype=float)


def _filter(space: StateSpace, data: np.ndarray, keep_gains: bool) -> _Filtered:
    noise, start, deviations = _prepare(space, data)
    filtered = _Filtered(
        np.zeros(len(data)),
        np.zeros(deviations.shape),
        np.zeros((len(data) if keep_gains else 1, len(space.observed), len(noise))),
        start,
    )
    singular = _run(space.dynamics, noise, start.copy(), deviations, *filtered[:3])
    if singular >= 0:
        raise NoSolutionError(
            f"The model predicts `{space.observed[singular]}` exactly from the other data, so there is "
            "no likelihood. It needs a shock or a measurement error for each observable."
        )
    return filtered


@allocating_kernel
def _run(
    dynamics: np.ndarray,
    noise: np.ndarray,
    covariance: np.ndarray,
    data: np.ndarray,
    densities: np.ndarray,
    weighted_errors: np.ndarray,
    gains: np.ndarray,
) -> int:
    """Fill the last three arrays. Returns the observable whose variance vanished, or -1."""
    periods, count = data.shape
    size, states = dynamics.shape
    transposed = np.ascontiguousarray(dynamics.T)
    half, joint = np.empty((size, states)), np.empty((size, size))
    state, scales, forecast = np.zeros(states), np.empty(states), np.empty(size)
    precisions, constant, settled = np.zeros(count), 0.0, False
    for period in range(periods):
        gain = gains[min(period, len(gains) - 1)]
        for row in range(count):
            if math.isnan(data[period, row]) != (precisions[row] == 0):
                settled = False
        if not settled or len(gains) > 1:
            np.dot(dynamics, covariance, half)
            np.dot(half, transposed, joint)
            _add_multiple(joint.reshape(-1), 1.0, noise.reshape(-1))
            for row in range(states):
                scales[row] = math.sqrt(_SETTLED * abs(joint[count + row, count + row]))
            singular = _condition(joint, data[period], gain, precisions)
            if singular >= 0:
                return singular
            settled = _replace(covariance, joint, scales)
            constant = 0.0
            for precision in precisions:
                if precision > 0:
                    constant += math.log(precision / (2 * math.pi))

        forecast[:] = 0
        for column in range(states):
            _add_multiple(forecast, state[column], transposed[column])
        density = constant
        for row in range(count):
            if precisions[row] > 0:
                error = data[period, row] - forecast[row]
                weighted_errors[period, row] = error * precisions[row]
                density -= error * error * precisions[row]
                _add_multiple(forecast, error, gain[row])
        densities[period] = density / 2
        for column in range(states):
            state[column] = forecast[count + column]
    return -1


@numba.njit(error_model="numpy", inline="always")
def _add_multiple(target: np.ndarray, multiple: float, source: np.ndarray) -> None:
    for position in range(len(target)):
        target[position] += multiple * source[position]


@allocating_kernel
def _condition(joint: np.ndarray, observations: np.ndarray, gain: np.ndarray, precisions: np.ndarray) -> int:
    """Condition the covariance `joint` on each observation present. Returns as `_run` does."""
    size = len(joint)
    for row in range(len(observations)):
        precisions[row] = joint[row, row]  # the variance before conditioning, until it is replaced
    for row in range(len(observations)):
        if math.isnan(observations[row]):
            precisions[row] = 0
            continue
        if not joint[row, row] > _SINGULAR * abs(precisions[row]):
            return row
        precisions[row] = precision = 1 / joint[row, row]
        for column in range(size):
            gain[row, column] = joint[row, column] * precision if column > row else 0
        for other in range(row + 1, size):
            multiple = joint[row, other]
            for column in range(size):
                joint[other, column] -= multiple * gain[row, column]
    return -1


@allocating_kernel
def _replace(covariance: np.ndarray, joint: np.ndarray, scales: np.ndarray) -> bool:
    """Copy the states' block of `joint` into `covariance`. True if no change exceeded its scale."""
    offset = len(joint) - len(covariance)
    settled = True
    for row in range(len(covariance)):
        for column in range(row + 1):
            value = joint[offset + column, offset + row]
            settled &= abs(value - covariance[row, column]) <= scales[row] * scales[column]
            covariance[row, column] = covariance[column, row] = value
    return settled
