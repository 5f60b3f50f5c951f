"""The equilibrium conditions (the paper's appendix C.1), scaled by technology.

Consumption, output and the wage are divided by z⁺, and capital and investment by z⁺Ψ. `capital` is
the stock at the end of the quarter, and `diffusion` is relative to its steady state.
"""

from typing import Any

from hankui.dsge import System, Terms, exp, log, sqrt
from hankui.models.involuntary.settings import SHOCKS
from hankui.models.involuntary.workers import Workers

Residuals = dict[str, Any]


def _capital_growth(period: Terms) -> Any:
    return period.trend_growth * period.investment_technology_growth


def _utilization_cost(period: Terms, p: Terms) -> tuple[Any, Any]:
    """a(u) and its slope, which is the rental rate of capital."""
    excess = period.utilization - 1
    return (
        p.rental_rate * (excess + p.utilization_cost * excess**2 / 2),
        p.rental_rate * (1 + p.utilization_cost * excess),
    )


def _adjustment_cost(before: Terms, after: Terms, steady: Terms, p: Terms) -> tuple[Any, Any, Any]:
    """The growth of investment, its cost S and the slope of S."""
    growth = _capital_growth(after) * after.investment / before.investment
    scale = sqrt(p.investment_cost)
    rising = exp(scale * (growth - _capital_growth(steady)))
    return growth, (rising + 1 / rising) / 2 - 1, scale * (rising - 1 / rising) / 2


def _households(past: Terms, now: Terms, future: Terms, steady: Terms, p: Terms) -> Residuals:
    discount = p.discount_factor * future.marginal_utility / now.marginal_utility
    growth, cost, slope = _adjustment_cost(past, now, steady, p)
    next_growth, _, next_slope = _adjustment_cost(now, future, steady, p)
    maintenance, rental_rate = _utilization_cost(future, p)
    payoff = future.utilization * rental_rate - maintenance + (1 - p.depreciation) * future.capital_price
    return {
        "consumption (1)": 1
        / (now.consumption - p.habit * past.consumption / now.trend_growth)
        / now.marginal_utility
        - p.discount_factor
        * p.habit
        / (future.consumption * future.trend_growth - p.habit * now.consumption)
        / now.marginal_utility
        - 1,
        "bonds (2)": discount * now.rate / (future.trend_growth * future.inflation) - 1,
        "investment (3)": now.capital_price * (1 - cost - slope * growth)
        + discount * future.capital_price * next_slope * next_growth**2 / _capital_growth(future)
        - 1,
        "capital (4)": discount * payoff / _capital_growth(future) - now.capital_price,
        "accumulation (5)": (
            (1 - p.depreciation) * past.capital / _capital_growth(now) + (1 - cost) * now.investment
        )
        / now.capital
        - 1,
    }


def _firms(past: Terms, now: Terms, future: Terms, steady: Terms, p: Terms) -> Residuals:
    installed = past.capital / _capital_growth(now)
    services = now.utilization * installed
    maintenance, rental_rate = _utilization_cost(now, p)
    labor_cost = now.wage * (1 + p.working_capital * (now.rate - 1))
    marginal_cost = labor_cost / (1 - p.capital_share) * (now.hours / services) ** p.capital_share
    production = services**p.capital_share * now.hours ** (1 - p.capital_share)

    def drift(before: Terms, after: Terms) -> Any:
        """The change in the relative price of a firm that cannot reoptimise."""
        return (
            (before.inflation / steady.inflation) ** p.price_indexation * steady.inflation / after.inflation
        )

    revenue_power = 1 / (1 - p.price_markup)
    demand_power = p.price_markup * revenue_power
    survival = p.discount_factor * p.price_stickiness
    sales = now.marginal_utility * now.output
    reset_price = now.price_cost / now.price_revenue
    return {
        "factor_mix (6)": (1 - p.capital_share) * rental_rate * services / (labor_cost * now.hours)
        - p.capital_share,
        "production (7)": now.price_dispersion**-demand_power
        * (production - now.diffusion * p.fixed_cost)
        / now.output
        - 1,
        "resources (8)": (now.gdp + maintenance * installed) / now.output - 1,
        "price_revenue (9)": (sales + survival * drift(now, future) ** revenue_power * future.price_revenue)
        / now.price_revenue
        - 1,
        "price_cost (10)": (
            p.price_markup * marginal_cost * sales
            + survival * drift(now, future) ** demand_power * future.price_cost
        )
        / now.price_cost
        - 1,
        "price_level (11)": (1 - p.price_stickiness) * reset_price**revenue_power
        + p.price_stickiness * drift(past, now) ** revenue_power
        - 1,
        "price_dispersion (12)": (1 - p.price_stickiness) * reset_price**demand_power
        + p.price_stickiness * (drift(past, now) * past.price_dispersion) ** demand_power
        - now.price_dispersion**demand_power,
    }


