"""Finding the steady state in general equilibrium.

The bond price, tightness and the tax take Broyden steps. The worker surplus of each type, on which
wages barely depend, is iterated alongside them.
"""

from typing import NamedTuple

import numpy as np

from hankui.errors import NoSolutionError
from hankui.models.hank.economy import firms, government
from hankui.models.hank.economy.aggregates import mean_of_hires, worker_surplus
from hankui.models.hank.economy.parameters import Economy
from hankui.models.hank.household.cross_section import CrossSection
from hankui.models.hank.settings import Parameters
from hankui.models.hank.steady.households import WHY_NO_SEARCH
from hankui.models.hank.steady.state import (
    CONDITIONS,
    PRICES,
    SteadyState,
    check_separations,
    steady_state_at,
)
from hankui.progress import Progress, silent

_TOLERANCE = 3e-12
_ROUNDING = 1e-9  # below this, a step that gains nothing has met rounding error
_BARGAINING_WEIGHT = 0.01  # of the bargain's residual against the markets'
_MAX_STEPS = 100
_MOST_IDLE_STEPS = 12
_MAX_MOVE = np.array([1.0, 1.0, 0.2, 0.2])
_MAX_SHARE_AT_TOP = 0.01
# The bond price's place, contacts a month and the relative tax. The second start makes work pay best.
_STARTS = ((-0.5, 0.5, 0.1), (-1.5, 0.8, 0.0))


class Solved(NamedTuple):
    """A steady state with the slopes of its conditions, which warm-start a nearby one."""

    state: SteadyState
    slopes: np.ndarray
    evaluations: int


def solve_steady(parameters: Parameters, progress: Progress = silent, near: Solved | None = None) -> Solved:
    search = _Search(Economy.constant(parameters), progress)
    check_separations(search.economy)
    if near is not None and near.state.unknowns.size == search.max_move.size:
        state = search.evaluate(near.state.unknowns, near.state.worker_surplus, near.state, 1e-3)
        return search.converge(state, near.slopes)
    failures = []
    for start in _STARTS:
        try:
            state = search.evaluate(*_first_guess(search.economy, *start), None, 1)
            state = search.evaluate(state.unknowns, _SurplusUpdate(search.economy)(state), state, 1e-3)
            slopes = search.slopes_at(state)
        except NoSolutionError as failure:
            failures.append(failure)
        else:
            return search.converge(state, slopes)
    raise failures[0]


def _first_guess(
    economy: Economy, place: float, contacts: float, tax: float
) -> tuple[np.ndarray, np.ndarray]:
    """The unknowns, and the worker surplus at which firms would then break even."""
    elasticity, efficiency = economy["labor.match_elasticity"], economy["labor.match_efficiency"]
    log_tightness = (np.log(contacts) - (1 - elasticity) * np.log(efficiency)) / elasticity
    share = np.minimum(_break_even_surplus(economy, log_tightness) / economy.productivity.mean(), 2)
    output = [np.log(economy.productivity.mean())] if government.has_flat_transfers(economy) else []
    return np.array([place, log_tightness[0], tax, *output]), share * economy.productivity


def _break_even_surplus(economy: Economy, log_tightness: np.ndarray) -> np.ndarray:
    return (
        economy.flexible_input_price
        * firms.cost_of_hire(economy, log_tightness)
        / firms.surplus_ratio(economy)
    )


class _Search:
    def __init__(self, economy: Economy, progress: Progress) -> None:
        self.economy, self._progress, self._evaluations = economy, progress, 0
        self.max_move = _MAX_MOVE[: PRICES + government.has_flat_transfers(economy)]

    def evaluate(
        self, unknowns: np.ndarray, surplus: np.ndarray, last: SteadyState | None, distance: float
    ) -> SteadyState:
        """Households are solved only as tightly as the `distance` from equilibrium deserves."""
        self._evaluations += 1
        guess = last.households if last is not None and last.economy.states == self.economy.states else None
        with np.errstate(all="ignore"):
            return steady_state_at(
                self.economy, unknowns, surplus, guess, np.clip(distance * 1e-4, 1e-12, 1e-4)
            )

    def slopes_at(self, state: SteadyState) -> np.ndarray:
        steps = 0.02 * self.max_move
        moved = [
            self.evaluate(state.unknowns + step, state.worker_surplus, state, 1e-1) for step in np.diag(steps)
        ]
        return np.stack([other.residuals - state.residuals for other in moved], axis=1) / steps

    def converge(self, state: SteadyState, slopes: np.ndarray) -> Solved:
        reach, failure, distance, best, idle = 1.0, None, np.inf, np.inf, 0
        next_surplus = _SurplusUpdate(self.economy)
        for _ in range(_MAX_STEPS):
            previous, distance = (
                distance,
                max(np.abs(state.residuals).max(), _BARGAINING_WEIGHT * state.bargaining_residual),
            )
            self._progress("Steady state", np.clip(np.log(distance) / np.log(_TOLERANCE), 0, 1), 1)
            if distance <= _TOLERANCE or previous <= distance <= _ROUNDING:
                _check_grid_is_wide_enough(state)
                return Solved(state, slopes, self._evaluations)
            best, idle = (distance, 0) if distance < 0.9 * best else (best, idle + 1)
            if idle > _MOST_IDLE_STEPS or reach < 1e-3 or abs(state.unknowns[0]) > 15:
                break
            step = -np.linalg.lstsq(slopes, state.residuals)[0]
            step *= min(1, reach / max(np.abs(step / self.max_move).max(), 1e-300))
            try:
                trial = self.evaluate(state.unknowns + step, next_surplus(state, step), state, distance)
                if np.linalg.norm(trial.residuals) > 1.5 * np.linalg.norm(state.residuals) > 1e-4:
                    reach = np.abs(step / self.max_move).max() / 2
                    state = self.evaluate(state.unknowns, next_surplus(state), state, 1e-3)
                    slopes = self.slopes_at(state)
                    continue
            except NoSolutionError as error:
                reach, failure = reach / 4, error
                continue
            # What the surplus update alone explains says nothing about the slopes.
            if np.abs(state.residuals).max() > _BARGAINING_WEIGHT * state.bargaining_residual:
                surprise, direction = (
                    trial.residuals - state.residuals - slopes @ step,
                    step / self.max_move**2,
                )
                slopes = slopes + np.outer(surprise, direction) / (direction @ step)
            state, reach = trial, min(1, 2 * reach)
        raise _no_equilibrium(state, failure)


