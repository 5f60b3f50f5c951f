"""A Gaussian vector moving average: its autocovariances, likelihood and smoothed history.

`weights[series, shock, lag]` are the responses to independent standard normal innovations. Observations
are [period, series], with NaN for a missing value.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.linalg import cho_solve, lapack


def autocovariances(weights: np.ndarray, lags: int) -> np.ndarray:
    """[lag, i, j] the covariance of series i with series j that many periods earlier."""
    length = fft.next_fast_len(weights.shape[-1] + lags, real=True)
    spectrum = np.moveaxis(fft.rfft(weights, length), -1, 0)
    return fft.irfft(spectrum @ spectrum.conj().swapaxes(1, 2), length, axis=0)[:lags]


def covariance_matrix(covariances: np.ndarray) -> np.ndarray:
    """The covariance of all the observations, period by period, from their autocovariances."""
    periods, series, _ = covariances.shape
    # Each period's rows are a window on one strip of blocks, from the longest lag to the longest lead.
    strip = np.concatenate([covariances[::-1], covariances[1:].swapaxes(1, 2)]).swapaxes(0, 1)
    windows = sliding_window_view(np.ascontiguousarray(strip).reshape(series, -1), periods * series, axis=1)
    return windows[:, ::-series].swapaxes(0, 1).copy().reshape(periods * series, -1)


def _factorised(covariances: np.ndarray, seen: np.ndarray) -> np.ndarray:
    matrix = covariance_matrix(covariances)
    if not seen.all():
        matrix = matrix[seen].compress(seen, axis=1)
    root, failed = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True, clean=False)
    if failed:
        raise np.linalg.LinAlgError("Some combination of the observables has no variance.")
    return root


def log_likelihood(covariances: np.ndarray, observations: np.ndarray) -> float:
    """The exact log density of `observations`, which have mean zero and the given autocovariances."""
    seen = ~np.isnan(observations.ravel())
    root = _factorised(covariances, seen)
    white = lapack.dtrtrs(root, observations.ravel()[seen], lower=True)[0]
    return float(-(white.size * np.log(2 * np.pi) + white @ white) / 2 - np.log(root.diagonal()).sum())


def contributions(parts: np.ndarray, observations: np.ndarray) -> np.ndarray:
    """[part, period, series] the expectation, given `observations`, of each of their independent parts.

    `parts` [part, lag, i, j] are autocovariances. The results add up to every value that was observed.
    """
    seen = ~np.isnan(observations.ravel())
    weights = np.zeros(observations.size)
    weights[seen] = cho_solve((_factorised(parts.sum(axis=0), seen), True), observations.ravel()[seen])
    return np.array([covariance_matrix(part) @ weights for part in parts]).reshape(-1, *observations.shape)
