"""The nonlinear perfect-foresight path: accelerated Newton steps, and smaller shocks where those fail."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hankui.errors import NoSolutionError
from hankui.models.hank.economy import Economy
from hankui.models.hank.equilibrium import Path, evaluate
from hankui.models.hank.household import CannotConsumeError, Households
from hankui.models.hank.newton import Gaps, NewtonStep, Responses
from hankui.models.hank.problem import Goal, Problem, Unknowns, extrapolate
from hankui.models.hank.settings.run import Solver
from hankui.numerics.anderson import Anderson
from hankui.progress import Progress, silent

# A step in each unknown, in the units of the series that it moves most: pp a year, or percent.
_UNITS = Unknowns(1200, 100, 100, 100, 1, 0.01, 1)  # type: ignore[arg-type]
_LONGEST_STEP_IN_LOG_TIGHTNESS = 1.0
_SHORTEST_STRIDE = 1 / 300
_STRIDE_TOLERANCE = 1e-2


class StalledError(Exception):
    """The steps failed; `path` is the closest that they came, and `cause` what stopped them."""

    def __init__(self, path: Path | None, cause: NoSolutionError | None) -> None:
        self.path, self.cause = path, cause


class Trial(NamedTuple):
    path: Path
    gaps: Gaps


class PathSolver:
    """Solves a series of similar problems, keeping its memory and its factorised derivative between them."""

    def __init__(self, responses: Responses, settings: Solver, progress: Progress = silent) -> None:
        self.responses, self.settings, self.progress = responses, settings, progress
        self.households = Households()
        self.factorisations = 0
        self._newton: NewtonStep | None = None
        self._built_for: tuple[bool, np.ndarray] = (False, np.empty(0))
        self._size_effect: np.ndarray | None = None

    def solve(
        self, problem: Problem, guess: Unknowns, origin: Problem, at_origin: Unknowns | None = None
    ) -> Path:
        """The equilibrium of `problem`. If steps from `guess` fail, it is approached from `origin`.

        `origin` has the same start, and `at_origin` (by default `guess`) solves it or nearly so.
        """
        try:
            return self._iterate(problem, guess, self.settings.tolerance)
        except StalledError:
            return self._continue(problem, origin, guess if at_origin is None else at_origin)

    def forget(self) -> None:
        """Drop the derivative, so that the next solution does not depend on those before it."""
        self._newton = self._size_effect = None

    def trial(self, problem: Problem, unknowns: Unknowns) -> Trial:
        with np.errstate(all="ignore"):
            path = evaluate(problem, unknowns, self.households)
            gaps = Gaps.of(path)
        if not gaps.finite:
            raise NoSolutionError(_first_nan(path))
        return Trial(path, gaps)

    def newton_at(self, trial: Trial, refresh: bool = False) -> NewtonStep:
        """The derivative in hand, unless the months at the lower bound or the kind of problem have changed."""
        path = trial.path
        fitted, bound = path.problem.goal is not None, at_bound(path)
        if (
            self._newton is None
            or refresh
            or fitted != self._built_for[0]
            or not np.array_equal(bound, self._built_for[1])
        ):
            if fitted and (self._size_effect is None or refresh):
                nudged = self.trial(path.problem, path.unknowns._replace(size=path.unknowns.size + 1e-4))
                self._size_effect = nudged.gaps.slope_from(trial.gaps, 1e-4).stacked(self.responses)
            with np.errstate(all="ignore"):
                self._newton = NewtonStep(self.responses, path, self._size_effect if fitted else None)
            self._built_for = (fitted, bound)
            self.factorisations += 1
        return self._newton

    def _iterate(self, problem: Problem, guess: Unknowns, tolerance: float) -> Path:
        def step_at(unknowns: Unknowns, refresh: bool) -> tuple[Path, Unknowns, bool]:
            trial, before = self.trial(problem, unknowns), self._newton
            newton = self.newton_at(trial, refresh)
            return trial.path, newton(trial.gaps), newton is not before

        return self.converge(step_at, guess, tolerance)

    def converge(
        self,
        step_at: Callable[[Unknowns, bool], tuple[Path, Unknowns, bool]],
        guess: Unknowns,
        tolerance: float,
    ) -> Path:
        """Iterate `step_at`, which gives a path, the step from it, and whether its derivative is new."""
        accelerator, point = Anderson(20), _pack(guess)
        best: tuple[float, np.ndarray, Path] | None = None
        cause, setbacks, idle, first_error = None, 0, 0, 0.0
        for _ in range(self.settings.max_passes):
            refresh = idle >= 6
            try:
                path, change, renewed = step_at(_unpack(point, guess), refresh)
            except NoSolutionError as failure:
                cause, setbacks = failure, setbacks + 1
                if best is None or setbacks > 3:
                    break
                accelerator.restart()
                point = (point + best[1]) / 2
                continue
            step = _pack(change)
            error = float(np.abs(step).max())
            if error <= tolerance:
                return path
            if not np.isfinite(error):
                break
            first_error = max(first_error, error)
            self.progress("Equilibrium path", np.log(first_error / error), np.log(first_error / tolerance))
            idle, setbacks = idle + 1, setbacks + refresh
            if best is None or error < best[0] or refresh:
                idle = 0 if best is None or refresh or error < 0.7 * best[0] else idle
                best = (error, point, path)
            if setbacks > 3:
                break
            if renewed:
                accelerator.restart()
            move = accelerator.advance(point, step) - point
            longest = np.abs(_unpack(move, guess).log_tightness).max() / _LONGEST_STEP_IN_LOG_TIGHTNESS
            point = point + move / max(1, longest)
        raise StalledError(best and best[2], cause)

    def _continue(self, problem: Problem, origin: Problem, solved: Unknowns) -> Path:
        """Grow the shock from nothing, in strides that lengthen after a success and halve after a failure."""
        if problem.goal is not None and origin.goal is None:
            employment = self.trial(origin, solved).path.aggregates.employment[problem.goal.month]
            origin = replace(
                origin, economy_at=_sized(origin, problem), goal=Goal(1 - employment, problem.goal.month)
            )
        reached, stride, behind = 0.0, 0.25, None
        while True:
            share = min(1, reached + stride)
            self.progress("Taking the shock in steps", reached, 1)
            guess = (
                solved
                if behind is None
                else extrapolate(behind[1], solved, (share - behind[0]) / (reached - behind[0]))
            )
            self._newton = None
            try:
                if share == 1:
                    return self._iterate(problem, guess, self.settings.tolerance)
                path = self._iterate(origin.toward(problem, share), guess, _STRIDE_TOLERANCE)
            except StalledError as stall:
                stride = (share - reached) / 2
                if stride < _SHORTEST_STRIDE:
                    raise _no_path(stall, reached) from None
            else:
                behind, reached, solved, stride = (reached, solved), share, path.unknowns, 1.5 * stride


def _sized(origin: Problem, problem: Problem) -> Callable[[float], Economy]:
    """The origin's economy, plus whatever the fitted size adds to the problem's."""
    base, unsized = origin.economy_at(0), problem.economy_at(0)
    return lambda size: base.changed(
        {key: base[key] + path - unsized[key] for key, path in problem.economy_at(size).paths.items()}
    )


def at_bound(path: Path) -> np.ndarray:
    """[t] whether the lower bound sets the policy rate."""
    return path.markets.policy_rate == path.economy["monetary.lower_bound"]


def _pack(unknowns: Unknowns) -> np.ndarray:
    return np.concatenate([unit * values.ravel() for unit, values in zip(_UNITS, unknowns, strict=True)])


def _unpack(point: np.ndarray, like: Unknowns) -> Unknowns:
    blocks = np.split(point, np.cumsum([values.size for values in like])[:-1])
    return Unknowns(
        *(
            block.reshape(values.shape) / unit
            for unit, block, values in zip(_UNITS, blocks, like, strict=True)
        )
    )


def _first_nan(path: Path) -> str:
    stages = {
        "wages": path.offer.wage,
        "households' savings": path.aggregates.savings,
        "the surplus of hires (nobody of some type searches)": path.aggregates.worker_surplus,
        "the Phillips curve (deflation is too steep)": path.markets.inflation,
        **{f"the {name}": values for name, values in path.markets.residuals.items()},
    }
    for name, values in stages.items():
        if (broken := ~np.isfinite(values).reshape(len(values), -1).all(axis=1)).any():
            return f"The first undefined value is in {name}, in month {broken.argmax()}."
    return "The worker surplus is undefined."


def worst_residual(path: Path) -> tuple[str, int, float]:
    """The condition furthest from holding, its month, and its residual."""
    residuals = dict(path.markets.residuals)
    if (path.economy["wages.rigidity"] < 1).any():
        flexibility = 1 - path.economy["wages.rigidity"]
        residuals["wage bargain"] = flexibility * np.abs(Gaps.of(path).surplus).max(axis=(1, 2, 3))
    name = max(residuals, key=lambda each: np.abs(residuals[each]).max())
    month = int(np.abs(residuals[name]).argmax())
    return name, month, float(residuals[name][month])


def _no_path(stall: StalledError, reached: float) -> NoSolutionError:
    if isinstance(stall.cause, CannotConsumeError):
        return CannotConsumeError(f"{stall.cause} An equilibrium was found for {reached:.0%} of the shock.")
    where = (
        ""
        if stall.path is None
        else " The {} is off by {2:.2g} in month {1}.".format(*worst_residual(stall.path))
    )
    return NoSolutionError(
        f"No equilibrium was found beyond {reached:.0%} of the shock.{where} {stall.cause or ''}".strip()
        + " Try a smaller or shorter shock, a higher wages.rigidity, no lower bound (monetary.lower_bound=null),"
        " or a higher solver.max_passes."
    )
