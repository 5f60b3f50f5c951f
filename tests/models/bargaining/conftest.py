import pytest

from hankui.models.bargaining.settings import BargainingSettings
from hankui.models.bargaining.solutions import Solutions

# Differs from Roca's in every parameter, so that no term is hidden by a 0, a 1 or a symmetry.
OTHER = {
    "period_length": 0.8,
    "replacement_rate": 0.25,
    "risk_aversion": 3,
    "discount_rate": 0.006,
    "borrowing_limit": 4,
    "barrier_weight": 0.3,
    "barrier_curvature": 1.5,
    "productivity": 0.55,
    "capital_share": 0.3,
    "depreciation": 0.007,
    "separation": 0.05,
    "matching_efficiency": 0.6,
    "matching_elasticity": 0.65,
    "vacancy_cost": 0.4,
    "bargaining_ratio": 1.4,
    "wage_rule": "derived",
}


@pytest.fixture(scope="session", params=[{}, OTHER], ids=["roca", "other"])
def solved(request):
    return Solutions(BargainingSettings(**request.param))
