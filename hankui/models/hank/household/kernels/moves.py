"""Where the end of a month takes a worker: to another productivity, out of her job, or on in her spell."""

import numpy as np

from hankui.models.hank.economy.states import EMPLOYED, FIRST_INELIGIBLE
from hankui.models.hank.household.kernels.arrays import Inputs
from hankui.numerics.compile import step
from hankui.numerics.lanes import Block, Lanes, spread


@step
def expected_next(inputs: Inputs, t: int, b: int, p: int, state: int, later: np.ndarray, z: Block) -> Lanes:
    """What a worker who saves `z` expects of `later` [p, l, z], a function of next month's starting state."""
    out_of_work = inputs.spell_mobility[t, p]
    jobless = mixed(out_of_work, later, inputs.successor[t, state], z)
    if state != EMPLOYED:
        return jobless
    separation, take_up = inputs.separation[t, b, p], inputs.take_up[t]
    lost = take_up * jobless + (1.0 - take_up) * mixed(out_of_work, later, FIRST_INELIGIBLE, z)
    return separation * lost + (1.0 - separation) * mixed(inputs.mobility[t, p], later, EMPLOYED, z)


@step
def mixed(chances: np.ndarray, table: np.ndarray, state: int, z: Block) -> Lanes:
    """The sum of `table` [p, l, z] over productivity, weighted by `chances` [p]."""
    weighted = spread(0.0)
    for p in range(chances.size):
        if chances[p] != 0.0:  # in the paper, productivity is frozen out of work
            weighted += chances[p] * table[p, state, z]
    return weighted
