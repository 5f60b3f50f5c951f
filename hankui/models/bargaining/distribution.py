"""The stationary distribution of wealth and employment.

A month's saving is far smaller than a grid step, so a lottery between neighbouring points would add more
variance to wealth than unemployment does. Instead the mass at each point is the weight for which every
spline has the same mean in this period and the next. Smooth moments are then right to high order.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from hankui.models.bargaining.household import WealthGrid
from hankui.numerics import splines


def stationary_mass(
    grid: WealthGrid, destinations: np.ndarray, separation: float, job_finding: float
) -> np.ndarray:
    """The mass [employed or unemployed, wealth], given where each of those points moves its wealth."""
    extension = splines.extension(grid.size)
    stay, employed, unemployed = (
        splines.evaluation_matrix(np.clip(grid.position(wealth), 0, grid.size - 1), grid.size) @ extension
        for wealth in (grid.wealth, *destinations)
    )
    balance = sparse.block_array(
        [
            [(1 - separation) * employed - stay, separation * employed],
            [job_finding * unemployed, (1 - job_finding) * unemployed - stay],
        ]
    ).T.tocsr()
    # The balances sum to zero, so one of them gives way to the total mass.
    kept = np.arange(2 * grid.size) != grid.size // 2
    system = sparse.vstack([balance[kept], np.ones((1, 2 * grid.size))], format="csr")
    total = np.zeros(2 * grid.size)
    total[-1] = 1
    return spsolve(system, total).reshape(2, -1)
