"""The Metropolis proposal: an autoregression that leaves invariant a skewed t fitted to the posterior.

In coordinates that whiten the t, a move is `z' = sqrt(1 - step²) z + step sqrt(w) e`, with e standard
normal and w inverse gamma given z. A small step is a random walk; a step of one is an independent draw.
The acceptance ratio involves only the posterior over the t, so the better the fit, the longer the step.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

_TARGET_ACCEPTANCE = 0.27
# Varying the step lets a chain leave places where the fit is poor.
_STEP_MULTIPLES = (0.4, 1.0, 1.0, 1.5)
_LARGEST_STEP = 1.7
# The t keeps heavier tails than a normal's even when the draws show none, or a chain would stick in them.
_DEGREES = (5.0, 25.0)
_SKEWS = np.linspace(-0.8, 0.8, 33)
_DRAWS_FOR_SKEW = 2000


def _bowl(scaled: np.ndarray) -> np.ndarray:
    return np.hypot(1, scaled) - 1


@dataclass(frozen=True)
class Straightening:
    """Takes the skew out of each coordinate by stretching one of its tails and shrinking the other.

    With `y = (free - centre) / scale`, the straightened coordinate is `y - skew (sqrt(1 + y²) - 1)`.
    The coordinate that the others pin down most tightly, `thin`, also loses `bend` times their such
    terms. That follows a curved ridge, on whose far end a chain would otherwise stick.
    """

    centre: np.ndarray
    scale: np.ndarray
    skew: np.ndarray
    thin: int
    bend: np.ndarray

    def apply(self, free: np.ndarray) -> np.ndarray:
        scaled = (free - self.centre) / self.scale
        straight = scaled - self.skew * _bowl(scaled)
        straight[..., self.thin] -= _bowl(scaled) @ self.bend
        return straight

    def undo(self, straight: np.ndarray) -> np.ndarray:
        unbent = straight.copy()
        # The thin coordinate has no bend of its own, so only the others need be right in this pass.
        unbent[..., self.thin] += _bowl(self._unskewed(straight)) @ self.bend
        return self.centre + self.scale * self._unskewed(unbent)

    def _unskewed(self, straight: np.ndarray) -> np.ndarray:
        shifted, rest = straight - self.skew, 1 - self.skew**2
        return (shifted + self.skew * np.sqrt(shifted**2 + rest)) / rest

    def log_slope(self, free: np.ndarray) -> float:
        """The log of the Jacobian, less a constant."""
        offset = free - self.centre
        return float(np.log1p(-self.skew * offset / np.hypot(self.scale, offset)).sum())

    def fitted_to(self, pooled: np.ndarray, weight: float) -> Self:
        """Move each skew by the share `weight` towards the one that makes `pooled` symmetric."""
        sample = pooled[:: 1 + len(pooled) // _DRAWS_FOR_SKEW]
        trials = replace(self, skew=_SKEWS[:, None, None], bend=0 * self.bend).apply(sample)
        trials -= trials.mean(axis=1, keepdims=True)
        squares = trials * trials
        skewness = (squares * trials).mean(axis=1) / (squares.mean(axis=1) ** 1.5 + 1e-300)
        skew = self.skew + weight * (_SKEWS[np.abs(skewness).argmin(axis=0)] - self.skew)
        return replace(self, skew=skew)._bent_to(pooled, weight)

    def _bent_to(self, pooled: np.ndarray, weight: float) -> Self:
        """Move the bend by the share `weight` towards the one that makes the ridge linear."""
        straight, others = self.apply(pooled), np.arange(len(self.bend)) != self.thin
        bowls = _bowl((pooled - self.centre) / self.scale)
        regressors = np.column_stack([bowls[:, others], straight[:, others], np.ones(len(pooled))])
        bend = self.bend.copy()
        bend[others] += weight * np.linalg.lstsq(regressors, straight[:, self.thin])[0][: others.sum()]
        return replace(self, bend=bend)


@dataclass(frozen=True)
class Proposal:
    """`mean`, `covariance` and `degrees` describe the t, in straightened coordinates."""

    straightening: Straightening
    mean: np.ndarray
    covariance: np.ndarray
    degrees: float = 15.0
    step: float = 0.5

    @classmethod
    def around(cls, centre: np.ndarray, covariance: np.ndarray) -> Self:
        scale, zeros = 2 * np.sqrt(covariance.diagonal()), np.zeros(len(centre))
        scaled = covariance / np.outer(scale, scale)
        thin = int(np.linalg.inv(scaled).diagonal().argmax())
        return cls(Straightening(centre, scale, zeros, thin, zeros), zeros, scaled)

    @cached_property
    def _root(self) -> np.ndarray:
        return np.linalg.cholesky(self.covariance * (1 - 2 / self.degrees))

    def whiten(self, free: np.ndarray) -> np.ndarray:
        return np.linalg.solve(self._root, self.straightening.apply(free) - self.mean)

    def place(self, white: np.ndarray) -> np.ndarray:
        """The free coordinates of a whitened point."""
        return self.straightening.undo(self.mean + self._root @ white)

    def log_reference(self, white: np.ndarray, free: np.ndarray) -> float:
        """The log density of the skewed t, less a constant, at one point given in both coordinates."""
        log_kernel = -(self.degrees + len(white)) / 2 * math.log1p(white @ white / self.degrees)
        return log_kernel + self.straightening.log_slope(free)

    def move(self, white: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        step = min(1.0, self.step * _STEP_MULTIPLES[rng.integers(len(_STEP_MULTIPLES))])
        variance = (self.degrees + white @ white) / rng.chisquare(self.degrees + len(white))
        return math.sqrt(1 - step**2) * white + step * math.sqrt(variance) * rng.standard_normal(len(white))

    def with_step_for(self, acceptance: float) -> Self:
        """A longer step after high acceptance, and a shorter one after low."""
        change = ((acceptance + 0.02) / (_TARGET_ACCEPTANCE + 0.02)) ** 0.6
        return replace(self, step=min(self.step * change, _LARGEST_STEP))

    def fitted_to(self, draws: np.ndarray) -> Self:
        """Move the t towards `draws` [chain, draw, parameter], as far as their information warrants."""
        size = draws.shape[-1]
        white = (self.straightening.apply(draws) - self.mean) @ np.linalg.inv(self._root).T
        # An autoregression with these jumps would be worth this many independent draws.
        effective = np.square(np.diff(white, axis=1)).sum() * (1 - 2 / self.degrees) / (4 * size)
        weight = effective / (effective + 3 * size)

        pooled = draws.reshape(-1, size)
        straightening = self.straightening.fitted_to(pooled, weight)
        straight = straightening.apply(pooled)
        mean = self.mean + weight * (straight.mean(axis=0) - self.mean)
        deviations = straight - mean
        covariance = self.covariance + weight * (deviations.T @ deviations / len(pooled) - self.covariance)
        # Mardia's kurtosis, relative to a normal's, is (degrees - 2) / (degrees - 4) for a t.
        distances = np.square(white).sum(axis=-1)
        kurtosis = np.mean(distances**2) / np.mean(distances) ** 2 * size / (size + 2)
        degrees = float(np.clip(4 + 2 / max(kurtosis - 1, 1e-9), *_DEGREES))
        return replace(self, straightening=straightening, mean=mean, covariance=covariance, degrees=degrees)
