"""The floor under each type's separation rate, which a line through the types can otherwise cross."""

from math import comb
from typing import NamedTuple

import numpy as np

from hankui.errors import NoSolutionError
from hankui.models.hank.economy.parameters import LEAST_SEPARATION, Economy

_MOST_RAISED = 0.01


class SeparationsError(NoSolutionError):
    """Separation rates that are not probabilities."""


class Floor(NamedTuple):
    """In the month in which the floor matters most."""

    workers: float  # the share whom it catches
    raised: float  # what it adds to the mean rate, as a share of that rate


def separation_floor(economy: Economy) -> Floor:
    levels = economy.structure.income.states
    chances = np.array([comb(levels - 1, level) for level in range(levels)]) / 2.0 ** (levels - 1)
    shortfall = np.maximum(LEAST_SEPARATION - economy.relative_separation, 0)
    return Floor(*(float((each @ chances).mean(axis=1).max()) for each in (shortfall > 0, shortfall)))


def floor_is_minor(economy: Economy) -> bool:
    return separation_floor(economy).raised < _MOST_RAISED


def check_separations(economy: Economy) -> None:
    """The floor on separation rates may catch rare types, but not move the mean rate by more than 1%."""
    if not (floor_is_minor(economy) and economy.separation.max() < 1):
        rates = economy.relative_separation * economy["labor.separation_rate"][:, None, None]
        raise SeparationsError(
            f"Separation rates by type run from {rates.min():.4g} to {rates.max():.4g}; outside 0 to 1 there"
            " is no stationary distribution. Move labor.separation_by_income and"
            " labor.separation_by_patience toward zero, or change labor.separation_rate."
        )
