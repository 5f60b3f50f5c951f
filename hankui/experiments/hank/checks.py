"""Warnings about a solved path."""

from collections.abc import Mapping

import numpy as np

from hankui.models.hank.economy.parameters import LEAST_SEPARATION, Economy
from hankui.models.hank.episodes.shocks import deviations
from hankui.models.hank.settings import Parameters, Settings
from hankui.results import Table


def floor_warnings(settings: Parameters) -> list[str]:
    floored = int((Economy.constant(settings).relative_separation < LEAST_SEPARATION).sum())
    if not floored:
        return []
    return [
        f"For {floored} rare combinations of patience and productivity, the separation rate's formula gives"
        f" nearly zero or less. They separate at {LEAST_SEPARATION:.0%} of labor.separation_rate instead."
    ]


def reversal_warnings(settings: Settings, changes: Mapping[str, np.ndarray]) -> list[str]:
    """`changes` are the shock's, after any sizing to a target."""
    if (shock := settings.shock) is None or shock.target is None:
        return []
    written = deviations(settings, shock.changes, settings.solver.horizon)
    if shock.scale * sum(written[key] @ changes[key] for key in written) >= 0:
        return []
    return ["To meet shock.target, the shock was reversed: as written, it moves unemployment the other way."]


def surplus_warnings(diagnostics: Mapping[str, float]) -> list[str]:
    return [
        f"The {side} surplus of some worker type falls to {lowest:.3g}: at these rigid wages,"
        f" the {side} would rather end the match. The model does not let that happen."
        for side in ("firm", "worker")
        if (lowest := diagnostics[f"min_{side}_surplus"]) < 0
    ]


def unsettled_warnings(distance_pp: float, peak_pp: float, horizon: int) -> list[str]:
    """`distance_pp` is unemployment's from its steady state in the last year of a path."""
    if distance_pp <= max(0.1 * peak_pp, 1e-4):
        return []
    return [
        f"The path has not settled by solver.horizon ({horizon} months): unemployment is still"
        f" {distance_pp:.2g} points from its steady state in the last year. Raise solver.horizon, and see"
        " whether the results change."
    ]


def diagnostics_table(diagnostics: Mapping[str, float]) -> Table:
    names = {
        "max_residual": "Largest residual",
        "goods_market_residual": "Goods market, never imposed",
        "min_firm_surplus": "Smallest firm surplus",
        "min_worker_surplus": "Smallest worker surplus",
    }
    return Table(
        "Checks",
        ("Check", "Value"),
        [(name, diagnostics[key]) for key, name in names.items() if key in diagnostics],
    )
