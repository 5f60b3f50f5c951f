"""Markov chains whose moves are short, held as bands: `band[i, reach + j - i]` is the chance of i to j."""

import numpy as np
from scipy.linalg import lapack

from hankui.numerics.compile import kernel


class DiscountedSum:
    """Solves x = flow + K x for a banded K whose rows sum to less than one."""

    def __init__(self, band: np.ndarray) -> None:
        size, self._reach = band.shape[0], band.shape[1] // 2
        # A row of ours is a column of LAPACK's, so this factorises the transpose.
        storage = np.zeros((size, 3 * self._reach + 1))
        storage[:, self._reach :] = -band
        storage[:, 2 * self._reach] += 1
        self._factors, self._pivots, _ = lapack.dgbtrf(storage.T, self._reach, self._reach, overwrite_ab=True)

    def __call__(self, flow: np.ndarray) -> np.ndarray:
        return lapack.dgbtrs(self._factors, self._reach, self._reach, flow, self._pivots, trans=1)[0]


def stationary_distribution(band: np.ndarray) -> np.ndarray:
    """By Grassmann, Taksar and Heyman's elimination, which never subtracts and so keeps tiny masses exact."""
    mass = np.zeros(band.shape[0])
    _eliminate(band.copy(), mass)
    return mass / mass.sum()


@kernel
def _eliminate(band: np.ndarray, mass: np.ndarray) -> None:
    size, reach = band.shape[0], band.shape[1] // 2
    lowest = 0
    for k in range(size - 1, 0, -1):
        count = min(k, reach)
        down = band[k, reach - count : reach]
        leaving = 0.0
        for j in range(count):
            leaving += down[j]
        if leaving < 1e-200:  # nothing returns to the states below k
            lowest = k
            break
        for i in range(k - count, k):
            band[i, reach + k - i] /= leaving
            through = band[i, reach + k - i]
            if through != 0.0:
                row = band[i, reach + k - count - i :]
                for j in range(count):
                    row[j] += through * down[j]
    mass[lowest] = 1.0
    for k in range(lowest + 1, size):
        for i in range(max(lowest, k - reach), k):
            mass[k] += mass[i] * band[i, reach + k - i]
        if mass[k] > 1e100:
            for i in range(k + 1):
                mass[i] *= 1e-100
