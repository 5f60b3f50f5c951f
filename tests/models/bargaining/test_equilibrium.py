"""The global solution against the Bellman equations, by brute force on a fine even grid."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import splu

from hankui.errors import NoSolutionError
from hankui.models.bargaining import equilibrium
from hankui.models.bargaining.settings import BargainingSettings
from hankui.models.bargaining.solutions import HEADLINE, Solutions
from hankui.numerics.grids import bracket


class BruteForce:
    """The solution's rules on a grid so fine that a lottery between neighbours adds little risk."""

    def __init__(self, solved, points=20_000):
        s, prices = solved.settings, solved.equilibrium.prices
        self.wealth = wealth = np.linspace(*solved.equilibrium.quantiles([1e-9, 1 - 1e-6]), points)
        self.rules = solved.rules("global", wealth)
        self.consumption = np.array(self.rules[:2])
        profit = (
            (1 - s.capital_share) * prices.output
            - prices.wage * (1 - prices.unemployment_rate)
            - s.vacancy_cost * prices.vacancies
        )
        benefit = s.replacement_rate * prices.wage
        income = (
            np.array([self.rules.wage, np.full(points, benefit)])
            + profit
            - prices.unemployment_rate * benefit
        )
        self.saved = wealth + s.period_length * (prices.net_return * wealth + income - self.consumption)
        self.switch = np.array(
            [[1 - s.separation, s.separation], [prices.job_finding, 1 - prices.job_finding]]
        )
        self.discount = np.exp(-s.discount_rate * s.period_length)

        rows = []
        for saved, chances in zip(self.saved, self.switch, strict=True):
            lower, weight = bracket(wealth, np.clip(saved, wealth[0], wealth[-1]))
            where = np.tile(np.arange(points), 2), np.append(lower, lower + 1)
            lottery = sparse.csr_array((np.append(1 - weight, weight), where), shape=(points, points))
            rows.append([chance * lottery for chance in chances])
        transition, identity = (
            sparse.block_array(rows, format="csc"),
            sparse.eye_array(2 * points, format="csc"),
        )

        utility = (self.consumption ** (1 - s.risk_aversion) - 1) / (1 - s.risk_aversion)
        penalty = (
            s.barrier_weight * (self.saved - s.borrowing_limit) ** -s.barrier_curvature / s.barrier_curvature
        )
        flow = s.period_length * (utility - penalty).ravel()
        self.value = splu(identity - self.discount * transition).solve(flow).reshape(2, -1)
        # A population that is almost never reborn forgets where it started.
        mass = splu(identity - (1 - 1e-10) * transition).solve(np.ones(2 * points), "T")
        self.mass = mass.reshape(2, -1) / mass.sum()
        self.inhabited = np.searchsorted(wealth, solved.equilibrium.quantiles([0.001, 0.1, 0.5, 0.9]))


@pytest.fixture(scope="module")
def brute(solved):
    return BruteForce(solved)


def test_no_other_consumption_does_better(solved, brute):
    s = solved.settings
    marginal_value = brute.switch @ np.gradient(brute.value, brute.wealth, axis=1)
    for state in (0, 1):
        saved = brute.saved[state, brute.inhabited]
        relief = (
            s.period_length * s.barrier_weight * (saved - s.borrowing_limit) ** (-s.barrier_curvature - 1)
        )
        worth = brute.discount * np.interp(saved, brute.wealth, marginal_value[state]) + relief
        assert brute.consumption[state, brute.inhabited] ** -s.risk_aversion == pytest.approx(worth, rel=2e-4)


def test_the_wage_splits_the_surplus_at_each_wealth(solved, brute):
    s, outcome = solved.settings, solved.outcome("global")
    product = (1 - s.capital_share) * outcome.output / (1 - outcome.unemployment_rate)
    firm = s.period_length * (
        product - brute.rules.wage + (1 - s.separation) * s.vacancy_cost / outcome.job_filling
    )
    worker = (brute.value[0] - brute.value[1]) * brute.consumption[0] ** s.risk_aversion
    ratio = s.bargaining_ratio / (s.separation + outcome.job_finding if s.wage_rule == "printed" else 1)
    assert worker[brute.inhabited] == pytest.approx(ratio * firm[brute.inhabited], rel=2e-4)
    # Free entry: a vacancy's cost is the discounted mean value of the worker whom it may bring.
    hired = brute.discount * np.average(firm, weights=brute.mass[0])
    assert s.period_length * s.vacancy_cost == pytest.approx(outcome.job_filling * hired, rel=1e-4)


