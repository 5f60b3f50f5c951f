r"""The household's insurance contract with workers whose effort and aversion to work it cannot see.

A worker of type l in [0, 1] loses ς(1+σ) l^σ by working, and with effort e, at a cost of e²/2,
finds a job with probability η + a e. Types below m join the labour force, and types below l̊ search
hard enough to be sure of a job. To employ h of its workers the household must pay them a premium,
which leaves it with utility log(C − b C₋₁) − z(h, η).

The formulas use only arithmetic, so they serve floats, complex steps and symbols alike.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from hankui.errors import NoSolutionError

Disutility = Literal["published", "exact"]

_COMPLEX_STEP = 1e-30
_TOLERANCE = 1e-11
_SEARCH_STEPS = 100


class Workers(NamedTuple):
    disutility_slope: Any  # ς
    disutility_curvature: Any  # σ
    finding_slope: Any  # a

    def aversion(self, worker_type: Any) -> Any:
        """The utility cost of working."""
        return (
            self.disutility_slope * (1 + self.disutility_curvature) * worker_type**self.disutility_curvature
        )

    def premium(self, labor_force: Any, intercept: Any) -> Any:
        """The gain in log consumption, net of habit, at which type m is just willing to search (W1)."""
        return self.aversion(labor_force) - 2 * intercept / self.finding_slope**2

    def sure_share(self, labor_force: Any, intercept: Any) -> Any:
        """The share of workers whose probability of finding a job is one (W2)."""
        gap = (1 + intercept) / (self.finding_slope**2 * self.aversion(1))
        return (labor_force**self.disutility_curvature - gap) ** (1 / self.disutility_curvature)

    def employment(self, labor_force: Any, sure_share: Any, intercept: Any) -> Any:
        """The probability of finding a job, summed over the labour force (W3)."""
        slope, curvature, finding_slope = self
        spread = labor_force ** (1 + curvature) - sure_share ** (1 + curvature)
        return -intercept * labor_force + finding_slope**2 * slope * curvature * spread

    def excess_coefficient(self, form: Disutility) -> float:
        """By how much the form's α₄ exceeds the one that the integral gives (W5)."""
        if form == "exact":
            return 0.0
        slope, curvature, finding_slope = self
        numerator = slope * (1 + 4 * curvature + 5 * curvature**2 + 2 * curvature**3) - 3 * curvature - 1
        return (curvature**2 - numerator / 2) / (finding_slope**2 * (1 + curvature) * (1 + 2 * curvature))

    def employment_slope(self, labor_force: Any, sure_share: Any, intercept: Any) -> Any:
        """The rise in employment per entrant to the labour force, ∂h/∂m."""
        aversion_slope = self.disutility_curvature * self.aversion(labor_force) / labor_force
        return -intercept + self.finding_slope**2 * aversion_slope * (labor_force - sure_share)

    def marginal_disutility(self, labor_force: Any, intercept: Any, form: Disutility) -> Any:
        """∂z/∂h (W4). Workers choose effort optimally, so their surplus rises by h per unit of premium."""
        sure_share = self.sure_share(labor_force, intercept)
        employment = self.employment(labor_force, sure_share, intercept)
        ratio = math.e ** self.premium(labor_force, intercept)
        cost = 1 + employment * (ratio - 1)
        premium_slope = self.disutility_curvature * self.aversion(labor_force) / labor_force
        sure_share_slope = (labor_force / sure_share) ** (self.disutility_curvature - 1)
        per_entrant = (
            employment * (ratio / cost - 1) * premium_slope
            - self.excess_coefficient(form) * (1 + intercept) ** 2 * sure_share_slope
        )
        return (ratio - 1) / cost + per_entrant / self.employment_slope(labor_force, sure_share, intercept)


class Contract(NamedTuple):
    """The workers' parameters, and the contract that they are offered in the steady state."""

    workers: Workers
    labor_force: float
    sure_share: float
    intercept: float

    @property
    def employment(self) -> float:
        return float(self.workers.employment(self.labor_force, self.sure_share, self.intercept))

    def labor_supply(self, form: Disutility) -> tuple[float, float]:
        """Marginal disutility z_h and its elasticity in employment, σ_z."""
        workers, labor_force, sure_share, intercept = self
        stepped = workers.marginal_disutility(complex(labor_force, _COMPLEX_STEP), intercept, form)
        slope = stepped.imag / _COMPLEX_STEP / workers.employment_slope(labor_force, sure_share, intercept)
        return stepped.real, slope * workers.employment(labor_force, sure_share, intercept) / stepped.real

    def intercept_effect(self, form: Disutility) -> float:
        """∂ log z_h / ∂η at given employment, which takes a smaller labour force when η is lower."""
        workers, labor_force, sure_share, intercept = self
        entrants = (labor_force - sure_share) / workers.employment_slope(labor_force, sure_share, intercept)
        stepped = workers.marginal_disutility(
            complex(labor_force, entrants * _COMPLEX_STEP), complex(intercept, _COMPLEX_STEP), form
        )
        return float(stepped.imag / _COMPLEX_STEP / stepped.real)


