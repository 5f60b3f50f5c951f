"""Discrete stand-ins for normal shocks and AR(1) processes."""

from functools import cache

import numpy as np


def rouwenhorst_transition(persistence: float | np.ndarray, states: int) -> np.ndarray:
    """Rouwenhorst's transition matrix [from, to]; one for each `persistence` if that is an array."""
    stay = ((1 + np.asarray(persistence)) / 2)[..., None, None]
    matrix = np.ones_like(stay)
    for size in range(2, states + 1):
        grown = np.zeros((*stay.shape[:-2], size, size))
        grown[..., :-1, :-1] += stay * matrix
        grown[..., 1:, 1:] += stay * matrix
        grown[..., :-1, 1:] += (1 - stay) * matrix
        grown[..., 1:, :-1] += (1 - stay) * matrix
        grown[..., 1:-1, :] /= 2
        matrix = grown
    return matrix


def rouwenhorst_nodes(states: int) -> np.ndarray:
    """The nodes that give Rouwenhorst's chain a stationary variance of one."""
    return np.sqrt(states - 1) * np.linspace(-1, 1, states)


@cache
def normal_nodes(states: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss-Hermite nodes and probabilities of a standard normal. All callers share the arrays."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(states)
    return nodes, weights / weights.sum()