class _SurplusUpdate:
    """Moves each type's worker surplus to the one just found, or part of the way where that overshoots.

    It does where wages respond much to the surplus, as at low bargaining power, or the surplus to
    wages, as for types who earn next to nothing. Aitken's rule adjusts the share, once prices
    have had time to settle.
    """

    def __init__(self, economy: Economy) -> None:
        self._share = np.minimum(1, 1.25 * economy["wages.bargaining_power"])
        self._gap, self._calls = np.zeros(1), 0

    def __call__(self, state: SteadyState, step: np.ndarray | None = None) -> np.ndarray:
        """Near equilibrium, the surplus is rescaled so that free entry holds after `step`."""
        totals = state.households.totals
        found = worker_surplus(totals)
        if step is not None and np.abs(state.residuals).max() <= 0.1:
            tightness = state.prices.log_tightness + step[1]
            found = found * _break_even_surplus(state.economy, tightness) / mean_of_hires(totals, found)
        gap = found - state.worker_surplus
        remaining = np.divide(gap, self._gap, out=np.zeros_like(gap), where=self._gap != 0)
        slow = (np.abs(remaining) > 0.3) & (remaining < 1) & (self._calls > 8)
        self._share = np.clip(self._share / np.where(slow, 1 - remaining, 1), 0.05, 1)
        self._gap, self._calls = gap, self._calls + 1
        return state.worker_surplus + self._share * gap


def _check_grid_is_wide_enough(state: SteadyState) -> None:
    wealth = state.households.distribution.sum(axis=(0, 1, 2)) * np.abs(state.grid)
    if (share := wealth[-1] / wealth.sum()) > _MAX_SHARE_AT_TOP:
        raise NoSolutionError(
            f"Wealth piles up at grid.max_wealth ({state.grid[-1]:g}): {share:.1%} of it sits on the last"
            " point. Raise grid.max_wealth, or reduce the supply of assets."
        )


def _no_equilibrium(state: SteadyState, failure: NoSolutionError | None) -> NoSolutionError:
    _check_grid_is_wide_enough(state)
    residuals = np.append(state.residuals, _BARGAINING_WEIGHT * state.bargaining_residual)
    worst, conditions = int(np.abs(residuals).argmax()), (*CONDITIONS[: state.residuals.size], "wage bargain")
    supply = state.equity - state.economy["government.assets"][0]
    advice = [
        f"Households would hold {state.aggregates.savings[0]:.4g} against a supply of {supply:.4g}:"
        " change government.assets or preferences.discount_factor.",
        "Change labor.vacancy_cost or wages.bargaining_power.",
        "Reduce transfers, government.spending or the debt.",
        *["Reduce government.transfer or ui.supplement."] * (state.residuals.size - PRICES),
        "Raise wages.bargaining_power, or narrow the spread of productivity.",
    ][worst]
    finding = CrossSection(state.inputs, state.households.policies).finding[:, :, 1:].max(axis=3)
    if state.households.distribution[:, :, 1:][finding == 0].sum() > 1e-3:
        advice += f" {WHY_NO_SEARCH}"
    elif failure is not None:
        advice += f" Further on: {failure}"
    return NoSolutionError(
        f"No steady state was found: the {conditions[worst]} condition is off by {residuals[worst]:.2g}"
        f" at a real rate of {1200 * state.rate:.3g}%. {advice}"
    )
