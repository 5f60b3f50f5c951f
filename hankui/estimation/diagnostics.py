"""Rank-normalised split R-hat and bulk effective sample size (Vehtari and others, 2021).

Both take one parameter's draws as [chain, draw], and give None if they are too few or never move.
"""

import numpy as np
from scipy import fft, special, stats


def rhat(draws: np.ndarray) -> float | None:
    """The larger of the scale reductions for the location and for the spread of the chains."""
    if (halves := _halves(draws)) is None:
        return None
    reductions = []
    for values in (halves, np.abs(halves - np.median(halves))):
        if np.ptp(values, axis=1).any():
            within, pooled = _variances(_normal_scores(values))
            reductions.append(float(np.sqrt(pooled / within)))
    return max(reductions)


def effective_sample_size(draws: np.ndarray) -> float | None:
    if (halves := _halves(draws)) is None:
        return None
    scores, length = _normal_scores(halves), halves.shape[1]
    within, pooled = _variances(scores)
    spectrum = fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * length)
    autocovariance = fft.irfft(np.abs(spectrum) ** 2)[:, :length].mean(axis=0) / length
    correlation = 1 - (within - autocovariance) / pooled
    correlation[0] = 1
    # Geyer's rule: sums of neighbouring lags are positive and falling until noise takes over.
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    correlation_time = 2 * np.minimum.accumulate(pairs).clip(0).sum() - 1
    return float(scores.size / max(correlation_time, 1 / np.log10(scores.size)))


def _halves(draws: np.ndarray) -> np.ndarray | None:
    length = draws.shape[1] // 2
    if length < 2:
        return None
    halves = np.concatenate([draws[:, :length], draws[:, -length:]])
    return halves if np.ptp(halves, axis=1).any() else None


def _normal_scores(draws: np.ndarray) -> np.ndarray:
    ranks = stats.rankdata(draws).reshape(draws.shape)
    return special.ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))


def _variances(chains: np.ndarray) -> tuple[float, float]:
    """The variance within chains, and an estimate of the posterior's that adds that between them."""
    within = chains.var(axis=1, ddof=1).mean()
    return within, within * (1 - 1 / chains.shape[1]) + chains.mean(axis=1).var(ddof=1)
