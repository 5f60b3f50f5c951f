"""The equilibrium conditions along a path, given what households do. Numbers refer to docs/model.md.

Series have time last. Any axes before it hold variations of the path, which is how the solver
differentiates these conditions.
"""

from typing import NamedTuple

import numpy as np

from hankui.models.hank.economy import firms, government, monetary
from hankui.models.hank.economy.aggregates import Aggregates, production
from hankui.models.hank.economy.parameters import STEADY_OUTPUT, Economy
from hankui.models.hank.economy.problem import WITHOUT_RULE, Prices, Problem, Unknowns
from hankui.models.hank.economy.revaluation import revalued_wealth
from hankui.numerics.lags import lead, present_value


class Markets(NamedTuple):
    output: np.ndarray
    spending: np.ndarray  # transfers and purchases
    equity: np.ndarray
    inflation: np.ndarray
    policy_rate: np.ndarray
    government_assets: np.ndarray  # months 0 to T
    residuals: dict[str, np.ndarray]  # in the order of the unknowns' blocks


def markets(problem: Problem, economy: Economy, unknowns: Unknowns, totals: Aggregates) -> Markets:
    start, end, anchor, regime = problem.start, problem.end, problem.anchor, problem.regime
    bond_price, log_tightness, tax, input_price, first_equity, *_ = unknowns

    hiring = firms.cost_of_hire(economy, log_tightness)
    output, dividend = production(totals, hiring)
    equity = present_value(dividend, bond_price, end.equity)  # (6)

    revenue, spending = totals.employment * tax, government.spending(economy, totals.benefits)
    assets = government.asset_path(
        economy, problem.deficit, start.government_assets, revenue, spending, bond_price
    )
    surplus = government.budget_surplus(
        revenue, spending, assets[..., :-1], assets[..., 1:], bond_price
    )  # (11)
    borrowing = np.arange(economy.months) < problem.deficit.months

    if regime in WITHOUT_RULE:
        inflation, policy_rate = np.zeros_like(output), 1 / bond_price - 1
        pricing = {"flexible prices": input_price - economy.flexible_input_price}
    else:
        inflation = firms.inflation(economy, input_price, bond_price, output)
        expected, neutral = 1 + lead(inflation, 0), 1 / anchor.bond_price - 1
        peg = expected / anchor.bond_price - 1 if regime == "fixed_real" else neutral
        peg = peg[..., : 0 if regime == "taylor" else economy.structure.monetary.fixed_months]
        rule = monetary.taylor_rate(economy, neutral, inflation, output / economy[STEADY_OUTPUT] - 1)
        policy_rate = monetary.rate_in_force(economy, rule, peg, start.policy_rate)
        pricing = {"policy rule": bond_price - expected / (1 + policy_rate)}  # (12)

    if regime == "partial":
        clearing = {
            "fixed bond price": bond_price - anchor.bond_price,
            "fixed tightness": log_tightness - anchor.log_tightness,
        }
    else:
        clearing = {
            "asset market": totals.savings - (lead(equity, end.equity) - assets[..., 1:]),  # (13)
            "free entry": input_price * hiring - totals.firm_surplus,  # (7)
        }
    goal = problem.goal
    residuals = {
        **clearing,
        "government budget": np.where(borrowing, tax - anchor.tax, surplus),
        **pricing,
        "equity price": first_equity - (start.equity if regime == "partial" else equity[..., :1]),
        "unemployment target": (
            unknowns.size - problem.size
            if goal is None
            else 1 - totals.employment[..., goal.month, None] - goal.unemployment
        ),
    }
    return Markets(output, spending, equity, inflation, policy_rate, assets, residuals)


def prices_at(problem: Problem, economy: Economy, unknowns: Unknowns) -> tuple[Prices, np.ndarray]:
    """What households face, and the firm surplus by type."""
    bond_price, log_tightness, tax, input_price, _, _, surplus = unknowns
    wage, firm_surplus = firms.wage_path(
        economy, input_price, bond_price, surplus, problem.anchor.wage, problem.end.firm_surplus
    )
    return Prices(bond_price, log_tightness, tax, wage), firm_surplus


def wealth_after_surprise(problem: Problem, unknowns: Unknowns) -> np.ndarray:
    """[z] what each grid point's wealth becomes once equity is revalued."""
    start, cutoff = problem.start, problem.economy_at(0).structure.assets.equity_cutoff
    return revalued_wealth(start.grid, start.distribution, cutoff, unknowns.equity[0] - start.equity)


def at_bound(economy: Economy, found: Markets) -> np.ndarray:
    """[t] whether the lower bound sets the policy rate."""
    return found.policy_rate == economy["monetary.lower_bound"]
