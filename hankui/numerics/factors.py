"""A factorised matrix that several threads may solve with at once.

SciPy's `lu_solve` will not do: it renumbers the pivots in place while it works.
"""

import numpy as np
from scipy.linalg import get_blas_funcs, lu_factor


class Factors:
    def __init__(self, matrix: np.ndarray) -> None:
        """`matrix` is overwritten."""
        self._triangles, swaps = lu_factor(matrix, overwrite_a=True, check_finite=False)
        order = list(range(swaps.size))
        for row, other in enumerate(swaps.tolist()):
            order[row], order[other] = order[other], order[row]
        self._order, self._substitute = np.array(order), get_blas_funcs("trsv", (self._triangles,))

    def solve(self, vector: np.ndarray) -> np.ndarray:
        forward = self._substitute(self._triangles, vector[self._order], lower=True, diag=True)
        return self._substitute(self._triangles, forward)
