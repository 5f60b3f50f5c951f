"""The solution against budgets that are not among its equations, and against linearisations by hand."""

from types import SimpleNamespace

import numpy as np
import pytest

from hankui.dsge import IndeterminacyError
from hankui.models.precautionary.bargaining_set import margins
from hankui.models.precautionary.dynamics import responses, risk_amplification, solve
from hankui.models.precautionary.settings import SHOCKS, Parameters, Shock

SHIPPED = Parameters().model_dump()
# Every term that the shipped calibration switches off is at work here.
GENERAL = SHIPPED | {
    "risk_aversion": 1.5,
    "borrowing_limit": 0.3,
    "indexation": 0.4,
    "habit": 0.6,
    "matching_elasticity": 0.6,
    "utilization_curvature": 2.0,
    "consumption_ratio": 0.75,
    "quarter_weight": 1.0,
    "wage_inertia": 0.7,
    "wage_employment_response": 2.0,
    "markup_persistence": 0.4,
    "markup_sd": 0.01,
}
QUARTERS = 24


@pytest.fixture(params=[SHIPPED, GENERAL], ids=["shipped", "general"])
def parameters(request):
    return request.param


def dated(parameters, shock, constant_risk=False):
    """Parameters, the steady state, and deviations last quarter, now and next quarter."""
    steady, solution = solve(parameters, constant_risk)
    paths = {name: np.r_[0, path] for name, path in solution.response(shock, QUARTERS + 1).items()}
    dates = [
        SimpleNamespace(**{name: path[first : first + QUARTERS] for name, path in paths.items()})
        for first in range(3)
    ]
    return SimpleNamespace(**steady.parameters), SimpleNamespace(**steady.variables), *dates


def assert_same(left, right):
    np.testing.assert_allclose(left, right, atol=1e-9)


@pytest.mark.parametrize("constant_risk", [False, True])
@pytest.mark.parametrize("shock", SHOCKS)
def test_employers_budget_holds_by_walras_law(parameters, shock, constant_risk):
    p, rest, past, now, _ = dated(parameters, shock, constant_risk)

    def surplus(scale):
        def level(date, name):
            return getattr(rest, name) * np.exp(scale * getattr(date, name))

        def owed_to_workers(date):
            family = rest.employment if constant_risk else level(date, "employment")
            return family * (rest.savings + scale * date.savings) + (1 - family) * p.least_assets

        installed = level(past, "capital") / level(now, "growth")
        upkeep = rest.rental * (level(now, "utilization") - 1) * installed
        wages = level(now, "wage") * level(now, "employment")
        rent_and_profit = level(now, "output") - wages - p.vacancy_cost * level(now, "vacancies")
        repaid = level(past, "rate") / level(now, "inflation") / level(now, "growth") * owed_to_workers(past)
        spent = level(now, "employer_consumption") + level(now, "investment") + upkeep
        return rent_and_profit + owed_to_workers(now) - repaid - spent

    assert_same(surplus(0), 0)
    np.testing.assert_allclose((surplus(1e-4) - surplus(-1e-4)) / 2e-4, 0, atol=1e-7)


@pytest.mark.parametrize("shock", SHOCKS)
def test_firms_obey_the_textbook_linear_equations(parameters, shock):
    p, rest, past, now, future = dated(parameters, shock)
    discount = p.employer_discount * rest.growth ** (1 - p.risk_aversion)
    slope = (1 - p.price_stickiness) * (1 - discount * p.price_stickiness) / p.price_stickiness
    assert_same(
        now.inflation - p.indexation * past.inflation,
        discount * (future.inflation - p.indexation * now.inflation)
        + slope * (now.marginal_cost + now.markup_shock),
    )
    pace, next_pace = now.investment - past.investment + now.growth, future.investment - now.investment
    assert_same(
        now.capital_price + now.investment_shock,
        p.investment_adjustment * rest.growth**2 * (pace - discount * next_pace),
    )
    kept = discount / rest.growth * (1 - p.depreciation)
    assert_same(
        now.capital_price,
        kept * future.capital_price + (1 - kept) * future.rental - (now.rate - future.inflation),
    )
    assert_same(now.dispersion, 0)


@pytest.mark.parametrize("shock", ["monetary", "technology", "matching", "destruction"])
def test_a_hire_costs_the_present_value_of_its_surplus(parameters, shock):
    steady, solution = solve(parameters)
    p, rest = SimpleNamespace(**steady.parameters), SimpleNamespace(**steady.variables)
    path = solution.response(shock, 400)

    def gap(scale):
        x = SimpleNamespace(**{name: getattr(rest, name) * np.exp(scale * path[name]) for name in path})
        surplus = x.marginal_cost * (1 - p.capital_share) * x.production / x.employment - x.wage
        carried = (1 - x.destruction[1:]) * x.growth[1:] * x.inflation[1:] / x.rate[:-1]
        filling = x.job_finding[0] * (1 - (1 - x.destruction[0]) * rest.employment) / x.vacancies[0]
        return np.r_[1, carried.cumprod()] @ surplus - p.vacancy_cost / filling

    assert gap(0) == pytest.approx(0, abs=1e-12)
    assert (gap(1e-4) - gap(-1e-4)) / 2e-4 == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("constant_risk", [False, True])
