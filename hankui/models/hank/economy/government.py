"""Transfers to the unemployed and the government's budget: equations (4) and (11) of docs/model.md."""

import numpy as np

from hankui.models.hank.economy.parameters import Economy
from hankui.models.hank.settings.shock import Deficit


def insured_pay(economy: Economy, wage: np.ndarray) -> np.ndarray:
    """The worker's own share of the wage, averaged over the transitory draw: [t, b, p, 1]."""
    return (1 - economy.by_type("income.other_earner_share")) * (wage @ economy.draw_probability)[..., None]


def transfers(economy: Economy, wage: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Income of the unemployed without UI, and what UI adds to it, by type."""
    benefit = np.minimum(
        economy.by_type("ui.replacement_rate") * insured_pay(economy, wage), economy.by_type("ui.cap")
    )
    support = economy.by_type("income.support_without_ui") * wage
    return support, benefit + economy.by_type("income.support_with_ui") * wage - support


def outlays(economy: Economy, wage: np.ndarray, mass: np.ndarray) -> np.ndarray:
    """B: all that is paid to the unemployed, given the mid-month `mass` [t, b, p, k, l]."""
    support, top_up = transfers(economy, wage)
    unemployed = np.broadcast_to(economy.states.duration >= 0, economy.coverage.shape)
    groups = np.stack([unemployed, economy.coverage], axis=-1)
    counts = (mass.reshape(len(mass), -1, mass.shape[-1]) @ groups).reshape(-1, *mass.shape[1:-1], 2)
    return (support * counts[..., 0] + top_up * counts[..., 1]).sum(axis=(1, 2, 3))


def budget_surplus(
    revenue: np.ndarray,
    spending: np.ndarray,
    assets: np.ndarray,
    next_assets: np.ndarray,
    bond_price: np.ndarray,
) -> np.ndarray:
    return revenue + assets - spending - bond_price * next_assets


def asset_path(
    economy: Economy,
    deficit: Deficit,
    first: float,
    revenue: np.ndarray,
    spending: np.ndarray,
    bond_price: np.ndarray,
) -> np.ndarray:
    """z^g in months 0 to T. It absorbs the deficit at first, and then returns to `government.assets`."""
    target, months = economy["government.assets"], deficit.months
    assets = np.empty((*np.broadcast_shapes(revenue.shape, bond_price.shape)[:-1], economy.months + 1))
    assets[..., 0], assets[..., 1:] = first, target
    for t in range(months):
        assets[..., t + 1] = (revenue[..., t] + assets[..., t] - spending[..., t]) / bond_price[..., t]
    if months:
        decay = deficit.persistence ** np.arange(1, economy.months - months + 1)
        assets[..., months + 1 :] += (assets[..., months, None] - target[months - 1]) * decay
    return assets
