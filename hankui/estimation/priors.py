"""Prior densities, fitted to the numbers by which a paper states them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special, stats

from hankui.config.priors import Prior
from hankui.errors import InputError

# Two shape parameters cannot hit a mode and both ends of an interval; this share of its width may be missed.
_LARGEST_MISS = 0.1
_SMALLEST_MASS = 1e-9

Shape = tuple[float, float]


class _Family(NamedTuple):
    """Functions of a family's two shape parameters; `log_kernel` omits the constant, for speed."""

    distribution: Callable[[float, float], Any]
    log_kernel: Callable[[float, float, float], float]
    mode: Callable[[float, float], float]
    from_moments: Callable[[float, float], Shape]


def _beta_shape(mean: float, sd: float) -> Shape:
    total = mean * (1 - mean) / sd**2 - 1
    return mean * total, (1 - mean) * total


def _inverse_gamma_sd_shape(mean: float, sd: float) -> Shape:
    # With x² inverse gamma (a, s²): E x = s Γ(a - 1/2) / Γ(a), and E x² = s² / (a - 1).
    if sd == math.inf:  # As in Dynare: the thinnest tail that has no variance.
        return 1.0, mean / math.sqrt(math.pi)
    second_moment = mean**2 + sd**2

    def miss(log_excess: float) -> float:
        excess = math.exp(log_excess)
        return math.sqrt(excess * second_moment) / special.poch(excess + 0.5, 0.5) - mean

    excess = math.exp(optimize.brentq(miss, -60, 30))
    return 1 + excess, math.sqrt(excess * second_moment)


_FAMILIES = {
    "normal": _Family(
        stats.norm,
        lambda x, mean, sd: -0.5 * ((x - mean) / sd) ** 2,
        lambda mean, sd: mean,
        lambda mean, sd: (mean, sd),
    ),
    "beta": _Family(
        stats.beta,
        lambda x, a, b: (a - 1) * math.log(x) + (b - 1) * math.log1p(-x),
        lambda a, b: (a - 1) / (a + b - 2) if min(a, b) > 1 else float(a > b),
        _beta_shape,
    ),
    "gamma": _Family(
        lambda a, scale: stats.gamma(a, scale=scale),
        lambda x, a, scale: (a - 1) * math.log(x) - x / scale,
        lambda a, scale: max(a - 1, 0) * scale,
        lambda mean, sd: ((mean / sd) ** 2, sd**2 / mean),
    ),
    "inverse_gamma": _Family(
        lambda a, scale: stats.invgamma(a, scale=scale),
        lambda x, a, scale: -(a + 1) * math.log(x) - scale / x,
        lambda a, scale: scale / (a + 1),
        lambda mean, sd: (2 + (mean / sd) ** 2, mean * (1 + (mean / sd) ** 2)),
    ),
    "inverse_gamma_sd": _Family(
        lambda a, scale: stats.gengamma(a, -2, scale=scale),
        lambda x, a, scale: -(2 * a + 1) * math.log(x) - (scale / x) ** 2,
        lambda a, scale: scale / math.sqrt(a + 0.5),
        _inverse_gamma_sd_shape,
    ),
    "uniform": _Family(
        lambda mean, sd: stats.uniform(mean - math.sqrt(3) * sd, math.sqrt(12) * sd),
        lambda x, mean, sd: 0.0,
        lambda mean, sd: mean,
        lambda mean, sd: (mean, sd),
    ),
}


@dataclass(frozen=True)
class Density:
    """One parameter's prior, truncated to the open interval from `lower` to `upper`.

    It also maps that interval to the whole line, on which the mode search and the chains move.
    """

    family: str
    shape: Shape
    lower: float
    upper: float
    log_constant: float

    def log_pdf(self, value: float) -> float:
        if not self.lower < value < self.upper:
            return -math.inf
        return self.log_constant + _FAMILIES[self.family].log_kernel(value, *self.shape)

    def quantile(self, probabilities: Any) -> np.ndarray:
        whole = _FAMILIES[self.family].distribution(*self.shape)
        below, up_to = whole.cdf([self.lower, self.upper])
        values = whole.ppf(below + np.asarray(probabilities) * (up_to - below))
        return values.clip(np.nextafter(self.lower, math.inf), np.nextafter(self.upper, -math.inf))

    def to_free(self, value: float) -> float:
        if self.lower == -math.inf:
            return value if self.upper == math.inf else -math.log(self.upper - value)
        return math.log(value - self.lower) - (0 if self.upper == math.inf else math.log(self.upper - value))

    def from_free(self, free: float) -> tuple[float, float]:
        """The parameter's value, and the log of its derivative by the free coordinate."""
        if self.lower == -math.inf:
            return (free, 0.0) if self.upper == math.inf else (self.upper - math.exp(-free), -free)
        if self.upper == math.inf:
            return self.lower + math.exp(free), free
        width, odds_against = self.upper - self.lower, math.exp(-free)
        return self.lower + width / (1 + odds_against), math.log(width) - free - 2 * math.log1p(odds_against)


def fit_prior(name: str, prior: Prior, lower: float = -math.inf, upper: float = math.inf) -> Density:
    """The density that `prior` states for parameter `name`, whose own bounds truncate it further."""
    family = _FAMILIES[prior.family]
    try:
        with np.errstate(all="ignore"):
            shape = _shape(name, prior)
            whole = family.distribution(*shape)
            median = float(whole.median())
            log_constant = float(whole.logpdf(median)) - family.log_kernel(median, *shape)
    except (ArithmeticError, ValueError):
        log_constant = math.nan
    if not math.isfinite(log_constant):
        raise InputError(f"estimation.priors.{name} is too tight or too wide to compute with; moderate it.")
    low, high = max(lower, prior.support[0]), min(upper, prior.support[1])
    mass = float(whole.cdf(high) - whole.cdf(low))
    if not mass > _SMALLEST_MASS:
        raise InputError(
            f"estimation.priors.{name} puts no weight on the values that `{name}` may take "
            f"(above {low:g} and below {high:g}); move the prior or its limits."
        )
    return Density(prior.family, shape, low, high, log_constant - math.log(mass))


def _shape(name: str, prior: Prior) -> Shape:
    family = _FAMILIES[prior.family]
    if prior.mean is not None and prior.sd is not None:
        return family.from_moments(prior.mean, prior.sd)
    if prior.mode is None or prior.interval is None:
        low, high = prior.support
        return family.from_moments((low + high) / 2, (high - low) / math.sqrt(12))

    low, high = prior.interval
    stated = np.array([prior.mode, low, high])

    def described(shape: Any) -> np.ndarray:
        return np.array([family.mode(*shape), *family.distribution(*shape).ppf([0.025, 0.975])])

    if prior.family == "normal":
        shape = float(stated.mean()), (high - low) / (2 * float(special.ndtri(0.975)))
    else:
        guess = np.log(family.from_moments(float(stated.mean()), (high - low) / 4))
        fit = optimize.least_squares(lambda logs: (described(np.exp(logs)) - stated) / (high - low), guess)
        shape = math.exp(fit.x[0]), math.exp(fit.x[1])
    nearest = described(shape)
    if not np.abs(nearest - stated).max() <= _LARGEST_MISS * (high - low):
        raise InputError(
            f"estimation.priors.{name}: no {prior.family} distribution has mode {prior.mode:g} and 95% "
            f"interval [{low:g}, {high:g}]. The nearest has {nearest[0]:.3g} and "
            f"[{nearest[1]:.3g}, {nearest[2]:.3g}]; change the numbers or the family."
        )
    return shape
