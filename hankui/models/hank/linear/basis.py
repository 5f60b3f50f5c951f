"""A few smooth functions of time in which all responses are written, and Jacobians in their terms."""

import numpy as np
from scipy.signal import lfilter

_DECAYS = 22


def time_basis(horizon: int, size: int = _DECAYS) -> np.ndarray:
    """[month, function] orthonormal functions that span decays at every speed.

    They are the Takenaka–Malmquist functions, which span the same space as the exponentials with their
    rates but, unlike those, are far from collinear.
    """
    functions, passed = [], np.eye(1, horizon)[0]
    for pole in np.exp(-np.geomspace(3, 1 / horizon, min(size, horizon))):
        functions.append(lfilter([1], [1, -pole], passed))
        passed = lfilter([-pole, 1], [1, -pole], passed)
    return np.linalg.qr(np.array(functions).T).Q


def jacobians_in_basis(
    matrices: np.ndarray, weights: np.ndarray, basis: np.ndarray, stickiness: float
) -> np.ndarray:
    """[..., function, function] the Jacobians of the fake-news `matrices` [..., lag, lag].

    A Jacobian is the sum over months k of F moved k months on. By month k, the share stickiness^(k+1)
    of households has yet to hear the news, and responds only to that month's own prices: F's first column.
    """
    months, lags = weights.shape
    size = basis.shape[1]
    moved = np.array([weights[: months - k].T @ basis[k:] for k in range(months)])
    heard = moved.copy()
    heard[:, 1:] *= 1 - stickiness ** np.arange(1, months + 1)[:, None, None]
    kernel = np.tensordot(moved, heard, axes=(0, 0)).transpose(0, 2, 1, 3).reshape(lags**2, size**2)
    return (matrices.reshape(-1, lags**2) @ kernel).reshape(*matrices.shape[:-2], size, size)
