"""A perfect-foresight problem: where the economy starts, what it faces and where it ends."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from hankui.errors import NoSolutionError
from hankui.models.hank.economy import Economy
from hankui.models.hank.household import Offer, choices, follow, household_inputs
from hankui.models.hank.settings import Regime
from hankui.models.hank.settings.shock import Deficit
from hankui.models.hank.states import LabourStates
from hankui.models.hank.steady import SteadyState

WITHOUT_RULE = ("flexible", "partial")  # the regimes with no Phillips curve or policy rule


class Start(NamedTuple):
    """What month 0 inherits, before the surprise."""

    distribution: np.ndarray  # [b, p, l, z]
    grid: np.ndarray
    equity: float  # the value that was expected
    government_assets: float
    policy_rate: float  # last month's


class End(NamedTuple):
    """The steady state that holds after the last month."""

    values: np.ndarray  # [b, value or marginal, p, l, z]
    firm_surplus: np.ndarray  # [b, p, k]
    equity: float


class Anchor(NamedTuple):
    """The steady state to which rigid wages, the policy rule and the fixed regimes refer, by month."""

    bond_price: np.ndarray
    log_tightness: np.ndarray
    tax: np.ndarray
    wage: np.ndarray
    output: np.ndarray
    worker_surplus: np.ndarray


class Unknowns(NamedTuple):
    """What the solver looks for. Only `worker_surplus` has time first."""

    bond_price: np.ndarray
    log_tightness: np.ndarray
    tax: np.ndarray
    input_price: np.ndarray
    equity: np.ndarray  # [1] Q in month 0
    size: np.ndarray  # [1] of the shock, when it is fitted
    worker_surplus: np.ndarray  # [t, b, p, k]


class Goal(NamedTuple):
    """The shock's size is such that unemployment is `unemployment` in `month`."""

    unemployment: float
    month: int = 0


@dataclass(frozen=True, eq=False)
class Problem:
    economy_at: Callable[[float], Economy]  # by the shock's size
    start: Start
    end: End
    anchor: Anchor
    regime: Regime
    deficit: Deficit
    goal: Goal | None = None
    size: float = 0  # where there is no goal
    claims: np.ndarray | None = None  # see household_inputs

    def facing(self, economy: Economy) -> Self:
        return replace(self, economy_at=lambda _size: economy, goal=None, size=0)

    def following(self, claims: np.ndarray) -> Self:
        return replace(self, claims=claims)

    def toward(self, other: "Problem", share: float) -> "Problem":
        """The problem `share` of the way to `other`, which has the same start."""
        goal = other.goal
        if self.goal and goal:
            goal = goal._replace(
                unemployment=share * goal.unemployment + (1 - share) * self.goal.unemployment
            )
        return replace(
            other,
            economy_at=lambda size: self.economy_at(size).toward(other.economy_at(size), share),
            size=self.size + share * (other.size - self.size),
            end=_between(self.end, other.end, share),
            anchor=_between(self.anchor, other.anchor, share),
            goal=goal,
        )


Fields = TypeVar("Fields", End, Anchor, Unknowns)


def _between(first: Fields, second: Fields, share: float) -> Fields:
    pairs: Iterable[tuple[Any, Any]] = zip(first, second, strict=True)
    return type(first)(*(a + share * (b - a) for a, b in pairs))


def extrapolate(first: Unknowns, second: Unknowns, share: float) -> Unknowns:
    return _between(first, second, share)


def anchor_of(steady: SteadyState, months: int) -> Anchor:
    one_month = (*steady.offer, np.array([steady.output]), steady.worker_surplus)
    return Anchor(*(np.repeat(values, months, axis=0) for values in one_month))


def end_of(steady: SteadyState, states: LabourStates) -> End:
    return End(states.widen_values(steady.households.values), steady.firm_surplus[0], steady.equity)


def at_rest(steady: SteadyState, economy: Economy, regime: Regime, deficit: Deficit) -> Problem:
    """The problem that `steady` solves, over the months and labour states of the constant `economy`."""
    if regime not in WITHOUT_RULE and (bound := economy["monetary.lower_bound"][-1]) >= steady.rate:
        raise NoSolutionError(
            f"monetary.lower_bound ({bound:g}) is not below the steady state's rate ({steady.rate:.3g} a"
            " month), so the policy rule cannot lead back to it. Lower the bound, which is a monthly rate,"
            " or set it to null."
        )
    distribution = _with_exhausted_claims(steady, economy)
    start = Start(
        distribution, steady.grid, steady.equity, float(economy["government.assets"][0]), steady.rate
    )
    end, anchor = end_of(steady, economy.states), anchor_of(steady, economy.months)
    return Problem(lambda _size: economy, start, end, anchor, regime, deficit)


def resting_unknowns(problem: Problem) -> Unknowns:
    anchor, input_price = problem.anchor, problem.economy_at(0).flexible_input_price
    equity = np.array([problem.start.equity])
    return Unknowns(
        anchor.bond_price,
        anchor.log_tightness,
        anchor.tax,
        input_price,
        equity,
        np.zeros(1),
        anchor.worker_surplus,
    )


def _with_exhausted_claims(steady: SteadyState, economy: Economy) -> np.ndarray:
    """The steady distribution, with the eligible who have run out apart: an extension pays them again."""
    states = economy.states
    distribution = states.widen_mass(steady.households.distribution)
    if states == steady.economy.states:
        return distribution
    # After as many months as the longest spell followed, every such worker lost her job in one of them.
    month = economy.during(np.zeros(1, dtype=int))
    inputs = household_inputs(month, Offer(*steady.offer), steady.grid, np.full(2, states.eligible))
    policies = choices(inputs, states.widen_values(steady.households.values), 1)
    return follow(inputs, policies, distribution, np.zeros(states.eligible, dtype=np.int64)).next_distribution
