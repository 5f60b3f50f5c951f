"""A run of monthly surprises: UI announcements, and innovations that are given or fitted to unemployment."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hankui.errors import InputError, NoSolutionError
from hankui.models.hank.economy import government
from hankui.models.hank.economy.markets import at_bound
from hankui.models.hank.economy.parameters import COVERAGE, NO_BOUND, Economy, coverage_of
from hankui.models.hank.economy.problem import Goal, Problem, Start, Unknowns
from hankui.models.hank.episodes.response import Response
from hankui.models.hank.household.inputs import claims_in_play
from hankui.models.hank.path.approximation import LinearHouseholds, SecantPairs
from hankui.models.hank.path.determinacy import check_determinacy
from hankui.models.hank.path.diagnostics import diagnostics
from hankui.models.hank.path.equilibrium import Path
from hankui.models.hank.path.jacobian import Jacobians
from hankui.models.hank.path.levels import levels
from hankui.models.hank.path.outcome import HouseholdOutcome
from hankui.models.hank.path.resting import at_rest, resting_path, resting_unknowns
from hankui.models.hank.path.transition import PathSolver
from hankui.models.hank.settings import Settings
from hankui.models.hank.settings.scenario import Announcement, Counterfactual, Scenario, month_number
from hankui.models.hank.settings.shock import Deficit
from hankui.models.hank.steady.state import SteadyState

# The innovation to the discount factor that the solver counts as one. At the lower bound it moves
# vacancies by about 1%, so the solver's tolerance also holds where a counterfactual reuses it.
_SIZE = 5e-6


@dataclass(frozen=True)
class Policies:
    """What tells a counterfactual from the fitted economy."""

    announcements: Sequence[Announcement]
    bounded: bool = True

    def under(self, counterfactual: Counterfactual) -> "Policies":
        kept = self.announcements
        if counterfactual.endswith("no_extensions"):
            kept = ()
        if counterfactual == "no_expiration":
            kept = [announcement for announcement in kept if announcement.durations]
        return Policies(kept, not counterfactual.startswith("no_bound"))


class Month(NamedTuple):
    """One solved month: enough to rebuild its expected path in a single pass."""

    start: Start
    next_start: Start
    outcome: HouseholdOutcome
    discount_shock: float  # the level, this month's innovation included
    innovation: float
    outcomes: dict[str, float]  # levels in this month, and the checks on its path

    @property
    def unknowns(self) -> Unknowns:
        """With the innovation counted in `discount_shock`."""
        return self.outcome.unknowns._replace(size=np.zeros(1))


class Timeline:
    """A scenario's months as a series of problems. Each begins where the one before has led."""

    def __init__(
        self,
        settings: Settings,
        scenario: Scenario,
        steady: SteadyState,
        jacobians: Jacobians,
        separations: Sequence[float] = (),
    ) -> None:
        """`separations` are the monthly innovations to δ̄, if the scenario has any."""
        self.settings, self.scenario, self.steady = settings, scenario, steady
        self.names, horizon = scenario.months, settings.solver.horizon
        self.actual = Policies(announcements_within(settings, scenario))
        constant = Economy.constant(settings, horizon, longest_duration(settings, scenario))
        self.resting = at_rest(steady, constant, settings.regime, Deficit())
        check_determinacy(settings, steady, jacobians)
        self.economy = self.resting.economy_at(0)
        linear = LinearHouseholds(steady, jacobians, self.resting, settings.wages.rigidity)
        # Only the first month of each path happens, and the step in that month allows for the others'.
        self.solver = PathSolver(linear, settings.solver, later_weight=0.1)
        self._decay = scenario.persistence ** np.arange(horizon)
        self._at_rest = HouseholdOutcome.of(resting_path(steady)).lasting(resting_unknowns(self.resting))
        self.solver.measure_size(
            replace(self.resting, economy_at=self._by_innovation(self.economy)), self._at_rest
        )
        persistence = (scenario.separations and scenario.separations.persistence) or 0.0
        self._separation_decay = persistence ** np.arange(horizon)
        self._separation_shock = np.zeros(len(self.names) + 1)  # the last entry serves as month −1
        for index, innovation in enumerate(separations):
            self._separation_shock[index] = persistence * self._separation_shock[index - 1] + innovation

    def economy_in(self, index: int, policies: Policies, discount_shock: float, news: bool = True) -> Economy:
        """What is expected in month `index`; without `news`, before its announcement."""
        now, economy = month_number(self.scenario.start) + index, self.economy
        duration = np.full(economy.months, self.settings.ui.duration)
        known = [each for each in policies.announcements if month_number(each.month) < now + news]
        if known:
            remaining = known[-1].durations[now - month_number(known[-1].month) :]
            duration[: len(remaining)] = remaining
        paths = {
            COVERAGE: coverage_of(duration, economy.states.eligible),
            "preferences.discount_factor": economy["preferences.discount_factor"]
            + discount_shock * self._decay,
            "labor.separation_rate": economy["labor.separation_rate"]
            + self._separation_shock[index] * self._separation_decay,
        }
        if not policies.bounded:
            paths["monetary.lower_bound"] = np.full(economy.months, NO_BOUND)
        return economy.changed(paths)

    def problem_in(self, start: Start, economy: Economy) -> Problem:
        # A later surprise may revive any claim, so the month that really happens follows them all.
        claims = claims_in_play(economy)
        claims[:2] = economy.states.eligible
        return replace(self.resting, start=start).facing(economy).following(claims)

    def run(
        self,
        policies: Policies,
        history: Sequence[Month],
        secants: SecantPairs,
        unemployment: Sequence[float] | None = None,
        innovations: Sequence[float] = (),
    ) -> Iterator[tuple[Month, SecantPairs]]:
        """Solve the months after `history`, fitting each to `unemployment` (a share) or taking `innovations`.

        Each comes with the solver's secants so far. Passed back in, they make a resumed run
        identical to an unbroken one.
        """
        self.solver.approximation.restore(secants)
        last = history[-1] if history else None
        for index in range(len(history), len(self.names)):
            inherited = last.discount_shock * self.scenario.persistence if last else 0.0
            origin, known = self._with_no_surprise(policies, index, last)
            economy = self.economy_in(index, policies, inherited)
            problem = replace(self.problem_in(origin.start, economy), economy_at=self._by_innovation(economy))
            if unemployment is None:
                problem = replace(problem, size=innovations[index] / _SIZE)
            else:
                problem = replace(problem, goal=Goal(unemployment[index]))
            path = self._solve(index, problem, origin, known.unknowns, known)
            innovation = _SIZE * float(path.unknowns.size[0])
            last = Month(
                origin.start,
                _next_start(path),
                HouseholdOutcome.of(path),
                inherited + innovation,
                innovation,
                self._outcomes(index, path),
            )
            yield last, self.solver.approximation.secants

    def _solve(
        self,
        index: int,
        problem: Problem,
        origin: Problem,
        guess: Unknowns,
        known: HouseholdOutcome | None = None,
    ) -> Path:
        try:
            return self.solver.solve(problem, origin, guess, known)
        except NoSolutionError as error:
            raise NoSolutionError(f"In {self.names[index]}, counted below as month 0: {error}") from None

    def problem_of(self, policies: Policies, index: int, month: Month) -> Problem:
        return self.problem_in(month.start, self.economy_in(index, policies, month.discount_shock))

    def makes_no_difference(self, policies: Policies, index: int, fitted: Month) -> bool:
        """Whether a fitted month is also an equilibrium under `policies`."""
        rules, actual = (self.economy_in(index, each, 0)[COVERAGE] for each in (policies, self.actual))
        return np.array_equal(rules, actual) and (
            policies.bounded or not fitted.outcomes["expected_months_at_bound"]
        )

    def announcement_effect(self, index: int, month: Month) -> Response:
        """This month's expected path against the one without its announcement."""
        announced = self.solver.evaluate(self.problem_of(self.actual, index, month), month.unknowns)
        before = self.economy_in(index, self.actual, month.discount_shock, news=False)
        claims = np.maximum(claims_in_play(announced.economy), claims_in_play(before))
        self.solver.approximation.restore(SecantPairs.none())
        base = self._solve(
            index, announced.problem.facing(before).following(claims), announced.problem, month.unknowns
        )
        return Response(announced, base, base.problem, 1, {}, self.steady, self.solver.households.passes)

    def _by_innovation(self, economy: Economy) -> Callable[[float], Economy]:
        # The solver keeps this function. If it held `self`, the solver's memory would outlive the run.
        key, decay = "preferences.discount_factor", self._decay
        return lambda size: economy.changed({key: economy[key] + size * _SIZE * decay})

    def _with_no_surprise(
        self, policies: Policies, index: int, last: Month | None
    ) -> tuple[Problem, HouseholdOutcome]:
        """The problem that last month expected for this one, and its solution."""
        if last is None:
            return self.resting, self._at_rest
        economy = self.economy_in(index - 1, policies, last.discount_shock)
        onward = np.minimum(np.arange(economy.months) + 1, economy.months - 1)
        return self.problem_in(last.next_start, economy.during(onward)), last.outcome.a_month_on(
            last.next_start.equity
        )

    def _outcomes(self, index: int, path: Path) -> dict[str, float]:
        tail = np.abs(path.aggregates.employment[-12:] - self.steady.aggregates.employment).max()
        actual_rules = self.economy_in(index, self.actual, 0).during(np.zeros(1, dtype=int))
        wage, mass = path.prices.wage[:1], path.totals.mass[:1]
        rules = path.economy.during(np.zeros(1, dtype=int))
        return {
            **{name: float(values[0]) for name, values in levels(path).items()},
            **diagnostics(path),
            "expected_months_at_bound": float(at_bound(path.economy, path.markets).sum()),
            "unsettled_pp": 100 * float(tail),
            "outlays": float(path.aggregates.benefits[0]),
            "outlays_under_actual_rules": float(government.transfers_paid(actual_rules, wage, mass)[0]),
            "gross_ui": float(government.ui_benefits_paid(rules, wage, mass)[0]),
            "gross_ui_under_actual_rules": float(government.ui_benefits_paid(actual_rules, wage, mass)[0]),
        }


def _next_start(path: Path) -> Start:
    markets = path.markets
    inherited = (markets.equity[1], markets.government_assets[1], markets.policy_rate[0])
    return Start(path.next_distribution, path.inputs.grid[1], *map(float, inherited))


def announcements_within(settings: Settings, scenario: Scenario) -> list[Announcement]:
    """The announcements that fall in the scenario's months, in order."""
    within = [each for each in scenario.announcements if scenario.start <= each.month <= scenario.end]
    for each in within:
        if len(each.durations) >= settings.solver.horizon:
            raise InputError(
                f"The announcement of {each.month} lasts {len(each.durations)} months, but solver.horizon is"
                f" {settings.solver.horizon}. Raise solver.horizon well above that."
            )
    return sorted(within, key=lambda each: each.month)


def longest_duration(settings: Settings, scenario: Scenario) -> int:
    announced = [months for each in announcements_within(settings, scenario) for months in each.durations]
    return max([settings.ui.duration, *announced])