def test_separation_risk_enters_the_euler_equation_at_first_order(constant_risk):
    p, rest, _, now, future = dated(GENERAL | {"habit": 0}, "monetary", constant_risk)
    jump = p.consumption_ratio**-p.risk_aversion
    weight = rest.separation * jump / (1 - rest.separation + rest.separation * jump)
    risk = 0 if constant_risk else weight * (1 - 1 / jump) * future.separation
    expected = (1 - weight) * future.employed_consumption + weight * future.newly_unemployed_consumption
    assert_same(p.risk_aversion * (expected - now.employed_consumption), now.rate - future.inflation + risk)


@pytest.mark.parametrize("shock", ["monetary", "technology", "inflation_target"])
@pytest.mark.parametrize(("parameters", "quarters"), [(SHIPPED, 4), (GENERAL, 1)])
def test_the_rate_follows_annual_inflation_and_growth(parameters, quarters, shock):
    p, _, past, now, _ = dated(parameters, shock)
    series = responses(parameters, Shock(name=shock, quarters=QUARTERS))

    def annual(level):
        return (level - np.r_[np.zeros(4), level[:-4]]) / 100

    target = p.inflation_response * (annual(series["price_level_pct"]) - now.target_shock)
    target += p.growth_response * annual(series["output_pct"])
    surprise = p.monetary_sd * (np.arange(QUARTERS) == 0) * (shock == "monetary")
    assert_same(
        now.rate, p.rate_smoothing * past.rate + (1 - p.rate_smoothing) * target / quarters + surprise
    )


@pytest.mark.parametrize("shock", SHOCKS)
def test_observed_growth_rates_add_up_to_the_reported_levels(parameters, shock):
    *_, now, _ = dated(parameters, shock)
    series = responses(parameters, Shock(name=shock, quarters=QUARTERS))
    assert_same(now.output_growth.cumsum(), series["output_pct"])
    assert_same(now.investment_growth.cumsum(), series["investment_pct"])
    assert_same(now.wage_inflation.cumsum(), series["nominal_wage_pct"])
    assert_same(now.separation_rate, series["separation_pp"])


@pytest.mark.parametrize("shock", ["monetary", "technology", "wage"])
def test_the_nominal_wage_closes_part_of_the_gap_to_its_target(shock):
    p, _, _, now, _ = dated(GENERAL, shock)
    series = responses(GENERAL, Shock(name=shock, quarters=QUARTERS))
    wage = series["nominal_wage_pct"]
    target = series["price_level_pct"] + p.wage_employment_response * series["employment_pct"]
    target += 100 * (now.growth.cumsum() + now.wage_shock)
    assert_same(wage, p.wage_inertia * np.r_[0, wage[:-1]] + (1 - p.wage_inertia) * target)


def test_the_firms_margin_is_the_present_value_of_a_job():
    steady, solution = solve(GENERAL)
    rest, path = SimpleNamespace(**steady.variables), solution.response("monetary", 400, 1e-3)
    x = SimpleNamespace(**{name: getattr(rest, name) * np.exp(path[name]) for name in path})
    surplus = x.marginal_cost * (1 - GENERAL["capital_share"]) * x.production / x.employment - x.wage
    carried = (1 - x.destruction[1:]) * x.growth[1:] * x.inflation[1:] / x.rate[:-1]
    value, calm = np.r_[1, carried.cumprod()] @ surplus / rest.wage, margins(steady)
    moved = margins(steady, path)
    assert moved.firm[0] - calm.firm == pytest.approx(value - calm.firm, rel=1e-3)
    tax = steady.parameters["benefit"] * (1 / x.employment - 1)
    gain = (x.wage - tax - steady.parameters["benefit"]) / rest.wage
    assert moved.worker[0] - calm.worker == pytest.approx(gain[0] - calm.worker, rel=1e-3)


def test_a_tightening_has_the_signs_that_the_draft_reports():
    series = responses(SHIPPED, Shock(name="monetary", quarters=4))
    for name in ("output_pct", "consumption_pct", "investment_pct", "inflation_pp", "job_finding_pp"):
        assert (series[name] < 0).all(), name
    for name in ("unemployment_pp", "separation_pp", "real_rate_pp"):
        assert (series[name] > 0).all(), name


def test_money_is_neutral_with_flexible_prices_and_no_nominal_debt():
    # At this benefit the employed hold no bonds, so that surprise inflation redistributes nothing.
    benefit = 0.8 / (1 + 0.8 * SHIPPED["separation"] / SHIPPED["job_finding"]) - 1e-9
    flexible = SHIPPED | {"price_stickiness": 0, "replacement_rate": benefit}
    series = responses(flexible, Shock(name="monetary"))
    assert np.abs(series["output_pct"]).max() < 1e-5 < -series["inflation_pp"][0]


def test_time_varying_risk_deepens_the_fall_and_less_so_with_better_insurance():
    def amplification(ratio):
        values, shock = SHIPPED | {"consumption_ratio": ratio}, Shock(name="monetary")
        return risk_amplification(responses(values, shock), responses(values, shock, constant_risk=True))

    assert amplification(0.7) > amplification(0.8) > 0


def test_a_passive_rule_is_indeterminate():
    with pytest.raises(IndeterminacyError):
        solve(SHIPPED | {"inflation_response": 0.5})
