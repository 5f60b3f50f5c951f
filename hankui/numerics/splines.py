"""Quintic splines on evenly spaced nodes, continued as straight lines beyond the ends.

A position is counted in nodes from the first. A spline is held as its B-spline coefficients: one a node,
and two more past each end. The kernels take complex numbers, so that a complex step can pass through them.
"""

import numpy as np
from scipy import sparse

from hankui.numerics.compile import ordered_kernel

SUPPORT = 6  # coefficients that bear on one interval
OVERHANG = 2  # coefficients past each end

# The six B-splines over one interval [power, B-spline], highest power first.
_PIECES = (
    np.array(
        [
            [-1, 5, -10, 10, -5, 1],
            [5, -20, 30, -20, 5, 0],
            [-10, 20, 0, -20, 10, 0],
            [10, 20, -60, 20, 10, 0],
            [-5, -50, 0, 50, 5, 0],
            [1, 26, 66, 26, 1, 0],
        ]
    )
    / 120
)


def extension(nodes: int) -> sparse.csr_array:
    """The matrix from one coefficient a node to all of them: those past each end continue a parabola."""
    before = sparse.csr_array(np.pad([[6.0, -8, 3], [3, -3, 1]], ((0, 0), (0, nodes - 3))))
    return sparse.vstack([before, sparse.eye_array(nodes), before[::-1, ::-1]], format="csr")


def intervals(positions: np.ndarray, nodes: int) -> np.ndarray:
    """The interval that each position is read from, which is also its first coefficient."""
    return np.clip(np.floor(positions), 0, nodes - 2).astype(np.int64)


def evaluation_matrix(positions: np.ndarray, nodes: int) -> sparse.csr_array:
    """The matrix from all the coefficients to the spline's values at `positions`."""
    first = intervals(positions, nodes)
    within = np.clip(positions - first, 0, 1)
    powers = np.vander(within, SUPPORT)
    slopes = (powers[:, 1:] * np.arange(SUPPORT - 1, 0, -1)) @ _PIECES[:-1]
    weights = powers @ _PIECES + (positions - first - within)[:, None] * slopes
    columns = first[:, None] + np.arange(SUPPORT)
    return sparse.csr_array(
        (weights.ravel(), columns.ravel(), np.arange(0, weights.size + 1, SUPPORT)),
        shape=(positions.size, nodes + 2 * OVERHANG),
    )


def fit(values: np.ndarray) -> np.ndarray:
    """The coefficients, one a node, of the splines through `values` [spline, node]."""
    nodes = values.shape[-1]
    at_nodes = evaluation_matrix(np.arange(float(nodes)), nodes) @ extension(nodes)
    return np.linalg.solve(at_nodes.toarray(), values.T).T


@ordered_kernel
def value_and_slope(coefficients: np.ndarray, position: complex) -> tuple[complex, complex]:
    """One spline at one position, from all its coefficients."""
    last = coefficients.size - 2 * OVERHANG - 1
    if 0 < position.real < last:
        first = int(position.real)
        within = position - first
    elif position.real >= last:
        first, within = last - 1, 1 + 0j
    else:  # NaN too, which then gives NaN
        first, within = 0, 0j
    value = slope = 0j
    for power in range(SUPPORT):
        real = imaginary = 0.0
        for piece in range(SUPPORT):
            real += _PIECES[power, piece] * coefficients[first + piece].real
            imaginary += _PIECES[power, piece] * coefficients[first + piece].imag
        slope = slope * within + value
        value = value * within + complex(real, imaginary)
    return value + slope * (position - first - within), slope
