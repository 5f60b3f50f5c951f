"""The posterior density of a model's parameters, in coordinates that are free of bounds."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hankui.config.priors import EstimatedSettings
from hankui.dsge import IndeterminacyError, NoStableSolutionError
from hankui.errors import InputError, NoSolutionError
from hankui.estimation.priors import Density, fit_prior

LogLikelihood = Callable[[dict[str, float]], float]


class Failure(IntEnum):
    """Why a point has no posterior density."""

    NONE = 0
    INDETERMINATE = 1
    NO_STABLE_SOLUTION = 2
    OTHER = 3


class Evaluation(NamedTuple):
    """Log likelihood plus log prior; `log_density` is the same for the free coordinates."""

    log_posterior: float = -math.inf
    log_density: float = -math.inf
    failure: Failure = Failure.NONE
    reason: str = ""


@dataclass(frozen=True)
class Target:
    """A likelihood of all the parameters, their configured `values`, and the priors of those estimated."""

    log_likelihood: LogLikelihood
    values: Mapping[str, float]
    priors: Mapping[str, Density]

    @classmethod
    def from_settings(cls, settings: EstimatedSettings, log_likelihood: LogLikelihood) -> "Target":
        values, declared = settings.parameters.model_dump(), settings.declared()
        priors = {
            name: fit_prior(name, prior, declared[name].lower, declared[name].upper)
            for name, prior in settings.estimation.priors.items()
            if name not in settings.estimation.fixed
        }
        if not priors:
            raise InputError("estimation.fixed leaves no parameter to estimate; take one off the list.")
        for name, prior in priors.items():
            if not prior.lower < values[name] < prior.upper:
                raise InputError(
                    f"parameters.{name} starts at {values[name]:g}, outside the support of its prior "
                    f"(above {prior.lower:g} and below {prior.upper:g}). Start it inside, change "
                    f"estimation.priors.{name}, or list it in estimation.fixed."
                )
        return cls(log_likelihood, values, priors)

    def to_free(self, values: Mapping[str, float]) -> np.ndarray:
        return np.array([prior.to_free(values[name]) for name, prior in self.priors.items()])

    def from_free(self, free: np.ndarray) -> dict[str, float]:
        """All the parameters, with the estimated ones at `free`."""
        pairs = zip(self.priors.items(), free.tolist(), strict=True)
        return {**self.values, **{name: prior.from_free(position)[0] for (name, prior), position in pairs}}

    def prior_quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        """The free coordinates at `probabilities` [point, parameter] of the priors."""
        pairs = zip(self.priors.values(), probabilities.T, strict=True)
        return np.array([[prior.to_free(value) for value in prior.quantile(at)] for prior, at in pairs]).T

    @cached_property
    def prior_spread(self) -> np.ndarray:
        """About one prior standard deviation of each free coordinate."""
        low, high = self.prior_quantiles(np.outer([0.16, 0.84], np.ones(len(self.priors))))
        return (high - low) / 2

    def evaluate(self, free: np.ndarray) -> Evaluation:
        """The density at `free`. A point where the model fails has none, and never raises."""
        values, log_posterior, log_jacobian = dict(self.values), 0.0, 0.0
        try:
            for (name, prior), position in zip(self.priors.items(), free.tolist(), strict=True):
                values[name], log_slope = prior.from_free(position)
                log_posterior += prior.log_pdf(values[name])
                log_jacobian += log_slope
            if math.isfinite(log_posterior):
                with np.errstate(all="ignore"):
                    log_posterior += float(self.log_likelihood(values))
        except IndeterminacyError as error:
            return Evaluation(failure=Failure.INDETERMINATE, reason=str(error))
        except NoStableSolutionError as error:
            return Evaluation(failure=Failure.NO_STABLE_SOLUTION, reason=str(error))
        except (NoSolutionError, ArithmeticError, ValueError) as error:
            return Evaluation(failure=Failure.OTHER, reason=str(error))
        if not math.isfinite(log_posterior):
            return Evaluation(failure=Failure.OTHER, reason="The log posterior is not a finite number.")
        return Evaluation(log_posterior, log_posterior + log_jacobian)

    def log_posterior(self, free: np.ndarray) -> float:
        return self.evaluate(free).log_posterior

    def log_density(self, free: np.ndarray) -> float:
        return self.evaluate(free).log_density
