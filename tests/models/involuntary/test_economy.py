"""Steady states against Table 2, and responses against the paper's linear equations and long-run limits."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hankui.dsge import IndeterminacyError
from hankui.errors import NoSolutionError
from hankui.models.involuntary.economy import Economy
from hankui.models.involuntary.settings import MATCHABLE, InvoluntaryParameters
from hankui.runner.request import Request, prepare

CONFIGS = ["involuntary", "involuntary_no_congestion", "standard", "standard_labor_data"]
MONETARY, NEUTRAL, INVESTMENT = range(3)


def load(config, **changes):
    loaded = prepare(Request("steady", config)).settings
    return Economy.of(loaded), loaded.parameters.model_dump() | changes


def test_the_shipped_calibration_is_the_declared_one():
    assert load("involuntary")[1] == InvoluntaryParameters().model_dump()


def test_values_that_round_to_table_3_give_every_digit_of_table_2():
    economy, values = load(
        "involuntary",
        habit=0.776499,
        replacement_ratio=0.797252,
        capital_share=0.27037,
        inverse_labor_elasticity=0.33449,
    )
    parameters, variables = economy.steady_state(values)
    found = (
        parameters
        | variables
        | {name: variables[name] / variables["gdp"] for name in ("capital", "consumption", "investment")}
    )
    published = {
        "capital": 7.665,
        "consumption": 0.554,
        "investment": 0.246,
        "hours": 0.628,
        "rate": 1.014,
        "sure_share": 0.504,
        "disutility_slope": 0.609,
        "disutility_curvature": 4.287,
        "finding_intercept": -0.467,
        "finding_slope": 1.170,
    }
    assert {name: round(found[name], 3) for name in published} == published


@pytest.mark.parametrize("config", ["involuntary", "standard"])
@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.fixed_dictionaries(
        {
            "capital_share": st.floats(0.22, 0.36),
            "price_markup": st.floats(1.01, 1.8),
            "price_stickiness": st.floats(0, 0.95),
            "working_capital": st.floats(0, 1),
            "price_indexation": st.floats(0, 1),
            "inflation": st.floats(0.99, 1.03),
            "investment_growth": st.floats(0, 5),
            "inverse_labor_elasticity": st.floats(0.1, 0.6),
            "technology_diffusion": st.floats(1e-6, 1),
        }
    )
)
def test_the_steady_state_solves_the_dynamic_equations(config, changes):
    economy, values = load(config, **changes)
    assert economy.system.check_steady(*economy.steady_state(values)) < 1e-10


def test_an_unemployment_target_gives_the_published_wage_markup():
    economy, values = load("standard_labor_data")
    parameters, variables = economy.steady_state(values)
    assert variables["unemployment"] == pytest.approx(0.055)
    assert parameters["wage_markup"] == pytest.approx(2.79, abs=0.01)


@pytest.mark.parametrize(
    ("config", "changes", "named"),
    [
        ("involuntary", {"replacement_ratio": 0.6}, "habit"),
        ("involuntary", {"replacement_ratio": 0.99}, "replacement_ratio"),
        ("involuntary", {"government_share": 0.8}, "government_share"),
        ("involuntary", {"investment_growth": -20}, "investment_growth"),
        ("standard", {"capital_share": 0.9999}, "too large"),
        ("standard", {"wage_markup": 1.2}, "exceed the population"),
    ],
)
def test_a_missing_steady_state_names_its_cause(config, changes, named):
    economy, values = load(config, **changes)
    with pytest.raises(NoSolutionError, match=named):
        economy.steady_state(values)


def test_a_passive_policy_rule_is_indeterminate():
    economy, values = load("involuntary", inflation_response=0.5, output_response=0)
    with pytest.raises(IndeterminacyError):
        economy.responses(values, 4)


@pytest.mark.parametrize("config", CONFIGS)
def test_only_the_rate_moves_on_impact_of_a_policy_shock(config):
    economy, values = load(config)
    responses = economy.responses(values, 3)
    impact = {name: responses[name][MONETARY, 0] for name in MATCHABLE}
    assert impact == pytest.approx(dict.fromkeys(MATCHABLE, 0) | {"nominal_rate_pp": values["monetary_sd"]})


@pytest.mark.parametrize("config", ["involuntary", "standard"])
def test_levels_settle_on_the_new_growth_path(config):
    economy, p = load(config)
    limit = {name: paths[:, -1] for name, paths in economy.responses(p, 2000).items()}
    embodied = p["investment_technology_sd"] / (1 - p["investment_technology_persistence"])
    trend = np.array(
        [0, p["neutral_technology_sd"], embodied * p["capital_share"] / (1 - p["capital_share"])]
    )
    price = np.array([0, 0, -embodied])
    expected = dict.fromkeys(MATCHABLE, np.zeros(3))
    expected |= dict.fromkeys(("output_pct", "consumption_pct", "real_wage_pct"), trend)
    expected |= {"investment_pct": trend - price, "investment_price_pct": price}
    for name, level in expected.items():
        np.testing.assert_allclose(limit[name], level, atol=1e-6, err_msg=name)


@pytest.mark.parametrize("shock", ["neutral_technology", "investment_technology"])
def test_responses_obey_the_papers_linear_equations(shock):
    """(17) to (20) of its appendix C.1, with their coefficients as printed, and the textbook forms."""
    economy, values = load("involuntary", wage_indexation=0.6)
    p, steady = economy.steady_state(values)
    paths = {
        name: np.append(0, path) for name, path in economy.system.solve(p, steady).response(shock, 30).items()
    }
    past, now, future = (
        {name: path[span] for name, path in paths.items()} for span in (np.s_[:-2], np.s_[1:-1], np.s_[2:])
    )

    beta, xi, kappa, sigma_z = (
        p[name]
        for name in ("discount_factor", "wage_stickiness", "wage_indexation", "inverse_labor_elasticity")
    )
    alpha_h = p["wage_markup"] / (1 - p["wage_markup"]) * sigma_z
    eta_0 = (1 - alpha_h) / (1 - beta * xi) * xi / (1 - xi)
    level, carried = (1 - beta * xi * alpha_h) / (1 - beta * xi), (1 - alpha_h) * beta * xi / (1 - beta * xi)
    wages = (
        eta_0 * (past["wage"] + kappa * past["inflation"] - now["trend_growth"])
        - (eta_0 * (1 + beta * xi) + level) * now["wage"]
        + beta * xi * (eta_0 + level - alpha_h) * future["wage"]
        - (eta_0 * (1 + kappa * beta * xi) + carried * kappa) * now["inflation"]
        + (eta_0 * beta * xi + carried) * (future["inflation"] + future["trend_growth"])
        - now["marginal_utility"]
        + sigma_z * now["hours"]
        + p["intercept_effect"] * now["finding_intercept"]
    )

    m, sure, eta = steady["labor_force"], steady["sure_share"], steady["finding_intercept"]
    sigma = p["disutility_curvature"]
    reach = (1 + sigma) * p["finding_slope"] ** 2 * p["disutility_slope"] * sigma
    employment = (
        (reach * (m - sure) * m**sigma - eta * m) * now["labor_force"]
        - (m - sure) * now["finding_intercept"]
        - steady["hours"] * now["hours"]
    )
    congestion = (
        100 * p["labor_force_effect"] * (now["labor_force"] - past["labor_force"]) - now["finding_intercept"]
    )

    alpha, xi_p = p["capital_share"], p["price_stickiness"]
    rental_rate = p["utilization_cost"] * now["utilization"]
    marginal_cost = alpha * rental_rate + (1 - alpha) * (now["wage"] + now["rate"])
    prices = (
        beta * future["inflation"] + (1 - xi_p) * (1 - beta * xi_p) / xi_p * marginal_cost - now["inflation"]
    )

    def investment_growth(before, after):
        return (
            after["investment"]
            - before["investment"]
            + after["trend_growth"]
            + after["investment_technology_growth"]
        )

    curvature = p["investment_cost"] * np.exp(p["investment_growth"] / 400) ** 2
    investment = (
        curvature * (investment_growth(past, now) - beta * investment_growth(now, future))
        - now["capital_price"]
    )

    assert np.abs(now["finding_intercept"]).max() > 1e-3
    np.testing.assert_allclose([wages, employment, congestion, prices, investment], 0, atol=1e-10)


def test_without_congestion_the_models_differ_only_in_the_labor_market():
    economy, values = load("involuntary", labor_force_effect=0)
    ours = economy.responses(values, 20)
    standard = Economy(None).responses(values | {"employment": 0.5}, 20)
    for name in set(MATCHABLE) - {"unemployment_pp", "labor_force_pct"}:
        np.testing.assert_allclose(ours[name], standard[name], atol=1e-8, err_msg=name)


def test_a_monetary_expansion_draws_workers_in_only_when_unemployment_is_involuntary():
    def expansion(config):
        economy, values = load(config)
        return {name: -paths[MONETARY, 1:] for name, paths in economy.responses(values, 9).items()}

    involuntary = expansion("involuntary")
    assert (involuntary["unemployment_pp"] < 0).all()
    assert (involuntary["labor_force_pct"] > 0).all()
    assert (involuntary["replacement_ratio_pp"] < 0).all()
    assert (expansion("standard")["labor_force_pct"] < 0).all()
    assert expansion("standard_labor_data")["labor_force_pct"][0] < 0


def test_the_replacement_ratio_follows_the_papers_closed_form():
    """(A.28), on a shock small enough for levels to follow the linear path."""
    economy, values = load("involuntary")
    p, steady = economy.steady_state(values)
    path = economy.system.solve(p, steady).response("neutral_technology", 12, size=1e-3)
    c, h, m, growth = (
        steady[name] * np.exp(path[name]) for name in ("consumption", "hours", "labor_force", "trend_growth")
    )
    habit = p["habit"] * np.append(steady["consumption"], c[:-1]) / growth
    sigma, eta = p["disutility_curvature"], steady["finding_intercept"] + path["finding_intercept"]
    net = np.exp(2 * eta / p["finding_slope"] ** 2 - p["disutility_slope"] * (1 + sigma) * m**sigma)
    ratio = ((c - h * habit) * net + h * habit) / (c - (1 - h) * habit * (1 - net))
    np.testing.assert_allclose(ratio - p["replacement_ratio"], path["replacement_ratio"], atol=1e-10)
