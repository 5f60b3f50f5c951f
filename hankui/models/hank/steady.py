"""The steady state in general equilibrium.

The unknowns are the bond price, tightness and the tax, which take Broyden steps, and the worker
surplus of each type, which wages barely depend on and so is iterated alongside them.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hankui.errors import NoSolutionError
from hankui.models.hank import firms, government
from hankui.models.hank.aggregates import Aggregates, aggregate, mean_of_hires, production, worker_surplus
from hankui.models.hank.economy import Economy
from hankui.models.hank.household import Offer, household_inputs
from hankui.models.hank.kernels.arrays import Inputs
from hankui.models.hank.settings import Parameters
from hankui.models.hank.stationary import Guess, Stationary, solve_stationary
from hankui.progress import Progress, silent

CONDITIONS = ("asset market", "free entry", "government budget")
_TOLERANCE = 3e-12
_ROUNDING = 1e-9  # below this, a step that gains nothing has met rounding error
_MAX_STEPS = 80
_MAX_MOVE = np.array([1.0, 1.0, 0.05])
_MAX_SHARE_AT_TOP = 0.01


@dataclass(frozen=True, eq=False)
class SteadyState:
    """Arrays keep a time axis of one month, so that the path's equations apply to them unchanged."""

    economy: Economy
    offer: Offer
    firm_surplus: np.ndarray
    worker_surplus: np.ndarray
    inputs: Inputs
    households: Stationary
    aggregates: Aggregates
    output: float
    equity: float
    unknowns: np.ndarray  # those of `_offer`
    residuals: np.ndarray  # of CONDITIONS

    @property
    def rate(self) -> float:
        return float(1 / self.offer.bond_price[0] - 1)

    @property
    def grid(self) -> np.ndarray:
        return self.inputs.grid[0]

    @property
    def bargaining_residual(self) -> float:
        return float(np.abs(worker_surplus(self.households.totals) / self.worker_surplus - 1).max())


def steady_state_at(
    economy: Economy,
    unknowns: np.ndarray,
    surplus: np.ndarray,
    guess: Guess | Stationary | None,
    tolerance: float = 1e-12,
) -> SteadyState:
    """The economy at trial prices and worker surplus, with its distance from equilibrium."""
    offer, firm_surplus = _offer(economy, unknowns, surplus)
    inputs = household_inputs(economy, offer, economy.savings_grid[0])
    households = solve_stationary(inputs, guess, tolerance)
    totals = aggregate(economy, households.totals, offer.wage, firm_surplus)
    hiring = firms.cost_of_hire(economy, offer.log_tightness)
    output, dividend = production(totals, hiring)
    equity, assets = dividend / (1 - offer.bond_price), economy["government.assets"]
    spending = totals.benefits + economy["government.spending"] * output
    scale = totals.product
    residuals = [
        # Wealth spans orders of magnitude as the rate nears the patient's; asinh keeps this near linear.
        np.arcsinh(totals.savings / scale) - np.arcsinh((equity - assets) / scale),
        np.log(
            firms.surplus_ratio(economy) * totals.worker_surplus / (economy.flexible_input_price * hiring)
        ),
        government.budget_surplus(totals.employment * offer.tax, spending, assets, assets, offer.bond_price)
        / scale,
    ]
    if not np.isfinite(residuals).all() or not (households.totals.hires > 0).all():
        raise NoSolutionError(
            "Some workers gain nothing from a job and never search, so there is no stationary distribution."
            " Lower income.support_without_ui, the UI benefit or the tax burden."
        )
    return SteadyState(
        economy, offer, firm_surplus, surplus, inputs, households, totals,
        float(output[0]), float(equity[0]), unknowns, np.concatenate(residuals),
    )  # fmt: skip


def _offer(economy: Economy, unknowns: np.ndarray, surplus: np.ndarray) -> tuple[Offer, np.ndarray]:
    """The first unknown is the logit of the bond price's place between the highest β and one.

    Savings explode at one end and equity at the other.
    """
    place, log_tightness, relative_tax = unknowns[:, None]
    highest = economy.discount.max()
    bond_price = highest + (1 - highest) / (1 + np.exp(-place))
    wage, firm_surplus = firms.steady_wages(economy, bond_price, surplus)
    return Offer(bond_price, log_tightness, relative_tax * economy.productivity.min(), wage), firm_surplus


def _generic_guess(economy: Economy) -> tuple[np.ndarray, np.ndarray]:
    """Half of contacts' worth of hires a month, and the surplus at which firms would then break even."""
    elasticity, efficiency = economy["labor.match_elasticity"], economy["labor.match_efficiency"]
    log_tightness = (np.log(0.5) - (1 - elasticity) * np.log(efficiency)) / elasticity
    cost = economy.flexible_input_price * firms.cost_of_hire(economy, log_tightness)
    share = np.minimum(cost / firms.surplus_ratio(economy) / economy.productivity.mean(), 2)
    return np.array([-0.5, log_tightness[0], 0.1]), share * economy.productivity


class Solved(NamedTuple):
    """A steady state with the slopes of its conditions, which warm-start a nearby one."""

    state: SteadyState
    slopes: np.ndarray
    evaluations: int


def solve_steady(parameters: Parameters, progress: Progress = silent, near: Solved | None = None) -> Solved:
    return solve_economy(Economy.constant(parameters), progress, near)


