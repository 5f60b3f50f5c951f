"""The balanced growth path in closed form, and the conditions for its three consumption groups."""

import math
from collections.abc import Mapping
from types import SimpleNamespace
from typing import NamedTuple

from hankui.errors import NoSolutionError
from hankui.models.precautionary.equations import ZERO_AT_REST

Values = dict[str, float]

_NO_STEADY_STATE = "The precautionary model has no steady state:"


class Existence(NamedTuple):
    """The draft's (32) wants both Euler values below one, and its (33) a positive buffer."""

    newly_unemployed_euler: float
    still_unemployed_euler: float
    buffer_over_wage: float


class SteadyState(NamedTuple):
    """`parameters` holds the given ones and those that the targets imply."""

    parameters: Values
    variables: Values
    existence: Existence


def steady_state(parameters: Mapping[str, float]) -> SteadyState:
    """Raises NoSolutionError unless the unemployed are at the borrowing limit and the employed above it."""
    p = SimpleNamespace(**parameters)
    x = SimpleNamespace()
    try:
        _add_rates(x, p)
        _add_firms(x, p)
        _add_households(x, p)
        existence = _existence(x, p)
    except ArithmeticError as error:
        raise NoSolutionError(
            f"{_NO_STEADY_STATE} its values exceed the range of floating point. "
            "Look for an extreme `risk_aversion` or `capital_share`."
        ) from error
    at_rest = dict.fromkeys(ZERO_AT_REST, 0.0)
    observed = {
        "output_growth": p.growth_pct,
        "investment_growth": p.growth_pct,
        "price_inflation": p.inflation_pct,
        "interest_rate": 100 * math.log(x.rate),
        "wage_inflation": p.growth_pct + p.inflation_pct,
        "separation_rate": 100 * p.separation,
        "job_finding_rate": 100 * p.job_finding,
    }
    return SteadyState(vars(p), vars(x) | at_rest | observed, existence)


def _require(condition: bool, failure: str) -> None:
    if not condition:
        raise NoSolutionError(f"{_NO_STEADY_STATE} {failure}")


def _bond_return(x: SimpleNamespace) -> float:
    """The gross real return net of growth; its inverse discounts payoffs that grow with the economy."""
    return x.rate / (x.inflation * x.growth)


def _add_rates(x: SimpleNamespace, p: SimpleNamespace) -> None:
    _require(
        abs(p.growth_pct) < 50 and abs(p.inflation_pct) < 500,
        "`growth_pct` and `inflation_pct` are percent a quarter, and one of them is far out of range.",
    )
    x.growth = math.exp(p.growth_pct / 100)
    x.inflation = math.exp(p.inflation_pct / 100)
    real_rate = x.growth**p.risk_aversion / p.employer_discount
    x.rate = real_rate * x.inflation
    x.rental = real_rate - 1 + p.depreciation
    _require(real_rate > x.growth, "the real rate is below the growth rate. Lower `employer_discount`.")
    _require(x.growth > 1 - p.depreciation, "investment is negative. Raise `growth_pct` or `depreciation`.")
    _require(p.habit < x.growth, "the habit exceeds consumption. Lower `habit`.")

    x.job_finding, x.separation = p.job_finding, p.separation
    x.destruction = p.separation / (1 - p.job_finding)
    _require(x.destruction < 1, "more jobs end than exist. `separation` plus `job_finding` must be below 1.")
    p.destruction_level = math.log(1 / x.destruction - 1)
    x.employment = p.job_finding / (p.job_finding + p.separation)
    x.tightness = 1.0
    x.vacancies = 1 - (1 - x.destruction) * x.employment


def _add_firms(x: SimpleNamespace, p: SimpleNamespace) -> None:
    x.utilization = x.capital_price = x.dispersion = 1.0
    x.capital_payoff = x.rental + 1 - p.depreciation
    x.marginal_cost = 1 / p.markup
    services_over_production = p.capital_share * x.marginal_cost / x.rental
    x.production = x.employment * services_over_production ** (p.capital_share / (1 - p.capital_share))
    x.capital = x.growth * services_over_production * x.production
    x.investment = x.capital * (1 - (1 - p.depreciation) / x.growth)
    # The fixed cost leaves wholesalers no profit.
    x.output = x.marginal_cost * x.production
    p.fixed_cost = x.production - x.output
    x.future_sales = x.output / (1 - p.price_stickiness / _bond_return(x))
    x.future_costs = x.marginal_cost * x.future_sales

    p.vacancy_cost = p.vacancy_cost_share * x.output / x.vacancies
    match_value = p.vacancy_cost / x.job_finding
    x.surviving_match_value = (1 - x.destruction) * match_value
    flow_surplus = match_value - x.surviving_match_value / _bond_return(x)
    x.wage = (1 - p.capital_share) * x.output / x.employment - flow_surplus
    _require(x.wage > 0, "vacancy costs leave nothing for wages. Lower `vacancy_cost_share`.")


