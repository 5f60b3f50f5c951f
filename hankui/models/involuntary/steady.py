"""The balanced growth path, in variables scaled by technology (the paper's appendix C.2)."""

import math
from collections.abc import Mapping
from types import SimpleNamespace
from typing import NamedTuple

from hankui.errors import NoSolutionError
from hankui.models.involuntary.settings import FixedWorkers
from hankui.models.involuntary.workers import (
    Contract,
    Disutility,
    Targets,
    Workers,
    calibrate_workers,
    contract_for_wage,
)


class SteadyState(NamedTuple):
    """`parameters` holds the given ones and those that the steady state implies."""

    parameters: dict[str, float]
    variables: dict[str, float]


def involuntary_steady_state(values: Mapping[str, float], form: Disutility) -> SteadyState:
    p = SimpleNamespace(**values)
    parameters, variables = _outside_labor_market(p, p.labor_force * (1 - p.unemployment_rate))
    targets = Targets(
        labor_force=p.labor_force,
        unemployment_rate=p.unemployment_rate,
        premium=_premium(p, variables["hours"], variables["trend_growth"]),
        marginal_disutility=variables["marginal_utility"] * variables["wage"] / p.wage_markup,
        inverse_elasticity=p.inverse_labor_elasticity,
    )
    return _with_contract(SteadyState(parameters, variables), calibrate_workers(targets, form), form)


def steady_state_with_fixed_workers(
    values: Mapping[str, float], form: Disutility, fixed: FixedWorkers
) -> SteadyState:
    """The labour force, unemployment, the replacement ratio and σ_z are outcomes here, and not targets."""
    p = SimpleNamespace(**values)
    workers = Workers(fixed.disutility_slope, fixed.disutility_curvature, fixed.finding_slope)
    contract = contract_for_wage(workers, fixed.finding_intercept, _value_of_earnings(p), form)
    employment = contract.employment
    # Equation (22), solved for the replacement ratio.
    extra = math.expm1(workers.premium(contract.labor_force, contract.intercept))
    habit = p.habit / math.exp(p.output_growth / 400)
    p.replacement_ratio = (1 + extra * habit * employment) / (1 + extra - extra * habit * (1 - employment))
    p.labor_force, p.unemployment_rate = contract.labor_force, 1 - employment / contract.labor_force
    p.inverse_labor_elasticity = contract.labor_supply(form)[1]
    return _with_contract(_outside_labor_market(p, employment), contract, form)


def _value_of_earnings(p: SimpleNamespace) -> float:
    """ψ w h / λ_w, which the wage condition equates to z_h h. With log utility it is the same at every h."""
    variables = _outside_labor_market(p, hours=1).variables
    return variables["marginal_utility"] * variables["wage"] / p.wage_markup


def _with_contract(state: SteadyState, contract: Contract, form: Disutility) -> SteadyState:
    parameters, variables = state
    p = SimpleNamespace(**parameters)
    parameters |= contract.workers._asdict() | {"intercept_effect": contract.intercept_effect(form)}
    variables |= {
        "labor_force": p.labor_force,
        "unemployment": p.unemployment_rate,
        "sure_share": contract.sure_share,
        "finding_intercept": contract.intercept,
        "replacement_ratio": p.replacement_ratio,
    }
    return SteadyState(parameters, variables)


