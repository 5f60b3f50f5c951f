"""The distribution of households, one month at a time, and the sums over it."""

from typing import NamedTuple

import numpy as np

from hankui.models.hank.economy.aggregates import Totals
from hankui.models.hank.economy.states import EMPLOYED, FIRST_INELIGIBLE
from hankui.models.hank.household.kernels.arrays import Inputs, Policy
from hankui.models.hank.household.kernels.drift import drift
from hankui.numerics.compile import kernel, step


class _Scratch(NamedTuple):
    distribution: np.ndarray  # [p, l, z] the month being computed
    hired: np.ndarray  # [k, z]
    staying: np.ndarray  # [k, z] the mass in one labour state after search
    lottery: np.ndarray  # [z, 2] mass by lower grid point, and the part of it that goes one higher
    saved: np.ndarray  # [z]
    by_level: np.ndarray  # [p, z]


def step_forward(
    inputs: Inputs,
    patience: int,
    months: np.ndarray,
    distribution: np.ndarray,
    policy: Policy,
    totals: Totals,
) -> None:
    """Take `distribution` [p, l, z] through `months`, in place, and fill in `totals`."""
    points = distribution.shape[-1]
    hired, staying = np.empty((2, inputs.draw_probability.size, points))
    lottery, saved, by_level = np.zeros((points, 2)), np.empty(points), np.empty((len(distribution), points))
    scratch = _Scratch(np.empty_like(distribution), hired, staying, lottery, saved, by_level)
    _step_forward(inputs, patience, months, distribution, policy, totals, scratch)
    if months.size % 2:
        distribution[...] = scratch.distribution


@kernel
def _step_forward(
    inputs: Inputs,
    b: int,
    months: np.ndarray,
    now: np.ndarray,
    policy: Policy,
    totals: Totals,
    scratch: _Scratch,
) -> None:
    later, saved = scratch.distribution, scratch.saved
    for t in months:
        later.fill(0.0)
        savings = 0.0
        for p in range(now.shape[0]):
            scratch.hired.fill(0.0)
            totals.hire_gain[t, b, p].fill(0.0)
            # The employed come last, once all hires have joined them. The rest go upward, since the
            # processor reads ahead that way.
            for turn in range(1, inputs.live[t] + 1):
                state = turn if turn < inputs.live[t] else EMPLOYED
                row = inputs.first_row[t] + state
                for k in range(inputs.draw_probability.size):
                    chance, staying, hired = inputs.draw_probability[k], scratch.staying[k], scratch.hired[k]
                    gain = policy.gain[p, row, k * saved.size :]
                    if state == EMPLOYED:
                        mass, hires, marginal = _join(chance, now[p, state], gain, hired, staying)
                        totals.hires[t, b, p, k], totals.hire_marginal[t, b, p, k] = hires, marginal
                    else:
                        finding = policy.finding[p, row, k * saved.size :]
                        mass, gained = _search(chance, now[p, state], finding, gain, hired, staying)
                        totals.hire_gain[t, b, p, k] += gained
                    totals.mass[t, b, p, k, state] = mass
                savings += _save(scratch, policy.lower[p, row], policy.weight[p, row], inputs.grid[t + 1])
                if state == EMPLOYED:
                    separation, take_up = inputs.separation[t, b, p], inputs.take_up[t]
                    _add(later[p, inputs.successor[t, state]], separation * take_up, saved)
                    _add(later[p, FIRST_INELIGIBLE], separation * (1.0 - take_up), saved)
                    for moved in range(now.shape[0]):
                        _add(later[moved, state], (1.0 - separation) * inputs.mobility[t, p, moved], saved)
                else:
                    _add(later[p, inputs.successor[t, state]], 1.0, saved)
        drift(inputs.spell_mobility[t].T, inputs.live[t + 1], later, scratch.by_level)
        totals.savings[t, b] = savings
        now, later = later, now


@step
def _search(
    chance: float,
    searchers: np.ndarray,
    finding: np.ndarray,
    gain: np.ndarray,
    hired: np.ndarray,
    staying: np.ndarray,
) -> tuple[float, float]:
    mass = gained = 0.0
    for z in range(staying.size):
        drawn = chance * searchers[z]
        hires = drawn * finding[z]
        gained += hires * gain[z]
        mass += drawn - hires
        hired[z] += hires
        staying[z] = drawn - hires
    return mass, gained


@step
def _join(
    chance: float, incumbents: np.ndarray, marginal: np.ndarray, hired: np.ndarray, working: np.ndarray
) -> tuple[float, float, float]:
    mass = hires = hire_marginal = 0.0
    for z in range(working.size):
        hires += hired[z]
        hire_marginal += hired[z] * marginal[z]
        working[z] = chance * incumbents[z] + hired[z]
        mass += working[z]
    return mass, hires, hire_marginal


@step
def _save(scratch: _Scratch, lower: np.ndarray, weight: np.ndarray, next_wealth: np.ndarray) -> float:
    """Spread `staying` over next month's grid, into `saved`; return its wealth."""
    lottery, saved = scratch.lottery, scratch.saved
    # Adding to both neighbours at once would make each point wait for the store of the one before.
    for k in range(scratch.staying.shape[0]):
        staying, below, share = scratch.staying[k], lower[k * saved.size :], weight[k * saved.size :]
        for z in range(saved.size):
            j, mass = below[z], staying[z]
            rising = mass * share[z]
            lottery[j, 0] += mass
            lottery[j, 1] += rising
    saved[0] = lottery[0, 0] - lottery[0, 1]
    above, rest = lottery[1:], saved[1:]
    for z in range(rest.size):
        rest[z] = (above[z, 0] - above[z, 1]) + lottery[z, 1]
    wealth = 0.0
    for z in range(saved.size):
        wealth += saved[z] * next_wealth[z]
        lottery[z, 0] = lottery[z, 1] = 0.0
    return wealth


@step
def _add(target: np.ndarray, share: float, source: np.ndarray) -> None:
    for z in range(source.size):
        target[z] += share * source[z]