def solve_economy(economy: Economy, progress: Progress = silent, near: Solved | None = None) -> Solved:
    check_separations(economy)
    evaluations = 0

    def evaluate(
        unknowns: np.ndarray, surplus: np.ndarray, last: SteadyState | None, distance: float
    ) -> SteadyState:
        nonlocal evaluations
        evaluations += 1
        usable = last is not None and last.inputs.live[0] == economy.states.count
        guess = last.households if last is not None and usable else None
        with np.errstate(all="ignore"):
            return steady_state_at(economy, unknowns, surplus, guess, np.clip(distance * 1e-5, 1e-12, 1e-6))

    def differences(state: SteadyState) -> np.ndarray:
        base = evaluate(state.unknowns, state.worker_surplus, state, 1e-3)
        moved = [
            evaluate(base.unknowns + step, base.worker_surplus, base, 1e-3)
            for step in np.diag(_MAX_MOVE * 1e-2)
        ]
        return np.stack([other.residuals - base.residuals for other in moved], axis=1) / (_MAX_MOVE * 1e-2)

    if near is None:
        state = evaluate(*_generic_guess(economy), None, 1)
        state = evaluate(state.unknowns, _next_surplus(state), state, 1)
        slopes = differences(state)
    else:
        state, slopes = (
            evaluate(near.state.unknowns, near.state.worker_surplus, near.state, 1e-3),
            near.slopes,
        )

    reach, failure, distance = 1.0, None, np.inf
    for _ in range(_MAX_STEPS):
        previous, distance = distance, max(np.abs(state.residuals).max(), 0.01 * state.bargaining_residual)
        progress("Steady state", np.clip(np.log(distance) / np.log(_TOLERANCE), 0, 1), 1)
        if distance <= _TOLERANCE or previous <= distance <= _ROUNDING:
            _check_grid_is_wide_enough(state)
            return Solved(state, slopes, evaluations)
        step = -np.linalg.lstsq(slopes, state.residuals)[0]
        step *= min(1, reach / max(np.abs(step / _MAX_MOVE).max(), 1e-300))
        try:
            trial = evaluate(state.unknowns + step, _next_surplus(state, step), state, distance)
        except NoSolutionError as error:
            reach, failure = reach / 4, error
        else:
            surprise = trial.residuals - state.residuals - slopes @ step
            if np.linalg.norm(trial.residuals) > 1.5 * np.linalg.norm(state.residuals) > 1e-4:
                reach, slopes = reach / 2, differences(state)
                continue
            # What the surplus update alone explains says nothing about the slopes.
            if np.abs(state.residuals).max() > 0.01 * state.bargaining_residual:
                slopes = slopes + np.outer(surprise, step / _MAX_MOVE**2) / np.sum((step / _MAX_MOVE) ** 2)
            state, reach = trial, min(1, 2 * reach)
        if reach < 1e-3 or abs(state.unknowns[0]) > 15:
            break
    raise _no_equilibrium(state, failure)


def _next_surplus(state: SteadyState, step: np.ndarray | None = None) -> np.ndarray:
    """The worker surplus just found, rescaled so that free entry holds at the next tightness."""
    surplus = worker_surplus(state.households.totals)
    if step is None or np.abs(state.residuals).max() > 0.1:
        return surplus
    economy = state.economy
    cost = economy.flexible_input_price * firms.cost_of_hire(economy, state.offer.log_tightness + step[1])
    return surplus * cost / firms.surplus_ratio(economy) / mean_of_hires(state.households.totals, surplus)


def check_separations(economy: Economy) -> None:
    rates = economy.separation
    if not (rates.min() > 0 and rates.max() < 1):
        raise NoSolutionError(
            f"Separation rates by type run from {rates.min():.4g} to {rates.max():.4g}; outside 0 to 1 there is no"
            " stationary distribution. Move labor.separation_by_income and labor.separation_by_patience toward zero,"
            " or change labor.separation_rate."
        )


def _share_at_top(state: SteadyState) -> float:
    wealth = state.households.distribution.sum(axis=(0, 1, 2)) * np.abs(state.grid)
    return float(wealth[-1] / wealth.sum())


def _check_grid_is_wide_enough(state: SteadyState) -> None:
    if (share := _share_at_top(state)) > _MAX_SHARE_AT_TOP:
        raise NoSolutionError(
            f"Wealth piles up at grid.max_wealth ({state.grid[-1]:g}): {share:.1%} of it sits on the last point."
            " Raise grid.max_wealth, or reduce the supply of assets or the patience of the most patient."
        )


def _no_equilibrium(state: SteadyState, failure: NoSolutionError | None) -> NoSolutionError:
    _check_grid_is_wide_enough(state)
    worst = int(np.abs(state.residuals).argmax())
    supply = state.equity - state.economy["government.assets"][0]
    advice = [
        f"Households would hold {state.aggregates.savings[0]:.4g} against a supply of {supply:.4g}:"
        " change government.assets or preferences.discount_factor.",
        "Change labor.vacancy_cost or wages.bargaining_power.",
        "Reduce transfers, government.spending or the debt.",
    ][worst]
    return NoSolutionError(
        f"No steady state was found: the {CONDITIONS[worst]} condition is off by {state.residuals[worst]:.2g} at a real"
        f" rate of {1200 * state.rate:.3g}%. {advice}" + (f" Further on: {failure}" if failure else "")
    )
