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


def _pseudo_huber(scaled: np.ndarray) -> np.ndarray:
    return np.hypot(1, scaled) - 1


@dataclass(frozen=True)
class NormalizingMap:
    """A change of coordinates that brings the posterior closer to a symmetric, elliptical shape.

    With `y = (free - centre) / scale` and `h(y) = sqrt(1 + y²) - 1`, each coordinate becomes
    `y - skew h(y)`, which stretches one tail and shrinks the other. The coordinate with the smallest
    conditional variance, `ridge_axis`, also loses `ridge_curvature @ h(y)`. That makes a curved ridge
    linear, and a chain would otherwise stick at its far end.
    """

    centre: np.ndarray
    scale: np.ndarray
    skew: np.ndarray
    ridge_axis: int
    ridge_curvature: np.ndarray

    def apply(self, free: np.ndarray) -> np.ndarray:
        scaled = (free - self.centre) / self.scale
        transformed = scaled - self.skew * _pseudo_huber(scaled)
        transformed[..., self.ridge_axis] -= _pseudo_huber(scaled) @ self.ridge_curvature
        return transformed

    def inverse(self, transformed: np.ndarray) -> np.ndarray:
        with_ridge = transformed.copy()
        # The ridge term depends only on the other coordinates, which this pass gets right.
        with_ridge[..., self.ridge_axis] += _pseudo_huber(self._unskewed(transformed)) @ self.ridge_curvature
        return self.centre + self.scale * self._unskewed(with_ridge)

    def _unskewed(self, transformed: np.ndarray) -> np.ndarray:
        shifted, rest = transformed - self.skew, 1 - self.skew**2
        return (shifted + self.skew * np.sqrt(shifted**2 + rest)) / rest

    def log_jacobian(self, free: np.ndarray) -> float:
        """The log of the Jacobian, less a constant."""
        offset = free - self.centre
        return float(np.log1p(-self.skew * offset / np.hypot(self.scale, offset)).sum())

    def fitted_to(self, pooled: np.ndarray, weight: float) -> Self:
        """Move each skew by the share `weight` towards the one that makes `pooled` symmetric."""
        sample = pooled[:: 1 + len(pooled) // _DRAWS_FOR_SKEW]
        trials = replace(self, skew=_SKEWS[:, None, None], ridge_curvature=0 * self.ridge_curvature).apply(
            sample
        )
        trials -= trials.mean(axis=1, keepdims=True)
        squares = trials * trials
        skewness = (squares * trials).mean(axis=1) / (squares.mean(axis=1) ** 1.5 + 1e-300)
        skew = self.skew + weight * (_SKEWS[np.abs(skewness).argmin(axis=0)] - self.skew)
        return replace(self, skew=skew)._with_ridge_fitted(pooled, weight)

    def _with_ridge_fitted(self, pooled: np.ndarray, weight: float) -> Self:
        """Move `ridge_curvature` by the share `weight` towards the value that makes the ridge linear."""
        transformed, others = self.apply(pooled), np.arange(len(self.ridge_curvature)) != self.ridge_axis
        nonlinear = _pseudo_huber((pooled - self.centre) / self.scale)
        regressors = np.column_stack([nonlinear[:, others], transformed[:, others], np.ones(len(pooled))])
        ridge_curvature = self.ridge_curvature.copy()
        ridge_curvature[others] += (
            weight * np.linalg.lstsq(regressors, transformed[:, self.ridge_axis])[0][: others.sum()]
        )
        return replace(self, ridge_curvature=ridge_curvature)


@dataclass(frozen=True)
class Proposal:
    """`mean`, `covariance` and `degrees` describe the t, in transformed coordinates."""

    transform: NormalizingMap
    mean: np.ndarray
    covariance: np.ndarray
    degrees: float = 15.0
    step: float = 0.5

    @classmethod
    def around(cls, centre: np.ndarray, covariance: np.ndarray) -> Self:
        scale, zeros = 2 * np.sqrt(covariance.diagonal()), np.zeros(len(centre))
        scaled = covariance / np.outer(scale, scale)
        ridge_axis = int(np.linalg.inv(scaled).diagonal().argmax())
        return cls(NormalizingMap(centre, scale, zeros, ridge_axis, zeros), zeros, scaled)

    @cached_property
    def _root(self) -> np.ndarray:
        return np.linalg.cholesky(self.covariance * (1 - 2 / self.degrees))

    def whiten(self, free: np.ndarray) -> np.ndarray:
        return np.linalg.solve(self._root, self.transform.apply(free) - self.mean)

    def unwhiten(self, white: np.ndarray) -> np.ndarray:
        """The free coordinates of a whitened point."""
        return self.transform.inverse(self.mean + self._root @ white)

    def log_reference(self, white: np.ndarray, free: np.ndarray) -> float:
        """The log density of the skewed t, less a constant, at one point given in both coordinates."""
        log_kernel = -(self.degrees + len(white)) / 2 * math.log1p(white @ white / self.degrees)
        return log_kernel + self.transform.log_jacobian(free)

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
        white = (self.transform.apply(draws) - self.mean) @ np.linalg.inv(self._root).T
        # An autoregression with these jumps would be worth this many independent draws.
        effective = np.square(np.diff(white, axis=1)).sum() * (1 - 2 / self.degrees) / (4 * size)
        weight = effective / (effective + 3 * size)

        pooled = draws.reshape(-1, size)
        transform = self.transform.fitted_to(pooled, weight)
        transformed = transform.apply(pooled)
        mean = self.mean + weight * (transformed.mean(axis=0) - self.mean)
        deviations = transformed - mean
        covariance = self.covariance + weight * (deviations.T @ deviations / len(pooled) - self.covariance)
        # Mardia's kurtosis, relative to a normal's, is (degrees - 2) / (degrees - 4) for a t.
        distances = np.square(white).sum(axis=-1)
        kurtosis = np.mean(distances**2) / np.mean(distances) ** 2 * size / (size + 2)
        degrees = float(np.clip(4 + 2 / max(kurtosis - 1, 1e-9), *_DEGREES))
        return replace(self, transform=transform, mean=mean, covariance=covariance, degrees=degrees)