def _policy_and_technology(past: Terms, now: Terms, steady: Terms, shock: Terms, p: Terms) -> Residuals:
    target = p.inflation_response * log(now.inflation / steady.inflation) + p.output_response * log(
        now.gdp / steady.gdp
    )
    embodied = log(now.investment_technology_growth / steady.investment_technology_growth)
    past_embodied = log(past.investment_technology_growth / steady.investment_technology_growth)
    trend = log(now.trend_growth / steady.trend_growth)
    return {
        "gdp (13)": (now.diffusion * p.government + now.consumption + now.investment) / now.gdp - 1,
        "policy_rule (14)": p.rate_smoothing * log(past.rate / steady.rate)
        + (1 - p.rate_smoothing) * target
        + p.monetary_sd * shock.monetary / 400
        - log(now.rate / steady.rate),
        "trend (15)": p.capital_share / (1 - p.capital_share) * embodied
        + p.neutral_technology_sd * shock.neutral_technology / 100
        - trend,
        "investment_technology (16)": p.investment_technology_persistence * past_embodied
        + p.investment_technology_sd * shock.investment_technology / 100
        - embodied,
        "diffusion (17)": (1 - p.technology_diffusion) * log(past.diffusion) - trend - log(now.diffusion),
    }


def _wages(past: Terms, now: Terms, future: Terms, steady: Terms, p: Terms, supply_shift: Any) -> Residuals:
    """The wage Phillips curve, which is recursive only to first order, and unemployment."""

    def wage_growth(before: Terms, after: Terms) -> Any:
        """Nominal wage growth beyond what indexation gives."""
        growth = after.wage / before.wage * after.trend_growth * after.inflation
        indexed = p.wage_indexation * log(before.inflation / steady.inflation)
        return log(growth / (steady.trend_growth * steady.inflation)) - indexed

    demand_elasticity = p.wage_markup / (p.wage_markup - 1)
    slope = (
        (1 - p.wage_stickiness)
        * (1 - p.discount_factor * p.wage_stickiness)
        / (p.wage_stickiness * (1 + demand_elasticity * p.inverse_labor_elasticity))
    )
    disutility = p.inverse_labor_elasticity * log(now.hours / steady.hours) + supply_shift
    reward = log(now.marginal_utility * now.wage / (steady.marginal_utility * steady.wage))
    return {
        "wages (18)": p.discount_factor * wage_growth(now, future)
        + slope * (disutility - reward)
        - wage_growth(past, now),
        "unemployment (19)": 1 - now.hours / now.labor_force - now.unemployment,
    }


def _shared(past: Terms, now: Terms, future: Terms, steady: Terms, shock: Terms, p: Terms) -> Residuals:
    return (
        _households(past, now, future, steady, p)
        | _firms(past, now, future, steady, p)
        | _policy_and_technology(past, now, steady, shock, p)
    )


def involuntary_equations(
    past: Terms, now: Terms, future: Terms, steady: Terms, shock: Terms, p: Terms
) -> Residuals:
    workers = Workers(p.disutility_slope, p.disutility_curvature, p.finding_slope)
    intercept = now.finding_intercept
    supply_shift = p.intercept_effect * (intercept - steady.finding_intercept)
    congestion = 100 * p.labor_force_effect * (now.labor_force / past.labor_force - 1)
    employed = now.consumption / (now.hours + (1 - now.hours) * now.replacement_ratio)
    habit = p.habit * past.consumption / now.trend_growth
    premium = log((employed - habit) / (now.replacement_ratio * employed - habit))
    return (
        _shared(past, now, future, steady, shock, p)
        | _wages(past, now, future, steady, p, supply_shift)
        | {
            "sure_share (W2)": workers.sure_share(now.labor_force, intercept) - now.sure_share,
            "employment (W3)": workers.employment(now.labor_force, now.sure_share, intercept) - now.hours,
            "congestion (21)": steady.finding_intercept + congestion - intercept,
            "incentives (22)": workers.premium(now.labor_force, intercept) - premium,
        }
    )


def standard_equations(
    past: Terms, now: Terms, future: Terms, steady: Terms, shock: Terms, p: Terms
) -> Residuals:
    """Galí's labour force: all whose aversion to work is less than the household's value of the wage."""
    aversion = Workers(p.disutility_slope, p.disutility_curvature, finding_slope=None).aversion(
        now.labor_force
    )
    return (
        _shared(past, now, future, steady, shock, p)
        | _wages(past, now, future, steady, p, supply_shift=0)
        | {"participation (20)": log(aversion / (now.marginal_utility * now.wage))}
    )


_IN_LOGS = (
    "marginal_utility",
    "consumption",
    "rate",
    "inflation",
    "capital_price",
    "investment",
    "utilization",
    "capital",
    "hours",
    "output",
    "gdp",
    "price_dispersion",
    "price_revenue",
    "price_cost",
    "wage",
    "trend_growth",
    "investment_technology_growth",
    "diffusion",
    "labor_force",
)
# Households and firms act before they see the quarter's policy shock.
_UNSEEN = {"monetary": {"rate": "policy_rule (14)"}}

INVOLUNTARY = System(
    involuntary_equations,
    logs=(*_IN_LOGS, "sure_share"),
    levels=("unemployment", "finding_intercept", "replacement_ratio"),
    shocks=SHOCKS,
    unseen=_UNSEEN,
)
STANDARD = System(standard_equations, logs=_IN_LOGS, levels=("unemployment",), shocks=SHOCKS, unseen=_UNSEEN)
