"""Grids, and moving mass onto them."""

import numpy as np


def geometric_grid(low: float | np.ndarray, high: float, points: int, decades: float = 3) -> np.ndarray:
    """Points from `low` to `high` whose spacing grows by 10^decades; one row for each `low`."""
    position = (10 ** np.linspace(0, decades, points) - 1) / (10**decades - 1)
    start = np.asarray(low)[..., None]
    return start + position * (high - start)


def double_exponential_grid(low: float | np.ndarray, high: float, points: int) -> np.ndarray:
    """Points from `low` to `high`, evenly spaced in log(1 + log(1 + distance)); one row for each `low`."""
    start = np.asarray(low)[..., None]
    return start + np.expm1(np.expm1(np.linspace(0, 1, points) * np.log1p(np.log1p(high - start))))


def bracket(grid: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The interval that holds each value, and the weight on its upper end (past the ends, beyond 0 to 1)."""
    lower = np.clip(np.searchsorted(grid, values, side="right") - 1, 0, grid.size - 2)
    return lower, (values - grid[lower]) / (grid[lower + 1] - grid[lower])


def interpolate(grid: np.ndarray, table: np.ndarray, values: np.ndarray) -> np.ndarray:
    """`table`, whose last axis lies on `grid`, interpolated or extrapolated linearly at `values`."""
    lower, weight = bracket(grid, values)
    return table[..., lower] * (1 - weight) + table[..., lower + 1] * weight


def move_mass(grid: np.ndarray, mass: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """Move the mass at each grid point to its destination, by a lottery between the two neighbours."""
    lower, weight = bracket(grid, np.clip(destinations, grid[0], grid[-1]))
    rows = mass.reshape(-1, grid.size)
    index = (np.arange(0, mass.size, grid.size)[:, None] + lower).ravel()
    moved = np.bincount(index, (rows * (1 - weight)).ravel(), mass.size)
    moved += np.bincount(index + 1, (rows * weight).ravel(), mass.size)
    return moved.reshape(mass.shape)


def share_below(grid: np.ndarray, level: float) -> np.ndarray:
    """The share of each point's mass below `level`, taking it to lie evenly between the midpoints around it.

    The first point's mass is on the point itself, where a constraint holds it.
    """
    edges = np.append((grid[:-1] + grid[1:]) / 2, grid[-1])
    edges[0] = grid[0]
    return np.append(grid[0] < level, np.clip((level - edges[:-1]) / np.diff(edges), 0, 1))


def quantile_shares(mass: np.ndarray, groups: int) -> np.ndarray:
    """The share of each ordered point's mass in each of `groups` equal groups: [group, point]."""
    above = np.cumsum(mass) / mass.sum()
    below = np.concatenate([[0.0], above[:-1]])
    edges = np.linspace(0, 1, groups + 1)[:, None]
    overlap = np.clip(np.minimum(above, edges[1:]) - np.maximum(below, edges[:-1]), 0, None)
    # A point with no mass, to rounding, belongs whole to the group in which it lies.
    empty = np.flatnonzero(overlap.sum(axis=0) == 0)
    overlap[np.minimum((above[empty] * groups).astype(int), groups - 1), empty] = 1
    return overlap / overlap.sum(axis=0)
