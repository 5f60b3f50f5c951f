"""The likelihoods of plain time-series models, against which the model's is judged."""

import numpy as np
from scipy.optimize import minimize_scalar

from hankui.numerics import moving_average

VAR_LAGS = 2
_LAGS_SUMMED = 2000


def separate_ar1s(observations: np.ndarray) -> float:
    """The highest exact log likelihood of one AR(1) for each series of `observations` [period, series]."""
    return sum(_ar1(series) for series in observations.T if not np.isnan(series).all())


def _ar1(series: np.ndarray) -> float:
    periods = np.flatnonzero(~np.isnan(series))
    values, gaps = series[periods], np.diff(periods)

    def loss(persistence: float) -> float:
        carried = np.append(0, persistence**gaps)
        shares = 1 - carried**2  # of the series' variance, in each forecast error
        variance = np.mean((values - carried * np.append(0, values[:-1])) ** 2 / shares)
        return float(np.sum(np.log(2 * np.pi * variance * shares) + 1) / 2)

    return -float(minimize_scalar(loss, bounds=(-0.9999, 0.9999), method="bounded").fun)


def var(observations: np.ndarray) -> float | None:
    """The exact log likelihood of a VAR fitted by least squares; None if it is unstable or data are few."""
    observations = observations[:, ~np.isnan(observations).all(axis=0)]
    periods, count = observations.shape
    rows = np.hstack([observations[VAR_LAGS - lag : periods - lag] for lag in range(VAR_LAGS + 1)])
    rows = rows[~np.isnan(rows).any(axis=1)]
    if len(rows) < 2 * rows.shape[1]:
        return None
    slopes = np.linalg.lstsq(rows[:, count:], rows[:, :count])[0]
    errors = rows[:, :count] - rows[:, count:] @ slopes
    companion = np.eye(VAR_LAGS * count, k=-count)
    companion[:count] = slopes.T
    if np.abs(np.linalg.eigvals(companion)).max() ** _LAGS_SUMMED > 1e-3:
        return None
    try:
        state = np.eye(len(companion), count) @ np.linalg.cholesky(errors.T @ errors / len(rows))
        weights = np.empty((count, count, _LAGS_SUMMED))
        for lag in range(_LAGS_SUMMED):
            weights[..., lag], state = state[:count], companion @ state
        return moving_average.log_likelihood(moving_average.autocovariances(weights, periods), observations)
    except np.linalg.LinAlgError:
        return None
