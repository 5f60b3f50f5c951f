"""The nonlinear perfect-foresight path.

Each round makes one full household pass, and then moves to the equilibrium that would hold if
households responded from there as approximated. Where that fails, the shock is taken in smaller steps.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hankui.errors import NoSolutionError
from hankui.models.hank.economy.parameters import Economy
from hankui.models.hank.economy.problem import Goal, Problem, Unknowns, extrapolate
from hankui.models.hank.economy.states import EMPLOYED
from hankui.models.hank.household.inputs import CannotConsumeError
from hankui.models.hank.household.passes import Households
from hankui.models.hank.path.approximation import LinearHouseholds, SecantHouseholds, SecantPairs
from hankui.models.hank.path.diagnostics import worst_residual
from hankui.models.hank.path.equilibrium import Path, evaluate
from hankui.models.hank.path.newton import MarketSolver
from hankui.models.hank.path.outcome import HouseholdOutcome
from hankui.models.hank.path.packing import first_month, moved, pack, unpack
from hankui.models.hank.settings.run import Solver
from hankui.progress import Progress, silent

_SHORTEST_STRIDE = 1 / 300
_STRIDE_TOLERANCE = 1e-2
_ROUNDING = 1e-7  # below this, passes that gain nothing have met rounding error
_MOST_SETBACKS = 3
_MOST_IDLE_PASSES = 8


class StalledError(Exception):
    """The steps failed; `path` is the closest that they came, and `cause` what stopped them."""

    def __init__(self, path: Path | None, cause: NoSolutionError | None) -> None:
        self.path, self.cause = path, cause


class PathSolver:
    """Solves a series of similar problems, keeping its secant pairs between them."""

    def __init__(
        self, linear: LinearHouseholds, settings: Solver, progress: Progress = silent, later_weight: float = 1
    ) -> None:
        """`later_weight` is how much errors after month 0 count, where a goal pins that month down."""
        self.settings, self.progress, self._later_weight = settings, progress, later_weight
        self.households, self.approximation = Households(), SecantHouseholds(linear)
        self._markets = MarketSolver(self.approximation)

    def measure_size(self, problem: Problem, known: HouseholdOutcome) -> None:
        """Find what the size of the shock does in `problem`, before solving for it. `known` is at zero."""
        linear, step = self.approximation.linear, 1e-3
        nudged = self.evaluate(problem, known.unknowns._replace(size=np.array([step])))
        linear.blocks["size"][0] = (np.array(nudged.aggregates) - known.aggregates) / step
        linear.resting = replace(linear.resting, economy_at=_sized(linear.resting, problem))
        self._markets = MarketSolver(self.approximation)

    def solve(
        self, problem: Problem, origin: Problem, guess: Unknowns, known: HouseholdOutcome | None = None
    ) -> Path:
        """The equilibrium of `problem`, approached from `origin` if the direct way fails.

        `origin` has the same start, and `guess` solves it or nearly so. `known`, if given, is
        roughly what households do at `guess`, and saves a pass.
        """
        _check_goal(problem)
        self.approximation.begin_problem()
        try:
            first = guess if known is None else moved(guess, self.step(problem, known))
            return self.converge(problem, first, self.settings.tolerance)
        except StalledError:
            return self._continue(problem, origin, guess)

    def evaluate(self, problem: Problem, unknowns: Unknowns) -> Path:
        with np.errstate(all="ignore"):
            path = evaluate(problem, unknowns, self.households)
        _check_finite(path)
        return path

    def step(self, problem: Problem, known: HouseholdOutcome, tolerance: float = 0) -> np.ndarray:
        with np.errstate(all="ignore"):
            return self._markets.step_from(problem, known, tolerance / 10)

    def converge(
        self,
        problem: Problem,
        guess: Unknowns,
        tolerance: float,
        measure: Callable[[Path], HouseholdOutcome] = HouseholdOutcome.of,
    ) -> Path:
        """Stop when the next step, which estimates the remaining error, is within `tolerance`."""
        point, last = pack(guess), None
        best_path, best_error, first_error = None, np.inf, 0.0
        cause, setbacks, idle = None, 0, 0
        for _ in range(self.settings.max_passes):
            try:
                path = self.evaluate(problem, unpack(point, guess))
            except NoSolutionError as failure:
                cause, setbacks = failure, setbacks + 1
                if best_path is None or setbacks > _MOST_SETBACKS:
                    break
                point = (point + pack(best_path.unknowns)) / 2
                continue
            outcome = measure(path)
            if last is not None:
                self.approximation.update(last, outcome)
            step, last = self.step(problem, outcome, tolerance), outcome
            later_weight = 1 if problem.goal is None else self._later_weight
            error = max(later_weight * np.abs(step).max(), np.abs(first_month(step, guess)).max())
            if error <= tolerance or (idle >= 1 and best_error <= error <= _ROUNDING):
                return path
            idle += 1
            if error < best_error:
                best_path, best_error, idle = path, error, 0
            if np.isnan(error) or idle > _MOST_IDLE_PASSES:
                break
            first_error = max(first_error, error)
            self.progress("Equilibrium path", np.log(first_error / error), np.log(first_error / tolerance))
            point = point + step
        raise StalledError(best_path, cause)

    def _continue(self, problem: Problem, origin: Problem, solved: Unknowns) -> Path:
        """Grow the shock from nothing, in strides that lengthen after a success and halve after a failure."""
        origin = replace(origin, economy_at=_sized(origin, problem))
        if problem.goal is not None:
            employment = self.evaluate(origin, solved).aggregates.employment[problem.goal.month]
            origin = replace(origin, goal=Goal(1 - employment, problem.goal.month))
        reached, stride, behind, secants = 0.0, 0.25, None, SecantPairs.none()
        while True:
            share = min(1, reached + stride)
            self.progress("Taking the shock in steps", reached, 1)
            guess = (
                solved
                if behind is None
                else extrapolate(behind[1], solved, (share - behind[0]) / (reached - behind[0]))
            )
            self.approximation.restore(secants)  # the pairs of a failed stride would mislead
            self.approximation.begin_problem()
            try:
                if share == 1:
                    return self.converge(problem, guess, self.settings.tolerance)
                path = self.converge(origin.toward(problem, share), guess, _STRIDE_TOLERANCE)
            except StalledError as stall:
                stride = (share - reached) / 2
                if stride < _SHORTEST_STRIDE:
                    raise _no_path(stall, reached) from None
            else:
                behind, reached, solved, stride = (reached, solved), share, path.unknowns, 1.5 * stride
                secants = self.approximation.secants


def _sized(origin: Problem, problem: Problem) -> Callable[[float], Economy]:
    """The origin's economy, plus whatever the fitted size adds to the problem's."""
    base, unsized = origin.economy_at(0), problem.economy_at(0)
    return lambda size: base.changed(
        {key: base[key] + path - unsized[key] for key, path in problem.economy_at(size).paths.items()}
    )


def _check_goal(problem: Problem) -> None:
    searchers = 1 - problem.start.distribution[:, :, EMPLOYED].sum()
    if problem.goal is not None and problem.goal.month == 0 and not 0 < problem.goal.unemployment < searchers:
        raise NoSolutionError(
            f"The unemployment target cannot be met in month 0: it is {problem.goal.unemployment:.2%}, but"
            f" hiring can only put unemployment between 0 and {searchers:.2%}. A faster rise needs more job"
            " losses: raise labor.separation_rate, use the separations scenario, or choose other months."
        )


def _check_finite(path: Path) -> None:
    stages = {
        "wages": path.prices.wage,
        "households' savings": path.aggregates.savings,
        "the surplus of hires (nobody of some type searches)": path.aggregates.worker_surplus,
        "the Phillips curve (deflation is too steep)": path.markets.inflation,
        **{f"the {name}": values for name, values in path.markets.residuals.items()},
    }
    for name, values in stages.items():
        if (broken := ~np.isfinite(values).reshape(len(values), -1).all(axis=1)).any():
            raise NoSolutionError(f"The first undefined value is in {name}, in month {broken.argmax()}.")


def _no_path(stall: StalledError, reached: float) -> NoSolutionError:
    if isinstance(stall.cause, CannotConsumeError):
        return CannotConsumeError(f"{stall.cause} An equilibrium was found for {reached:.0%} of the shock.")
    sentences = [f"No equilibrium was found beyond {reached:.0%} of the shock."]
    if stall.path is not None:
        name, month, residual = worst_residual(stall.path)
        sentences.append(f"The {name} condition is off by {residual:.2g} in month {month}.")
        finding = stall.path.aggregates.hires / (
            1 - stall.path.aggregates.employment + stall.path.aggregates.hires
        )
        if finding.min() < 0.1 * finding[-1]:
            sentences.append(
                f"Hiring all but stops in month {finding.argmin()}, and jobs cannot be shed any faster."
            )
    if stall.cause is not None:
        sentences.append(str(stall.cause))
    return NoSolutionError(
        f"{' '.join(sentences)} Try a smaller or shorter shock, a higher wages.rigidity, no lower bound"
        " (monetary.lower_bound=null), or a higher solver.max_passes."
    )
