"""The marginal likelihood from the draws, by Geweke's (1999) modified harmonic mean."""

import math

import numpy as np
from scipy import special, stats

from hankui.estimation.sampler import Chains
from hankui.estimation.target import Target

_COVERAGE = 0.9
_PROBES = 500
_MOVES_PER_PARAMETER = 10


def modified_harmonic_mean(target: Target, chains: Chains, seed: int) -> float | None:
    """The log marginal likelihood, or None if the draws are too few to estimate it.

    For any density f within the posterior's support, the posterior mean of f / (likelihood × prior)
    is one over the marginal likelihood. Here f is a truncated normal. It is fitted to one half of
    the draws and averaged over the other, since using the same draws for both biases the result.
    """
    size, middle = chains.free.shape[-1], chains.free.shape[1] // 2
    halves = np.s_[:, :middle], np.s_[:, middle:]
    if min(chains.accepted[half].sum() for half in halves) < _MOVES_PER_PARAMETER * size:
        return None
    rng, radius = np.random.default_rng([seed, 4]), stats.chi2.ppf(_COVERAGE, size)
    log_ratios = []
    for fitted, averaged in (halves, halves[::-1]):
        sample = chains.free[fitted].reshape(-1, size)
        mean, root = sample.mean(axis=0), np.linalg.cholesky(np.atleast_2d(np.cov(sample.T)))
        mass = _COVERAGE
        if chains.failure.any():
            # Part of the ellipsoid may have no solution, and f must integrate to one without it.
            probes = [probe for probe in rng.standard_normal((_PROBES, size)) if probe @ probe < radius]
            mass *= float(np.mean([not target.evaluate(mean + root @ probe).failure for probe in probes]))
        if mass == 0:
            return None
        distances = np.square((chains.free[averaged] - mean) @ np.linalg.inv(root).T).sum(axis=-1)
        log_weight = -(distances + size * math.log(2 * math.pi)) / 2 - np.log(root.diagonal()).sum()
        log_ratio = log_weight - math.log(mass) - chains.log_density[averaged]
        log_ratios.append(log_ratio[distances < radius])
    inside = np.concatenate(log_ratios)
    return math.log(chains.log_density.size) - float(special.logsumexp(inside)) if len(inside) else None
