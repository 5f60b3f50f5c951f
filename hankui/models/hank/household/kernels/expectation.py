"""Expectations under given choices: the transpose of the forward step."""

import numpy as np

from hankui.models.hank.economy.states import EMPLOYED, FIRST_INELIGIBLE
from hankui.models.hank.household.kernels.arrays import Inputs, Policy
from hankui.models.hank.household.kernels.drift import drift
from hankui.numerics.compile import kernel


def expect(
    inputs: Inputs, patience: int, months: np.ndarray, later: np.ndarray, policy: Policy
) -> np.ndarray:
    """What households expect of `later` [p, l, z], taken back through `months`."""
    buffers = (later.copy(), later.copy())
    by_level = np.empty((len(later), later.shape[-1]))
    _expect(inputs, patience, months, buffers, policy, by_level, np.empty(policy.weight.shape[-1]))
    return buffers[months.size % 2]


@kernel
def _expect(
    inputs: Inputs,
    b: int,
    months: np.ndarray,
    buffers: tuple[np.ndarray, np.ndarray],
    policy: Policy,
    by_level: np.ndarray,
    working: np.ndarray,
) -> None:
    later, now = buffers
    continuation, points = by_level[0], by_level.shape[1]
    for t in months:
        drift(inputs.spell_mobility[t], inputs.live[t + 1], later, by_level)
        for p in range(later.shape[0]):
            separation, take_up = inputs.separation[t, b, p], inputs.take_up[t]
            eligible, ineligible = later[p, inputs.successor[t, EMPLOYED]], later[p, FIRST_INELIGIBLE]
            for z in range(points):
                continuation[z] = separation * (take_up * eligible[z] + (1.0 - take_up) * ineligible[z])
                for moved in range(later.shape[0]):
                    continuation[z] += (
                        (1.0 - separation) * inputs.mobility[t, p, moved] * later[moved, EMPLOYED, z]
                    )

            for state in range(inputs.live[t]):
                row, out = inputs.first_row[t] + state, now[p, state]
                below = continuation if state == EMPLOYED else later[p, inputs.successor[t, state]]
                above = below[1:]
                out.fill(0.0)
                for k in range(inputs.draw_probability.size):
                    chance, first = inputs.draw_probability[k], k * points
                    lower, weight = policy.lower[p, row, first:], policy.weight[p, row, first:]
                    finding, hired = policy.finding[p, row, first:], working[first:]
                    for z in range(points):
                        outcome = below[lower[z]] + weight[z] * (above[lower[z]] - below[lower[z]])
                        if state == EMPLOYED:
                            hired[z] = outcome
                        out[z] += chance * (outcome + finding[z] * (hired[z] - outcome))
        now, later = later, now
