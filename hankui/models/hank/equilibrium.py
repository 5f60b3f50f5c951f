"""The equilibrium conditions along a path, given what households do. Numbers refer to docs/model.md.

Series have time last. Any axes before it hold variations of the path, which is how the solver
differentiates these conditions.
"""

from typing import NamedTuple

import numpy as np

from hankui.models.hank import firms, government, monetary
from hankui.models.hank.aggregates import Aggregates, aggregate, production, worker_surplus
from hankui.models.hank.economy import Economy
from hankui.models.hank.household import Households, Offer, household_inputs
from hankui.models.hank.kernels.arrays import Inputs, Totals
from hankui.models.hank.problem import WITHOUT_RULE, Problem, Unknowns, at_rest, resting_unknowns
from hankui.models.hank.revaluation import revalued_wealth
from hankui.models.hank.settings.shock import Deficit
from hankui.models.hank.steady import SteadyState
from hankui.numerics.grids import move_mass
from hankui.numerics.lags import lead, present_value


class Markets(NamedTuple):
    output: np.ndarray
    spending: np.ndarray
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

    purchases = economy["government.spending"] * anchor.output
    revenue, spending = totals.employment * tax, totals.benefits + purchases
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
        rule = monetary.taylor_rate(economy, neutral, inflation, output / anchor.output - 1)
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
    return Markets(output, purchases, equity, inflation, policy_rate, assets, residuals)


class Path(NamedTuple):
    """The whole economy at given unknowns: an equilibrium once the solver has returned it."""

    problem: Problem
    economy: Economy
    unknowns: Unknowns
    offer: Offer
    firm_surplus: np.ndarray
    inputs: Inputs
    distribution: np.ndarray  # in month 0, after the revaluation
    next_distribution: np.ndarray
    totals: Totals
    aggregates: Aggregates
    markets: Markets


def offer_at(problem: Problem, economy: Economy, unknowns: Unknowns) -> tuple[Offer, np.ndarray]:
    """What households face, and the firm surplus by type."""
    bond_price, log_tightness, tax, input_price, _, _, surplus = unknowns
    wage, firm_surplus = firms.wage_path(
        economy, input_price, bond_price, surplus, problem.anchor.wage, problem.end.firm_surplus
    )
    return Offer(bond_price, log_tightness, tax, wage), firm_surplus


def wealth_after_surprise(problem: Problem, unknowns: Unknowns) -> np.ndarray:
    """[z] what each grid point's wealth becomes once equity is revalued."""
    start, cutoff = problem.start, problem.economy_at(0).structure.assets.equity_cutoff
    return revalued_wealth(start.grid, start.distribution, cutoff, unknowns.equity[0] - start.equity)


def evaluate(problem: Problem, unknowns: Unknowns, households: Households) -> Path:
    """One pass: wages, then households backward and forward, then the markets."""
    economy = problem.economy_at(float(unknowns.size[0]))
    offer, firm_surplus = offer_at(problem, economy, unknowns)
    inputs = household_inputs(economy, offer, problem.start.grid, problem.claims)
    distribution = move_mass(
        problem.start.grid, problem.start.distribution, wealth_after_surprise(problem, unknowns)
    )
    totals, next_distribution = households.run(inputs, problem.end.values, distribution)
    aggregates = aggregate(economy, totals, offer.wage, firm_surplus)
    return Path(
        problem, economy, unknowns, offer, firm_surplus, inputs, distribution, next_distribution,
        totals, aggregates, markets(problem, economy, unknowns, aggregates),
    )  # fmt: skip


def resting_path(steady: SteadyState, followed: int = 0) -> Path:
    """One month of the steady state, following claims for `followed` months to cost any rule."""
    economy = Economy.constant(steady.economy.structure, 1, followed)
    month = at_rest(steady, economy, "flexible", Deficit()).following(np.full(2, economy.states.eligible))
    return evaluate(month, resting_unknowns(month), Households())


def at_bound(economy: Economy, found: Markets) -> np.ndarray:
    """[t] whether the lower bound sets the policy rate."""
    return found.policy_rate == economy["monetary.lower_bound"]


def worst_residual(path: Path) -> tuple[str, int, float]:
    """The condition furthest from holding, its month, and its residual."""
    gap = np.abs(path.unknowns.worker_surplus - worker_surplus(path.totals)).max(axis=(1, 2, 3))
    weight = (1 - path.economy["wages.rigidity"]) * firms.surplus_ratio(path.economy)
    residuals = {**path.markets.residuals, "wage bargain": weight * gap}  # (9)
    name = max(residuals, key=lambda each: np.abs(residuals[each]).max())
    month = int(np.abs(residuals[name]).argmax())
    return name, month, float(residuals[name][month])
