import numpy as np
import pytest
from scipy.integrate import solve_ivp

from hankui.errors import NoSolutionError
from hankui.models.bargaining.limit import solve_limit
from hankui.models.bargaining.settings import BargainingSettings


@pytest.mark.parametrize(
    "changes", [{}, {"wage_rule": "derived", "vacancy_cost": 0.5578, "productivity": 0.3977771}]
)
def test_the_calibration_meets_rocas_targets_under_either_wage_rule(changes):
    outcome = solve_limit(BargainingSettings(**changes)).outcome
    assert outcome.wage == pytest.approx(1, abs=1e-6)
    assert (outcome.job_finding, outcome.job_filling) == pytest.approx((0.45, 0.45), abs=2e-4)


@pytest.mark.parametrize("seed", range(20))
def test_the_limit_meets_the_papers_equations_as_written(seed):
    rng = np.random.default_rng(seed)
    moved = {
        name: value * rng.uniform(0.8, 1.25)
        for name, value in BargainingSettings().model_dump().items()
        if isinstance(value, float) and name not in ("productivity", "capital_share")
    }
    s = BargainingSettings(**moved, wage_rule=["printed", "derived"][seed % 2])
    limit = solve_limit(s).outcome
    k, u, v, w, c = limit.capital, limit.unemployment_rate, limit.vacancies, limit.wage, limit.consumption

    matches = s.separation * (1 - u)
    gamma = s.matching_elasticity
    assert s.matching_efficiency * (u - matches) ** gamma * (v - matches) ** (1 - gamma) == pytest.approx(
        matches
    )
    output = s.productivity * k**s.capital_share * (1 - u) ** (1 - s.capital_share)
    rent, product = s.capital_share * output / k, (1 - s.capital_share) * output / (1 - u)
    hiring_cost = s.vacancy_cost * v / matches
    assert hiring_cost == pytest.approx((product - w) / s.separation)

    ratio = s.bargaining_ratio * (1 if s.wage_rule == "printed" else s.separation + matches / u)
    benefit = s.replacement_rate * w
    assert w == pytest.approx((benefit + ratio * (product + (1 - s.separation) * hiring_cost)) / (1 + ratio))
    relief = s.barrier_weight * k ** (-s.barrier_curvature - 1)
    assert (s.discount_rate - rent + s.depreciation) * c**-s.risk_aversion == pytest.approx(relief)
    profit = output - rent * k - w * (1 - u) - s.vacancy_cost * v
    assert c == pytest.approx((rent - s.depreciation) * k + (1 - u) * w + profit)


def test_the_saddle_path_matches_the_euler_equation_integrated_backwards(solved):
    s, limit = solved.settings, solved.expansion.limit
    wealth, consumption, net_return = limit.market.capital, limit.market.consumption, limit.market.net_return

    def slope(a, c):
        relief = s.barrier_weight * (a - s.borrowing_limit) ** (-s.barrier_curvature - 1)
        growth = c / s.risk_aversion * (net_return - s.discount_rate + relief * c**s.risk_aversion)
        return growth / (consumption + net_return * (a - wealth) - c)

    def on_path(distance):
        # Going away from the steady state, an error in the starting point dies out.
        start = [consumption + 1.001 * limit.consumption_slope * distance / 100]
        span = wealth + distance / 100, wealth + distance
        return solve_ivp(slope, span, start, method="Radau", rtol=1e-12, atol=1e-14).y[0, -1]

    above, below = on_path(0.25), on_path(-0.25)
    assert (above - below) / 0.5 == pytest.approx(limit.consumption_slope, rel=1e-4)
    assert (above - 2 * consumption + below) / 0.25**2 == pytest.approx(limit.consumption_curvature, rel=2e-3)


@pytest.mark.parametrize(
    ("changes", "condition"),
    [
        ({"replacement_rate": 0.9}, "job-creation condition fails"),
        ({"vacancy_cost": 5}, "job-creation condition fails"),
        ({"vacancy_cost": 1e-30}, "job creation cannot hold with equality"),
        ({"risk_aversion": 30}, "determinacy condition"),
        ({"barrier_weight": 0}, "barrier_weight = 0"),
        ({"borrowing_limit": 5000}, "borrowing_limit = 5000"),
        ({"barrier_curvature": 500}, "floating point"),
    ],
)
def test_parameters_with_no_equilibrium_name_the_condition(changes, condition):
    with pytest.raises(NoSolutionError, match=condition):
        solve_limit(BargainingSettings(**changes))
