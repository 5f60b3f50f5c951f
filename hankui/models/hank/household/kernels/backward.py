"""Households' choices, one month at a time from the last: equations (1) to (3) of docs/model.md."""

from typing import NamedTuple

import numpy as np

from hankui.models.hank.economy.states import EMPLOYED, FIRST_INELIGIBLE
from hankui.models.hank.household.kernels.arrays import Inputs, Policy
from hankui.models.hank.household.kernels.consumption import MARGINAL, VALUE, Knots, consume
from hankui.models.hank.household.kernels.drift import drift
from hankui.numerics.compile import kernel, step
from hankui.numerics.vectormath import exp_into, log_into


class _Scratch(NamedTuple):
    values: np.ndarray  # [value or marginal, p, l, z] the month being computed
    continuation: np.ndarray  # [value or marginal, z] of the employed
    knots: Knots
    employed: np.ndarray  # [value or marginal, k and z] after search
    unemployed: np.ndarray
    spare: np.ndarray  # [2, k and z]
    income: np.ndarray  # [k]
    by_level: np.ndarray  # [p, z]


def step_back(inputs: Inputs, patience: int, months: np.ndarray, values: np.ndarray, policy: Policy) -> None:
    """Take `values` [value or marginal, p, l, z] back through `months`, in place, and fill in `policy`."""
    draws, points = inputs.draw_probability.size, values.shape[-1]
    employed, unemployed, spare = np.empty((3, 2, draws * points))
    scratch = _Scratch(
        values.copy(),
        np.empty((2, points)),
        Knots(*np.zeros((len(Knots._fields), points))),
        employed,
        unemployed,
        spare,
        np.empty(draws),
        np.empty((values.shape[1], points)),
    )
    _step_back(inputs, patience, months, values, policy, scratch)
    if months.size % 2:
        values[...] = scratch.values


@kernel
def _step_back(
    inputs: Inputs, b: int, months: np.ndarray, later: np.ndarray, policy: Policy, scratch: _Scratch
) -> None:
    now, income, continuation = scratch.values, scratch.income, scratch.continuation
    for t in months:
        for kind in range(2):
            drift(inputs.spell_mobility[t], inputs.live[t + 1], later[kind], scratch.by_level)
        for p in range(later.shape[1]):
            for state in range(inputs.live[t]):
                row = inputs.first_row[t] + state
                if state == EMPLOYED:
                    _continue_employed(inputs, t, b, p, later, continuation)
                    value, marginal = continuation[VALUE], continuation[MARGINAL]
                    outcome = scratch.employed
                    for k in range(income.size):
                        income[k] = inputs.pay[t, b, p, k]
                else:
                    successor = inputs.successor[t, state]
                    value, marginal = later[VALUE, p, successor], later[MARGINAL, p, successor]
                    outcome = scratch.unemployed
                    for k in range(income.size):
                        top_up = inputs.coverage[t, state] * inputs.top_up[t, b, p, k]
                        income[k] = inputs.support[t, b, p, k] + top_up

                preferences = (inputs.discount[t, b], inputs.risk_aversion[t])
                budget = (inputs.bond_price[t], inputs.grid[t], inputs.grid[t + 1])
                savings = (policy.lower[p, row], policy.weight[p, row])
                consume(
                    preferences,
                    budget,
                    income,
                    (value, marginal),
                    scratch.knots,
                    savings,
                    outcome,
                    scratch.spare,
                )

                gain = policy.gain[p, row]
                if state == EMPLOYED:
                    for i in range(gain.size):
                        gain[i] = outcome[MARGINAL, i]
                else:
                    _search(
                        inputs.contact[t, state],
                        inputs.search_curvature[t],
                        scratch,
                        policy.finding[p, row],
                        gain,
                    )
                for kind in range(2):
                    _average_draws(inputs.draw_probability, outcome[kind], now[kind, p, state])
        now, later = later, now


@step
def _continue_employed(inputs: Inputs, t: int, b: int, p: int, later: np.ndarray, out: np.ndarray) -> None:
    """What a worker expects next month: her job with new productivity, or its loss with or without UI."""
    separation, take_up = inputs.separation[t, b, p], inputs.take_up[t]
    for kind in range(2):
        expected = out[kind]
        eligible = later[kind, p, inputs.successor[t, EMPLOYED]]
        ineligible = later[kind, p, FIRST_INELIGIBLE]
        for z in range(expected.size):
            expected[z] = separation * (take_up * eligible[z] + (1.0 - take_up) * ineligible[z])
        for moved in range(later.shape[1]):
            chance, employed = (1.0 - separation) * inputs.mobility[t, p, moved], later[kind, moved, EMPLOYED]
            for z in range(expected.size):
                expected[z] += chance * employed[z]


@step
def _search(
    contact: float, curvature: float, scratch: _Scratch, finding: np.ndarray, gain: np.ndarray
) -> None:
    """Choose search effort, and turn the unemployed's values after search into those before it."""
    employed, value = scratch.employed[VALUE], scratch.unemployed[VALUE]
    effort, log_return = scratch.spare[0], scratch.spare[1]
    cost_share = 1.0 / (1.0 + curvature)
    for i in range(gain.size):
        difference = employed[i] - value[i]
        gain[i] = difference
        effort[i] = contact * cost_share * difference
    log_into(log_return, effort)
    exp_into(effort, log_return, 1.0 / curvature)

    cost_of_certainty = contact ** -(1.0 + curvature)
    # An infinitely curved cost holds effort at one, whatever a job is worth.
    least_gain = 0.0 if curvature < np.inf else -np.inf
    for i in range(gain.size):
        chance = contact * effort[i]
        chance = chance if gain[i] > least_gain else 0.0
        # At an interior choice the first-order condition gives the cost without another power.
        cost = chance * gain[i] * cost_share if chance < 1.0 else cost_of_certainty
        chance = chance if chance < 1.0 else 1.0
        finding[i] = chance
        value[i] += chance * gain[i] - cost
    employed, marginal = scratch.employed[MARGINAL], scratch.unemployed[MARGINAL]
    for i in range(gain.size):
        marginal[i] += finding[i] * (employed[i] - marginal[i])


@step
def _average_draws(probability: np.ndarray, by_draw: np.ndarray, out: np.ndarray) -> None:
    chance = probability[0]
    for z in range(out.size):
        out[z] = chance * by_draw[z]
    for k in range(1, probability.size):
        chance, drawn = probability[k], by_draw[k * out.size :]
        for z in range(out.size):
            out[z] += chance * drawn[z]