def standard_steady_state(
    values: Mapping[str, float], unemployment_target: float | None, disutility_slope: float | None = None
) -> SteadyState:
    """Unemployment comes from the wage markup alone, so a target for it sets the markup.

    With `disutility_slope` given, employment is an outcome; otherwise it is the target that sets the slope.
    """
    p = SimpleNamespace(**values)
    curvature = p.inverse_labor_elasticity
    if unemployment_target is not None:
        p.wage_markup = (1 - unemployment_target) ** -curvature
    if disutility_slope is not None:
        p.employment = (_value_of_earnings(p) / (disutility_slope * (1 + curvature))) ** (1 / (1 + curvature))
    if math.log(p.wage_markup) / curvature > -math.log(p.employment):
        raise NoSolutionError(
            "No steady state: the labour force would exceed the population. Lower parameters.wage_markup "
            "(or unemployment_target), or raise parameters.inverse_labor_elasticity, or "
            + (
                "lower parameters.employment."
                if disutility_slope is None
                else "raise workers.disutility_slope."
            )
        )
    parameters, variables = _outside_labor_market(p, p.employment)
    marginal_disutility = variables["marginal_utility"] * variables["wage"] / p.wage_markup
    labor_force = p.employment * p.wage_markup ** (1 / curvature)
    parameters |= {
        "disutility_curvature": curvature,
        "disutility_slope": marginal_disutility / ((1 + curvature) * p.employment**curvature),
    }
    variables |= {"labor_force": labor_force, "unemployment": 1 - p.employment / labor_force}
    return SteadyState(parameters, variables)


def _outside_labor_market(p: SimpleNamespace, hours: float) -> SteadyState:
    """What the two models share. The fixed cost leaves no profit."""
    trend_growth = math.exp(p.output_growth / 400)
    capital_growth = math.exp(p.investment_growth / 400)
    investment_technology_growth = capital_growth / trend_growth
    if p.habit >= trend_growth or capital_growth <= 1 - p.depreciation:
        raise NoSolutionError(
            "No steady state: the economy shrinks faster than its habit or its capital. "
            "Raise parameters.output_growth or parameters.investment_growth."
        )
    rate = p.inflation * trend_growth / p.discount_factor
    rental_rate = capital_growth / p.discount_factor - (1 - p.depreciation)
    marginal_cost = 1 / p.price_markup
    capital_per_hour = (p.capital_share * marginal_cost / rental_rate) ** (1 / (1 - p.capital_share))
    production = capital_per_hour**p.capital_share * hours
    output = marginal_cost * production
    capital = capital_per_hour * hours * capital_growth
    investment = (1 - (1 - p.depreciation) / capital_growth) * capital
    consumption = (1 - p.government_share) * output - investment
    if not consumption > 0:
        raise NoSolutionError(
            "No steady state: investment and government leave nothing to consume. "
            "Lower parameters.government_share or parameters.capital_share."
        )
    marginal_utility = (trend_growth - p.discount_factor * p.habit) / ((trend_growth - p.habit) * consumption)
    price_annuity = marginal_utility * output / (1 - p.discount_factor * p.price_stickiness)
    implied = {
        "rental_rate": rental_rate,
        "fixed_cost": production - output,
        "government": p.government_share * output,
    }
    variables = {
        "marginal_utility": marginal_utility,
        "consumption": consumption,
        "rate": rate,
        "inflation": p.inflation,
        "capital_price": 1.0,
        "investment": investment,
        "utilization": 1.0,
        "capital": capital,
        "hours": hours,
        "output": output,
        "gdp": output,
        "price_dispersion": 1.0,
        "price_revenue": price_annuity,
        "price_cost": price_annuity,
        "wage": (1 - p.capital_share) * output / hours / (1 + p.working_capital * (rate - 1)),
        "trend_growth": trend_growth,
        "investment_technology_growth": investment_technology_growth,
        "diffusion": 1.0,
    }
    return SteadyState(vars(p) | implied, variables)


def _premium(p: SimpleNamespace, employment: float, trend_growth: float) -> float:
    """The employed's gain in log consumption net of habit, at the target replacement ratio (22)."""
    employed = 1 / (employment + (1 - employment) * p.replacement_ratio)
    habit = p.habit / trend_growth
    if not p.replacement_ratio * employed > habit:
        raise NoSolutionError(
            f"No steady state: those without work would consume {p.replacement_ratio * employed:.3f} of mean "
            f"consumption, no more than their habit of {habit:.3f}. "
            "Raise parameters.replacement_ratio or lower parameters.habit."
        )
    return math.log((employed - habit) / (p.replacement_ratio * employed - habit))
