"""Moving parameters until the steady state's moments hit their targets, by damped Gauss-Newton steps.

A derivative takes one household solve at fixed prices. The prices' own response follows from the
equilibrium conditions by the implicit function theorem, so no step re-solves them for each parameter.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pydantic import ValidationError

from hankui.errors import InputError, NoSolutionError
from hankui.models.hank.economy.parameters import Economy
from hankui.models.hank.settings import Parameters
from hankui.models.hank.settings.parameters import parameter_fields
from hankui.models.hank.steady.moments import Moments, moments
from hankui.models.hank.steady.solver import Solved, solve_steady
from hankui.models.hank.steady.state import SteadyState, steady_state_at

_STEP = 1e-5
_LONGEST_STEP = 0.7
_SMALLEST_SCALE = 1e-3


class Coordinate:
    """A parameter's place on a scale where one is a large move, and where no move leaves its range."""

    def __init__(self, key: str, start: float) -> None:
        bounds = {
            name: getattr(limit, name)
            for limit in parameter_fields()[key].metadata
            for name in ("gt", "ge", "lt", "le")
            if hasattr(limit, name)
        }
        self._low, self._high = (
            bounds.get("gt", bounds.get("ge", -np.inf)),
            bounds.get("lt", bounds.get("le", np.inf)),
        )
        self._in_logs = "gt" in bounds
        self._in_odds = self._in_logs and "lt" in bounds
        self._scale = max(abs(start), 0.005 if "spread" in key or "by_income" in key else 0.1)

    def moved(self, value: float, distance: float) -> float:
        if self._in_odds:
            odds = (value - self._low) / (self._high - value) * np.exp(distance)
            return float(self._low + (self._high - self._low) * odds / (1 + odds))
        value = (
            self._low + (value - self._low) * np.exp(distance)
            if self._in_logs
            else value + distance * self._scale
        )
        return float(np.clip(value, self._low, self._high))


class Point(NamedTuple):
    parameters: Parameters
    solved: Solved
    moments: Moments
    reach: float = _LONGEST_STEP  # how far the next step may move any parameter


@dataclass(frozen=True)
class Calibrator:
    targets: Mapping[str, float]
    weights: Mapping[str, float]
    coordinates: Mapping[str, Coordinate]

    @classmethod
    def of(
        cls,
        start: Parameters,
        targets: Mapping[str, float],
        weights: Mapping[str, float],
        free: Sequence[str],
    ) -> "Calibrator":
        return cls(targets, weights, {key: Coordinate(key, start.value_at(key)) for key in free})

    def misses(self, found: Moments) -> np.ndarray:
        """Each moment's distance from its target, relative to the target."""
        if undefined := [name for name in self.targets if found[name] is None]:
            raise InputError(
                f"`{undefined[0]}` is undefined in this calibration, as its group is empty. Drop that target."
            )
        targets = np.array(list(self.targets.values()))
        return (self.model_values(found) - targets) / np.maximum(np.abs(targets), _SMALLEST_SCALE)

    def model_values(self, found: Moments) -> np.ndarray:
        return np.array([found[name] for name in self.targets], dtype=float)

    def weighted(self, found: Moments) -> np.ndarray:
        return self.misses(found) * np.sqrt([self.weights.get(name, 1) for name in self.targets])

    def improve(self, point: Point) -> Point | None:
        """A point that fits better, or None when no step finds one."""
        slopes, misses = self._slopes(point), self.weighted(point.moments)
        reach = point.reach
        for _ in range(6):
            step = _damped_step(slopes, misses, reach)
            if np.linalg.norm(misses + slopes @ step) > (1 - 1e-5) * np.linalg.norm(misses):
                return None
            try:
                parameters = self._moved(point.parameters, dict(zip(self.coordinates, step, strict=True)))
                solved = solve_steady(parameters, near=point.solved)
                found = moments(solved.state)
                if np.linalg.norm(self.weighted(found)) < np.linalg.norm(misses):
                    return Point(parameters, solved, found, min(2 * reach, _LONGEST_STEP))
            except (NoSolutionError, InputError, ValidationError):
                pass  # no steady state lies there, so take a shorter step
            reach = np.abs(step).max() / 3
        return None

    def _moved(self, parameters: Parameters, distances: Mapping[str, float]) -> Parameters:
        return parameters.changed(
            {
                key: self.coordinates[key].moved(parameters.value_at(key), far)
                for key, far in distances.items()
            }
        )

    def _slopes(self, point: Point) -> np.ndarray:
        """[target, parameter] with prices kept in equilibrium."""
        state = point.solved.state

        def outcome(other: SteadyState) -> np.ndarray:
            return np.concatenate([other.residuals, self.weighted(moments(other))])

        def at(economy: Economy, unknowns: np.ndarray) -> np.ndarray:
            economy = economy.with_output(state.output)
            return outcome(steady_state_at(economy, unknowns, state.worker_surplus, state.households, 1e-10))

        def by_parameter(key: str) -> np.ndarray:
            # At the top of its range a parameter can only be lowered.
            step = _STEP if self._moved(point.parameters, {key: _STEP}) != point.parameters else -_STEP
            return (
                at(Economy.constant(self._moved(point.parameters, {key: step})), state.unknowns) - base
            ) / step

        base, prices = np.concatenate([state.residuals, self.weighted(point.moments)]), state.unknowns.size
        by_price = np.stack(
            [(at(state.economy, state.unknowns + step) - base) / _STEP for step in _STEP * np.eye(prices)],
            axis=1,
        )
        direct = np.stack([by_parameter(key) for key in self.coordinates], axis=1)
        return direct[prices:] - by_price[prices:] @ np.linalg.solve(by_price[:prices], direct[:prices])


def _damped_step(slopes: np.ndarray, misses: np.ndarray, reach: float) -> np.ndarray:
    """The Levenberg-Marquardt step with just enough damping to stay within `reach`."""
    left, singular, right = np.linalg.svd(slopes, full_matrices=False)
    damping = 1e-12
    while np.abs(step := -right.T @ (singular / (singular**2 + damping) * (left.T @ misses))).max() > reach:
        damping *= 1.5
    return step
