"""The mechanical cost of a policy, and the multipliers that are measured against it."""

import numpy as np

from hankui.models.hank.economy import government
from hankui.models.hank.episodes.response import Response


def mechanical_cost(response: Response) -> np.ndarray:
    """[t] what the new rules would cost at the wages and distribution of `base`, plus new purchases."""
    shocked, base = response.shocked, response.base
    new, old = (
        government.outlays(path.economy, base.prices.wage, base.totals.mass) + path.markets.spending
        for path in (shocked, base)
    )
    return response.scale * (new - old)


def output_change(response: Response) -> np.ndarray:
    return response.scale * (response.shocked.markets.output - response.base.markets.output)


def policy_window(cost: np.ndarray) -> slice | None:
    """From month 0 to the last month with a cost; None for a shock that costs nothing."""
    costly = np.flatnonzero(np.abs(cost) > 1e-9 * np.abs(cost).max())
    if not costly.size or not abs(cost.sum()) > 1e-9 * np.abs(cost).sum():
        return None
    return slice(0, int(costly[-1]) + 1)


def output_multiplier(response: Response) -> float | None:
    cost = mechanical_cost(response)
    window = policy_window(cost)
    return None if window is None else float(output_change(response)[window].sum() / cost[window].sum())