def test_the_distribution_and_welfare_match_a_fine_lottery(solved, brute):
    outcome = solved.outcome("global")
    mean = np.sum(brute.mass * brute.wealth)
    by_group = brute.mass @ brute.wealth / brute.mass.sum(axis=1)
    assert brute.mass[1].sum() == pytest.approx(outcome.unemployment_rate)
    assert mean == pytest.approx(outcome.capital, rel=5e-3)
    assert np.sum(brute.mass * (brute.wealth - mean) ** 2) == pytest.approx(outcome.wealth_variance, rel=0.03)
    assert by_group[0] - by_group[1] == pytest.approx(
        outcome.capital_employed - outcome.capital_unemployed, rel=1e-3
    )
    flow = np.sum(brute.mass * brute.value) * (1 - brute.discount) / solved.settings.period_length
    assert flow == pytest.approx(outcome.welfare, abs=5e-4)


def test_residuals_are_small_and_the_wage_rises_with_wealth(solved, brute):
    diagnostics = solved.equilibrium.diagnostics
    assert max(diagnostics[key] for key in ("max_residual", "euler_max", "bargaining_max")) < 1e-7
    assert np.all(np.diff(brute.rules.wage) > 0)
    assert np.all(brute.consumption[0] > brute.consumption[1])


def test_the_grids_do_not_matter(solved):
    other = Solutions(solved.settings.changed({"solver.rule_nodes": 50, "solver.wealth_points": 300}))
    assert other.outcome("global") == pytest.approx(tuple(solved.outcome("global")), rel=1e-4)


@pytest.mark.parametrize(
    "changes",
    [
        {"replacement_rate": 0, "risk_aversion": 5},
        {"risk_aversion": 1},
        {"risk_aversion": 10},
        {"period_length": 12},
        {"barrier_weight": 1e-5},
        {"borrowing_limit": 60},
        {"risk_aversion": 0.434, "barrier_curvature": 4.5, "separation": 0.196, "bargaining_ratio": 0.626},
        {
            "risk_aversion": 5.13,
            "borrowing_limit": 31.6,
            "capital_share": 0.302,
            "matching_efficiency": 0.413,
        },
    ],
    ids=str,
)
def test_hard_calibrations_clear_the_goods_market_which_is_never_imposed(changes):
    diagnostics = Solutions(BargainingSettings(**changes)).equilibrium.diagnostics
    assert abs(diagnostics["goods_market_gap"]) < 1e-7
    assert diagnostics["euler_mean"] < 1e-6


def test_a_failed_first_guess_is_retried_from_a_shorter_period(solved, monkeypatch):
    expected, cautious_rules = solved.outcome("global"), equilibrium.household.cautious_rules

    def infeasible_at_full_length(prices, grid):
        rules = cautious_rules(prices, grid)
        spendthrift = prices.period == solved.settings.period_length
        return rules._replace(consumption_unemployed=rules.consumption_unemployed + 100 * spendthrift)

    monkeypatch.setattr(equilibrium.household, "cautious_rules", infeasible_at_full_length)
    retried = Solutions(solved.settings).outcome("global")
    for name in HEADLINE:
        assert getattr(retried, name) == pytest.approx(getattr(expected, name), rel=1e-5)

    monkeypatch.setattr(equilibrium, "MOST_RETREATS", 0)
    with pytest.raises(NoSolutionError, match=r"Euler equation of the employed is off by nan at wealth \d"):
        Solutions(solved.settings).outcome("global")


def test_an_inexact_solution_is_refused(monkeypatch):
    monkeypatch.setattr(equilibrium, "LOOSEST_MEAN_RESIDUAL", 1e-10)
    with pytest.raises(NoSolutionError, match="between the nodes"):
        Solutions(BargainingSettings(solver={"rule_nodes": 20})).outcome("global")