def _add_households(x: SimpleNamespace, p: SimpleNamespace) -> None:
    bond_return, ratio, separation = _bond_return(x), p.consumption_ratio, x.separation
    p.benefit = p.replacement_rate * x.wage
    p.least_assets = -p.borrowing_limit * x.wage
    net_wage = x.wage - p.benefit * (1 - x.employment) / x.employment
    _require(p.benefit < net_wage, "the benefit exceeds the wage after tax. Lower `replacement_rate`.")

    # Both budgets are linear in savings, which the target for the consumption ratio then pins down.
    family_income = net_wage + bond_return * separation * p.least_assets
    saving_cost = 1 - bond_return * (1 - separation)
    x.savings = (ratio * family_income - p.benefit + p.least_assets) / (bond_return + ratio * saving_cost)
    x.employed_consumption = family_income - saving_cost * x.savings
    x.newly_unemployed_consumption = ratio * x.employed_consumption
    x.still_unemployed_consumption = p.benefit + (bond_return - 1) * p.least_assets
    _require(
        min(x.still_unemployed_consumption, x.employed_consumption) > 0,
        "interest on the largest debt exceeds the benefit. Lower `borrowing_limit`.",
    )
    p.worker_discount = p.employer_discount / (1 - separation + separation * ratio**-p.risk_aversion)

    newly_unemployed = separation * x.employment
    x.worker_consumption = (
        x.employment * x.employed_consumption
        + newly_unemployed * x.newly_unemployed_consumption
        + (1 - x.employment - newly_unemployed) * x.still_unemployed_consumption
    )
    x.consumption = x.output * (1 - p.vacancy_cost_share) - x.investment
    x.employer_consumption = x.consumption - x.worker_consumption
    _require(
        x.employer_consumption > 0,
        "workers' savings exceed employers' wealth. Lower `consumption_ratio` or raise `capital_share`.",
    )
    above_habit = 1 - p.habit / x.growth
    x.employed_utility = (above_habit * x.employed_consumption) ** -p.risk_aversion
    x.newly_unemployed_utility = (above_habit * x.newly_unemployed_consumption) ** -p.risk_aversion
    x.saver_utility = (1 - separation) * x.employed_utility + separation * x.newly_unemployed_utility
    x.employer_utility = (above_habit * x.employer_consumption) ** -p.risk_aversion


def _existence(x: SimpleNamespace, p: SimpleNamespace) -> Existence:
    buffer = (x.savings - p.least_assets) / x.wage
    _require(
        buffer > 0,
        f"existence condition (33) fails: the employed would hold {-buffer:.3g} quarterly wages less than "
        "the borrowing limit allows. Raise `consumption_ratio` or lower `replacement_rate`.",
    )
    # Habits scale every group's marginal utility alike, and the real return cancels employers' discounting.
    expected = (p.worker_discount / p.employer_discount) * (
        (1 - x.job_finding) * x.still_unemployed_consumption**-p.risk_aversion
        + x.job_finding * x.employed_consumption**-p.risk_aversion
    )
    newly = expected * x.newly_unemployed_consumption**p.risk_aversion
    still = expected * x.still_unemployed_consumption**p.risk_aversion
    _require(
        newly < 1 and still < 1,
        f"existence condition (32) fails: the unemployed would keep some savings, as the benefit of "
        f"saving over its cost is {max(newly, still):.4f} and must be below 1 (the job-finding rate is "
        f"{x.job_finding:.3f}). Lower `consumption_ratio` or raise `replacement_rate`.",
    )
    return Existence(newly, still, buffer)


def moments(steady: SteadyState) -> Values:
    """Ratios, and rates as fractions a quarter."""
    x, p = SimpleNamespace(**steady.variables), SimpleNamespace(**steady.parameters)
    unemployment = 1 - x.employment
    return {
        "unemployment_rate": unemployment,
        "job_finding_rate": x.job_finding,
        "separation_rate": x.separation,
        "job_destruction_rate": x.destruction,
        "worker_discount": p.worker_discount,
        "newly_unemployed_consumption_ratio": x.newly_unemployed_consumption / x.employed_consumption,
        "still_unemployed_consumption_ratio": x.still_unemployed_consumption / x.employed_consumption,
        "savings_to_wage": x.savings / x.wage,
        "replacement_rate": p.benefit / x.wage,
        "contribution_rate": p.benefit * unemployment / (x.wage * x.employment),
        "labor_share": x.wage * x.employment / x.output,
        "vacancy_cost_share": p.vacancy_cost * x.vacancies / x.output,
        "capital_to_output": x.capital / (x.growth * x.output),
        "investment_to_output": x.investment / x.output,
        "consumption_to_output": x.consumption / x.output,
        "employer_share_of_consumption": x.employer_consumption / x.consumption,
    }
