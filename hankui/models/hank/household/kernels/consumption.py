"""Consumption and saving, by the endogenous grid method: equation (2) of docs/model.md."""

from typing import Any, NamedTuple

import numpy as np

from hankui.numerics.compile import step
from hankui.numerics.vectormath import exp_into, log_into

VALUE, MARGINAL = 0, 1
# numba checks signed indices for wrapping around, which the interpolation cannot afford.
_ONE = np.uint64(1)


class Knots(NamedTuple):
    """The endogenous grid: one knot for each level of savings. All transitory draws share it."""

    cash: np.ndarray
    consumption: np.ndarray
    value: np.ndarray
    marginal: np.ndarray
    log_marginal: np.ndarray
    density: np.ndarray  # one over the cash from this knot to the next


@step
def consume(
    preferences: tuple[float, float],
    budget: tuple[float, np.ndarray, np.ndarray],
    income: np.ndarray,
    later: tuple[np.ndarray, np.ndarray],
    knots: Knots,
    savings: tuple[np.ndarray, np.ndarray],
    outcome: np.ndarray,
    spare: np.ndarray,
) -> None:
    """Fill in `savings` and `outcome` [value or marginal, k and z], given next month's values `later`."""
    _invert_euler(preferences, budget, later, knots)
    wealth, consumption = budget[1], spare[0]
    points = wealth.size
    for k in range(income.size):
        first = k * points
        choice = (consumption[first:], outcome[VALUE, first:], savings[0][first:], savings[1][first:])
        far = _choose_near(wealth, income[k], knots, choice)
        for start, stop in ((0, far + 1), (points - 1, points)):
            _choose_anywhere(start, stop, preferences, budget, income[k], later[VALUE], knots, choice)

    marginal, risk_aversion = outcome[MARGINAL], preferences[1]
    if risk_aversion == 1.0:
        for i in range(marginal.size):
            marginal[i] = 1.0 / consumption[i]
    else:
        log_into(spare[1], consumption)
        exp_into(marginal, spare[1], -risk_aversion)


@step
def _invert_euler(
    preferences: tuple[float, float],
    budget: tuple[float, np.ndarray, np.ndarray],
    later: tuple[np.ndarray, np.ndarray],
    knots: Knots,
) -> None:
    """The Euler equation gives consumption, and so cash and value, for each level of savings."""
    discount, risk_aversion = preferences
    bond_price, _, next_wealth = budget
    later_value, later_marginal = later
    cash, consumption, value, marginal, log_marginal, density = knots
    for z in range(cash.size):
        marginal[z] = discount / bond_price * later_marginal[z]
    log_into(log_marginal, marginal)
    if risk_aversion == 1.0:
        for z in range(cash.size):
            consumption[z] = 1.0 / marginal[z]
            value[z] = discount * later_value[z] - log_marginal[z]
    else:
        exp_into(consumption, log_marginal, -1.0 / risk_aversion)
        for z in range(cash.size):
            value[z] = discount * later_value[z] + (consumption[z] * marginal[z] - 1.0) / (
                1.0 - risk_aversion
            )
    for z in range(cash.size):
        cash[z] = consumption[z] + bond_price * next_wealth[z]
    next_cash = cash[1:]
    for z in range(next_cash.size):
        density[z] = 1.0 / (next_cash[z] - cash[z])


@step
def _choose_near(wealth: np.ndarray, income: float, knots: Knots, choice: tuple[np.ndarray, ...]) -> int:
    """Interpolate as if all saved within one point of their wealth, as most do; return the last who does not.

    That needs no search, so it compiles to packed instructions. The first and last points are left out.
    """
    consumption, value, lower, weight = choice
    cash, spent, worth, _, _, density = knots
    far = np.uint64(0)
    for z in range(_ONE, np.uint64(wealth.size - 1)):
        below, above = z - _ONE, z + _ONE
        excess = wealth[z] + income - cash[z]
        rising = excess > 0.0
        share = _pick(rising, density[z], -density[below]) * excess
        consumption[z] = spent[z] + share * (_pick(rising, spent[above], spent[below]) - spent[z])
        value[z] = worth[z] + share * (_pick(rising, worth[above], worth[below]) - worth[z])
        lower[z], weight[z] = _pick(rising, z, below), _pick(rising, share, 1.0 - share)
        far = max(far, _pick(0.0 <= share <= 1.0, np.uint64(0), z))
    return int(far)


@step
def _pick(condition: bool, first: Any, second: Any) -> Any:
    """Both are read before the choice, so that no branch is needed."""
    return first if condition else second


@step
def _choose_anywhere(
    start: int,
    stop: int,
    preferences: tuple[float, float],
    budget: tuple[float, np.ndarray, np.ndarray],
    income: float,
    later_value: np.ndarray,
    knots: Knots,
    choice: tuple[np.ndarray, ...],
) -> None:
    discount, risk_aversion = preferences
    bond_price, wealth, next_wealth = budget
    consumption, value, lower, weight = choice
    top = np.uint64(wealth.size - 1)
    j = min(np.uint64(start), top - _ONE)
    for z in range(np.uint64(start), np.uint64(stop)):
        cash = wealth[z] + income
        if knots.cash[0] < cash < knots.cash[top]:
            while cash > knots.cash[j + _ONE]:
                j += _ONE
            while cash < knots.cash[j]:
                j -= _ONE
            share = (cash - knots.cash[j]) * knots.density[j]
            consumption[z] = knots.consumption[j] + share * (
                knots.consumption[j + _ONE] - knots.consumption[j]
            )
            value[z] = knots.value[j] + share * (knots.value[j + _ONE] - knots.value[j])
            lower[z], weight[z] = j, share
        else:  # savings sit at the borrowing limit or at the top of the grid
            at_top = cash > knots.cash[0]
            end = top if at_top else np.uint64(0)
            consumption[z] = cash - bond_price * next_wealth[end]
            value[z] = _utility(consumption[z], risk_aversion) + discount * later_value[end]
            lower[z], weight[z] = (top - _ONE if at_top else end), at_top


@step
def _utility(consumption: float, risk_aversion: float) -> float:
    if risk_aversion == 1.0:
        return np.log(consumption)
    return (consumption ** (1.0 - risk_aversion) - 1.0) / (1.0 - risk_aversion)
