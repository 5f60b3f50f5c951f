"""Seeded random economies, built backwards from the equilibrium that they must have."""

import numpy as np
import pytest

from hankui.runner.request import Request, prepare

RANGES = {
    "employment": (0.5, 0.9),
    "replacement": (0.1, 0.3),
    "aversion": (0.7, 2),
    "elasticity": (0.1, 0.3),
    "curvature": (5, 20),
}


@pytest.fixture(scope="session")
def shipped():
    return prepare(Request("steady", "analytic")).settings


@pytest.fixture
def random_economy(shipped):
    """Settings, and the employment that they were built to give with an infinite horizon."""

    def build(seed, hiring_cost, **chosen):
        rng = np.random.default_rng(seed)
        drawn = {name: rng.uniform(*limits) for name, limits in RANGES.items()}
        employment, replacement, aversion, elasticity, curvature = (drawn | chosen).values()
        income = employment * (1 - hiring_cost) / (employment + (1 - employment) * replacement)
        benefit = replacement * income
        gain = (income ** (1 - aversion) - benefit ** (1 - aversion)) / (1 - aversion)
        contacts = ((1 + curvature) * employment**curvature / gain) ** (1 / (1 + curvature))
        margin = hiring_cost * (1 - 1 / shipped.prices.elasticity)
        changes = {
            "preferences.risk_aversion": aversion,
            "preferences.discount_factor": 0.98 / (employment + (1 - employment) * replacement**-aversion),
            "ui.benefit": benefit,
            "labor.match_efficiency": contacts,
            "labor.match_elasticity": elasticity,
            "labor.search_curvature": curvature,
            "labor.vacancy_cost": hiring_cost * contacts,
            "wages.bargaining_power": 1 / (1 + margin / (gain * income**aversion)),
            "wages.rigidity": rng.uniform(0.1, 0.9),
        }
        return shipped.changed(changes), employment

    return build
