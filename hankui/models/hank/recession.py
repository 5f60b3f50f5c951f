"""A run of monthly surprises: UI announcements, and innovations that are given or fitted to unemployment."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hankui.errors import InputError, NoSolutionError
from hankui.models.hank import government, series
from hankui.models.hank.economy import COVERAGE, NO_BOUND, Economy, coverage_of
from hankui.models.hank.equilibrium import Path
from hankui.models.hank.household import claims_in_play
from hankui.models.hank.jacobian import Jacobians
from hankui.models.hank.newton import Responses
from hankui.models.hank.problem import Goal, Problem, Start, Unknowns, at_rest, resting_unknowns
from hankui.models.hank.settings import Settings
from hankui.models.hank.settings.scenario import Announcement, Counterfactual, Scenario, month_number
from hankui.models.hank.settings.shock import Deficit
from hankui.models.hank.steady import SteadyState
from hankui.models.hank.transition import PathSolver, at_bound

_SIZE = 1e-3  # the innovation to the discount factor that the solver counts as one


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
    unknowns: Unknowns
    discount_shock: float  # the level, this month's innovation included
    innovation: float
    outcomes: dict[str, float]  # series.levels in this month, and the checks on its path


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
        self.economy = Economy.constant(settings, horizon, longest_duration(settings, scenario))
        self.resting = at_rest(steady, self.economy, settings.regime, Deficit())
        self.solver = PathSolver(
            Responses(steady, jacobians, self.resting, settings.wages.rigidity), settings.solver
        )
        self._decay = scenario.persistence ** np.arange(horizon)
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
        unemployment: Sequence[float] | None = None,
        innovations: Sequence[float] | None = None,
    ) -> Iterator[Month]:
        """Solve the months after `history`, fitting each to `unemployment` (a share) or taking `innovations`."""
        previous = self.replay(policies, len(history) - 1, history[-1]) if history else None
        level = history[-1].discount_shock if history else 0.0
        for index in range(len(history), len(self.names)):
            inherited = level * self.scenario.persistence
            origin, guess = self._with_no_surprise(previous)
            innovation = 0.0 if innovations is None else innovations[index]
            economy = self.economy_in(index, policies, inherited + innovation)
            problem = self.problem_in(origin.start, economy)
            if unemployment is not None:
                problem = replace(
                    problem, economy_at=self._by_innovation(economy), goal=Goal(unemployment[index])
                )
            previous = self.solve(index, problem, guess, origin)
            if unemployment is not None:
                innovation = _SIZE * float(previous.unknowns.size[0])
            level = inherited + innovation
            yield Month(origin.start, previous.unknowns, level, innovation, self._outcomes(index, previous))
            # Rebuilding the economy as a replay would keeps a resumed run identical to an unbroken one.
            previous = previous._replace(economy=self.economy_in(index, policies, level))

    def solve(self, index: int, problem: Problem, guess: Unknowns, origin: Problem) -> Path:
        self.solver.forget()
        try:
            return self.solver.solve(problem, guess, origin)
        except NoSolutionError as error:
            raise NoSolutionError(f"In {self.names[index]} (month 0 below): {error}") from None

    def problem_of(self, policies: Policies, index: int, month: Month) -> Problem:
        return self.problem_in(month.start, self.economy_in(index, policies, month.discount_shock))

    def replay(self, policies: Policies, index: int, month: Month) -> Path:
        problem = self.problem_of(policies, index, month)
        return self.solver.trial(problem, month.unknowns._replace(size=np.zeros(1))).path

    def makes_no_difference(self, policies: Policies, index: int, fitted: Month) -> bool:
        """Whether a fitted month is also an equilibrium under `policies`."""
        rules = [self.economy_in(index, each, 0)[COVERAGE] for each in (policies, self.actual)]
        return np.array_equal(*rules) and (
            policies.bounded or not fitted.outcomes["expected_months_at_bound"]
        )

    def multiplier(self, index: int, month: Month) -> float | None:
        """That of the announcement in this month: its expected path against the one without it."""
        announced = self.replay(self.actual, index, month)
        before = self.economy_in(index, self.actual, month.discount_shock, news=False)
        claims = np.maximum(announced.problem.claims, claims_in_play(before))  # type: ignore[arg-type]
        base = self.solve(
            index, announced.problem.facing(before).following(claims), announced.unknowns, announced.problem
        )
        return series.output_multiplier(
            announced.markets.output - base.markets.output, series.mechanical_cost(announced, base)
        )

    def _by_innovation(self, economy: Economy) -> Callable[[float], Economy]:
        key = "preferences.discount_factor"
        return lambda size: economy.changed({key: economy[key] + size * _SIZE * self._decay})

    def _with_no_surprise(self, previous: Path | None) -> tuple[Problem, Unknowns]:
        """The problem that last month expected for this one, and its solution."""
        resting = resting_unknowns(self.resting)
        if previous is None:
            return self.resting, resting
        markets, months = previous.markets, self.economy.months
        start = Start(
            previous.next_distribution,
            previous.inputs.grid[1],
            float(markets.equity[1]),
            float(markets.government_assets[1]),
            float(markets.policy_rate[0]),
        )
        onward = np.minimum(np.arange(1, months + 1), months - 1)
        old = previous.unknowns
        unknowns = Unknowns(
            *(each[onward] for each in old[:4]),
            np.array([start.equity]),
            np.zeros(1),
            old.worker_surplus[onward],
        )
        return self.problem_in(start, previous.economy.during(onward)), unknowns

    def _outcomes(self, index: int, path: Path) -> dict[str, float]:
        tail = np.abs(path.aggregates.employment[-12:] - self.steady.aggregates.employment).max()
        actual_rules = self.economy_in(index, self.actual, 0).during(np.zeros(1, dtype=int))
        return {
            **{name: float(values[0]) for name, values in series.levels(path).items()},
            **series.diagnostics(path),
            "expected_months_at_bound": float(at_bound(path).sum()),
            "unsettled_pp": 100 * float(tail),
            "outlays": float(path.aggregates.benefits[0]),
            "outlays_under_actual_rules": float(
                government.outlays(actual_rules, path.offer.wage[:1], path.totals.mass[:1])[0]
            ),
        }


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