def contract_for_wage(
    workers: Workers, intercept: float, value_of_earnings: float, form: Disutility
) -> Contract:
    """The contract at which given workers meet the wage condition, z_h h = `value_of_earnings`."""
    from scipy.optimize import brentq

    def contract(labor_force: float) -> Contract:
        return Contract(workers, labor_force, workers.sure_share(labor_force, intercept), intercept)

    def excess_disutility(labor_force: float) -> float:
        marginal = workers.marginal_disutility(labor_force, intercept, form)
        return float(marginal * contract(labor_force).employment - value_of_earnings)

    # In a smaller labour force nobody would be sure of a job, and W2 would not hold.
    gap = (1 + intercept) / (workers.finding_slope**2 * workers.aversion(1))
    smallest = gap ** (1 / workers.disutility_curvature)
    if smallest < 1 and excess_disutility(1.0) > 0:
        # Coming from above finds the root on the branch of Table 2, where z_h h rises with m.
        sizes = [1 - (1 - smallest) * step / _SEARCH_STEPS for step in range(_SEARCH_STEPS)]
        for larger, smaller in pairwise(sizes):
            if excess_disutility(smaller) <= 0:
                return contract(brentq(excess_disutility, smaller, larger, xtol=1e-15))
    problem, remedy = (
        ("everybody would join the labour force", "Raise workers.disutility_slope or parameters.wage_markup")
        if smallest < 1 and not excess_disutility(1.0) > 0
        else ("nobody would be sure of a job", "Lower parameters.wage_markup or raise workers.finding_slope")
    )
    raise NoSolutionError(
        f"No steady state with these workers: {problem}, which the model's equations do not cover. {remedy}."
    )


class Targets(NamedTuple):
    labor_force: float
    unemployment_rate: float
    premium: float
    marginal_disutility: float
    inverse_elasticity: float

    def contract(self, curvature: float, sure_fraction: float) -> Contract:
        """The contract that meets the first three targets, given σ and l̊/m: (W1) to (W3) inverted."""
        unsure = 1 - sure_fraction**curvature
        reach = self.unemployment_rate / (
            unsure - curvature / (1 + curvature) * (1 - sure_fraction ** (1 + curvature))
        )
        intercept = reach * unsure - 1
        finding_slope = math.sqrt((reach - 2 * intercept) / self.premium)
        slope = reach / (finding_slope**2 * (1 + curvature) * self.labor_force**curvature)
        workers = Workers(slope, curvature, finding_slope)
        return Contract(workers, self.labor_force, sure_fraction * self.labor_force, intercept)


def calibrate_workers(targets: Targets, form: Disutility) -> Contract:
    """Find ς, σ, a and η. Two follow from the others in closed form, and Newton's method finds those."""
    for start in _starts(targets, form):
        if (point := _newton(targets, form, start)) is None:
            continue
        contract = _contract_at(targets, point)
        # −η is the probability that the last worker to join the labour force finds a job.
        if -1 < contract.intercept < 0:
            return contract
    remedy = "Change parameters.inverse_labor_elasticity, replacement_ratio or unemployment_rate."
    if form == "exact":
        remedy = (
            "The exact disutility has none at the published targets either: there, lower "
            "parameters.replacement_ratio to 0.76 or raise parameters.inverse_labor_elasticity to 2. "
            "Or set disutility=published."
        )
    raise NoSolutionError(
        f"No steady state: with the {form} disutility, no workers with −1 < η < 0 were found who have a "
        f"marginal disutility of {targets.marginal_disutility:.4g} (the wage condition) together with an "
        f"inverse labour supply elasticity of {targets.inverse_elasticity:.4g}. {remedy}"
    )


# Newton's method works on log σ and the log odds of l̊/m, which have no bounds.
Point = tuple[float, float]


def _contract_at(targets: Targets, point: Point) -> Contract:
    return targets.contract(math.exp(point[0]), 1 / (1 + math.exp(-point[1])))


def _misses(targets: Targets, form: Disutility, point: Point) -> Point:
    """The misses on the last two targets; infinite where the formulas are undefined."""
    try:
        marginal, elasticity = _contract_at(targets, point).labor_supply(form)
        ratio = marginal / targets.marginal_disutility
        # Times the ratio, the second miss has no pole where marginal disutility is zero.
        return ratio - 1, (elasticity - targets.inverse_elasticity) * ratio
    except (ArithmeticError, ValueError, TypeError):
        return math.inf, math.inf


def _starts(targets: Targets, form: Disutility) -> Iterator[Point]:
    """One start that nearly always serves, then the most promising of a coarse grid."""
    yield math.log(4), 1.0
    grid = [(log_curvature / 4, odds / 2) for log_curvature in range(-6, 14) for odds in range(-4, 9)]
    yield from sorted(grid, key=lambda point: math.hypot(*_misses(targets, form, point)))[:6]


def _newton(targets: Targets, form: Disutility, point: Point) -> Point | None:
    """Newton's method with step halving, in plain floats since it runs at every posterior draw."""
    difference = 1e-7
    miss = _misses(targets, form, point)
    for _ in range(40):
        size = math.hypot(*miss)
        if size <= _TOLERANCE:
            return point
        first = _misses(targets, form, (point[0] + difference, point[1]))
        second = _misses(targets, form, (point[0], point[1] + difference))
        a, c = ((moved - base) / difference for moved, base in zip(first, miss, strict=True))
        b, d = ((moved - base) / difference for moved, base in zip(second, miss, strict=True))
        determinant = a * d - b * c
        if not (math.isfinite(determinant) and determinant):
            return None
        step = (b * miss[1] - d * miss[0]) / determinant, (c * miss[0] - a * miss[1]) / determinant
        for halvings in range(12):
            trial = point[0] + step[0] / 2**halvings, point[1] + step[1] / 2**halvings
            if math.hypot(*(trial_miss := _misses(targets, form, trial))) < size:
                point, miss = trial, trial_miss
                break
        else:
            return None
    return None
