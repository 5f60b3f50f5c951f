"""Moves in the productivity of those out of work, where `income.mobility_out_of_work` allows them."""

import numpy as np

from hankui.models.hank.economy.states import FIRST_INELIGIBLE
from hankui.numerics.compile import step


@step
def drift(chain: np.ndarray, live: int, table: np.ndarray, spare: np.ndarray) -> None:
    """Multiply the unemployed's part of `table` [p, l, z] by `chain` [p, p'], in place; `spare` is [p, z].

    That takes an expectation. With the transpose of the chain it moves a distribution forward.
    """
    if chain[0, 0] == 1.0:  # productivity is frozen, as in the paper
        return
    levels, points = spare.shape
    for state in range(FIRST_INELIGIBLE, live):
        spare.fill(0.0)
        for p in range(levels):
            for other in range(levels):
                chance, source, target = chain[p, other], table[other, state], spare[p]
                for z in range(points):
                    target[z] += chance * source[z]
        for p in range(levels):
            source, target = spare[p], table[p, state]
            for z in range(points):
                target[z] = source[z]
