r"""A structural VAR, identified by long-run and recursive restrictions, with bootstrap errors.

    A₀ yₜ = c + A₁ yₜ₋₁ + … + Aₚ yₜ₋ₚ + eₜ

The equations are estimated in order by instrumental variables (Shapiro and Watson, 1988). The
instruments are the constant, the lags and the residuals of the earlier equations.

- The first `long_run` variables are growth rates, and no later shock moves their level in the long
  run. So in their equations the later variables enter only as differences.
- The other equations are recursive: each has the current values of the variables before it.
- The last `sluggish` variables are absent, in the current period, from the long-run equations too.
  Their shocks then move nothing before them on impact, as is assumed of monetary policy.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from hankui.errors import InputError, NoSolutionError
from hankui.progress import Progress, silent

_BATCH = 100
_MOST_DRAWS_PER_SAMPLE = 20


@dataclass(frozen=True)
class Identification:
    lags: int
    long_run: int = 0
    sluggish: int = 0


@dataclass(frozen=True)
class StructuralVar:
    """yₜ = constant + Σⱼ slopes[j] yₜ₋₁₋ⱼ + impact shocksₜ, where the shocks have unit variance."""

    constant: np.ndarray
    slopes: np.ndarray
    impact: np.ndarray
    shocks: np.ndarray

    @property
    def largest_root(self) -> float:
        lags, count, _ = self.slopes.shape
        companion = np.eye(lags * count, k=-count)
        companion[:count] = np.hstack(list(self.slopes))
        return float(np.abs(np.linalg.eigvals(companion)).max())

    def responses(self, horizon: int) -> np.ndarray:
        """The responses to one standard deviation of each shock, as [shock, period, variable]."""
        lags, count, _ = self.slopes.shape
        impulses = np.zeros((count, horizon, count))
        impulses[:, 0] = self.impact.T
        return self._propagate(np.zeros((lags, count)), impulses)[:, lags:]

    def simulate(self, start: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        """Samples that open with the rows of `start`, from shocks given as [sample, period, shock]."""
        return self._propagate(start, self.constant + shocks @ self.impact.T)

    def _propagate(self, start: np.ndarray, impulses: np.ndarray) -> np.ndarray:
        paths = np.concatenate([np.broadcast_to(start, (len(impulses), *start.shape)), impulses], axis=1)
        for period in range(len(start), paths.shape[1]):
            for lag, slope in enumerate(self.slopes, start=1):
                paths[:, period] += paths[:, period - lag] @ slope.T
        return paths


class Bootstrap(NamedTuple):
    errors: np.ndarray
    redrawn: int


def fit_var(data: np.ndarray, identification: Identification) -> StructuralVar:
    """Estimate the VAR on data given as [period, variable]."""
    lags, count = identification.lags, data.shape[1]
    needed = (lags + 1) * (count + 1) + 1
    if len(data) < needed:
        raise InputError(
            f"A VAR with {count} variables and {lags} lags needs at least {needed} periods, and the data "
            f"have {len(data)}. Give a longer sample or fewer lags."
        )
    columns = _columns(data, lags)
    if np.linalg.matrix_rank(columns / np.maximum(np.abs(columns).max(axis=0), 1e-300)) < columns.shape[1]:
        raise InputError(
            "The VAR's series are collinear: one is constant, or a combination of the others and their lags. "
            "Check the data for a repeated column."
        )
    return _fit(columns, count, identification)


def bootstrap_errors(
    data: np.ndarray,
    identification: Identification,
    statistic: Callable[[StructuralVar], np.ndarray],
    samples: int,
    seed: int,
    progress: Progress = silent,
) -> Bootstrap:
    """The standard deviation of a statistic over VARs fitted to samples built from redrawn residuals.

    A sample whose VAR is explosive is drawn again.
    """
    fitted = fit_var(data, identification)
    lags, count = identification.lags, data.shape[1]
    generator = np.random.default_rng(seed)
    kept: list[np.ndarray] = []
    drawn = 0
    while len(kept) < samples:
        if drawn >= _MOST_DRAWS_PER_SAMPLE * samples:
            raise NoSolutionError(
                f"Only {len(kept)} of {drawn} bootstrap samples gave a stable VAR (the largest root on the "
                f"data is {fitted.largest_root:.4f}). Check that the series are stationary."
            )
        size = min(_BATCH, samples - len(kept))
        shocks = generator.choice(fitted.shocks, (size, len(fitted.shocks)))
        for sample in fitted.simulate(data[:lags], shocks):
            refitted = _fit(_columns(sample, lags), count, identification)
            if refitted.largest_root < 1:
                kept.append(statistic(refitted))
        drawn += size
        progress("Bootstrapping the VAR", len(kept), samples)
    return Bootstrap(np.std(kept, axis=0, ddof=1), drawn - samples)


def _columns(data: np.ndarray, lags: int) -> np.ndarray:
    """The current values, each lag in turn, and the constant."""
    blocks = [data[lags - lag : len(data) - lag] for lag in range(lags + 1)]
    return np.hstack([*blocks, np.ones((len(data) - lags, 1))])


@cache
def _regressors(equation: int, count: int, identification: Identification) -> np.ndarray:
    """The equation's regressors, each as a column of weights on `_columns`."""
    lags = identification.lags
    unit = np.eye((lags + 1) * count + 1)
    dated = unit[:-1].reshape(lags + 1, count, -1)
    if equation >= identification.long_run:
        return np.vstack([dated[0, :equation], unit[count:]]).T
    later = slice(equation + 1, count)
    differences = dated[:-1, later] - dated[1:, later]
    current = differences[0, : count - identification.sluggish - equation - 1]
    own_and_earlier = dated[1:, : equation + 1]
    return np.vstack([dated[0, :equation], *own_and_earlier, current, *differences[1:], unit[-1]]).T


def _fit(columns: np.ndarray, count: int, identification: Identification) -> StructuralVar:
    # Every regressor, instrument and residual is a combination of the columns, and their triangular
    # factor has the same inner products in far fewer rows.
    compressed = np.asarray(np.linalg.qr(columns, mode="r"))
    instruments = np.linalg.qr(compressed[:, count:])[0]
    structure = np.eye(count, columns.shape[1])
    for equation, weights in enumerate(structure):
        regressors = _regressors(equation, count, identification)
        projected = instruments.T @ compressed
        weights -= regressors @ _least_squares(projected @ regressors, projected[:, equation])
        residual = compressed @ weights
        residual -= instruments @ (instruments.T @ residual)
        instruments = np.column_stack([instruments, residual / np.linalg.norm(residual)])

    residuals = columns @ structure.T
    scale = np.sqrt(np.mean(residuals**2, axis=0))
    # A long-run shock is signed by its effect on the level of its variable, whatever it does on impact.
    for equation in range(identification.long_run):
        scale[equation] *= np.sign(structure[equation, equation:-1:count].sum())
    inverse = np.linalg.inv(structure[:, :count])
    reduced = -inverse @ structure[:, count:]
    slopes = reduced[:, :-1].reshape(count, identification.lags, count).swapaxes(0, 1)
    return StructuralVar(reduced[:, -1], slopes, inverse * scale, residuals / scale)


def _least_squares(regressors: np.ndarray, outcome: np.ndarray) -> np.ndarray:
    if regressors.shape[0] == regressors.shape[1]:
        return np.linalg.solve(regressors, outcome)
    return np.linalg.lstsq(regressors, outcome)[0]
