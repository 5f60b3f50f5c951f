"""The Metropolis proposal: an autoregression that leaves a Student t fitted to the posterior invariant.

In coordinates that whiten the t, a move is `z' = sqrt(1 - step²) z + step sqrt(w) e`, with e standard
normal and w inverse gamma given z. A small step is a random walk; a step of one is an independent draw.
The acceptance ratio involves only the posterior over the t, so the better the fit, the longer the step.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

_TARGET_ACCEPTANCE = 0.27
# Varying the step lets a chain leave places where the fit is poor.
_STEP_MULTIPLES = (0.4, 1.0, 1.0, 1.5)
_DEGREES = (5.0, 40.0)


@dataclass(frozen=True)
class Proposal:
    mean: np.ndarray
    covariance: np.ndarray
    degrees: float = 15.0
    step: float = 0.5

    @property
    def root(self) -> np.ndarray:
        """The matrix that takes whitened coordinates to deviations from the mean."""
        return np.linalg.cholesky(self.covariance * (1 - 2 / self.degrees))

    def log_reference(self, white: np.ndarray) -> float:
        """The log density of the t, less a constant."""
        return -(self.degrees + len(white)) / 2 * math.log1p(white @ white / self.degrees)

    def move(self, white: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        step = min(1.0, self.step * _STEP_MULTIPLES[rng.integers(len(_STEP_MULTIPLES))])
        variance = (self.degrees + white @ white) / rng.chisquare(self.degrees + len(white))
        return math.sqrt(1 - step**2) * white + step * math.sqrt(variance) * rng.standard_normal(len(white))

    def with_step_for(self, acceptance: float) -> Self:
        """A longer step after high acceptance, and a shorter one after low."""
        change = ((acceptance + 0.02) / (_TARGET_ACCEPTANCE + 0.02)) ** 0.6
        return replace(self, step=min(self.step * change, 1 / min(_STEP_MULTIPLES)))

    def fitted_to(self, draws: np.ndarray) -> Self:
        """Move the t towards `draws` [chain, draw, parameter], as far as their information warrants."""
        size = draws.shape[-1]
        white = (draws - self.mean) @ np.linalg.inv(np.linalg.cholesky(self.covariance)).T
        # An autoregression with these jumps would be worth this many independent draws.
        effective = np.square(np.diff(white, axis=1)).sum() / (4 * size)
        weight = effective / (effective + 3 * size)
        pooled = draws.reshape(-1, size)
        mean = self.mean + weight * (pooled.mean(axis=0) - self.mean)
        deviations = pooled - mean
        covariance = self.covariance + weight * (deviations.T @ deviations / len(pooled) - self.covariance)
        # Mardia's kurtosis, relative to a normal's, is (degrees - 2) / (degrees - 4) for a t.
        distances = np.square(white).sum(axis=-1)
        kurtosis = np.mean(distances**2) / np.mean(distances) ** 2 * size / (size + 2)
        degrees = float(np.clip(4 + 2 / max(kurtosis - 1, 1e-9), *_DEGREES))
        return replace(self, mean=mean, covariance=covariance, degrees=degrees)
