"""The stages of a calibration, each of which a checkpoint can resume."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hankui.errors import NoSolutionError
from hankui.models.hank.economy.parameters import Economy
from hankui.models.hank.settings import Parameters, Settings
from hankui.models.hank.settings.calibration import CALIBRATED
from hankui.models.hank.steady.calibration import Calibrator, Point, Stopped
from hankui.models.hank.steady.plausibility import oddities
from hankui.models.hank.steady.solver import WarmStart, piles_up
from hankui.models.hank.steady.walk import walk_from
from hankui.runner.job import Arrays, Job
from hankui.runner.request import load_calibration

_COARSE_POINTS = 31
_COARSE_AIM = 3e-3
_ROUGHLY = 1e-3
_FEW = 4
_MOST_WIDENINGS = 3
_STORED = (*CALIBRATED, "grid.max_wealth")


class Outcome(NamedTuple):
    point: Point
    steps: int = 0
    settled: bool = False  # it hit the targets, or no step fits better
    obstacle: str = ""  # why the last step had no steady state, if it had none


def search(job: Job[Settings], calibrator: Calibrator) -> Outcome:
    """The best fit on the user's grid. A dense grid is first fitted with fewer points."""
    settings, request = job.settings, job.settings.calibration
    stages = _Stages(job, calibrator)
    # Among many parameters, some barely move any moment, and only a close fit pins them down.
    aim = request.tolerance / (100 if len(calibrator.coordinates) > _FEW else 5)
    coarse = settings.grid.spacing == "dense" and settings.grid.points > 1.3 * _COARSE_POINTS
    first = settings.changed({"grid.points": _COARSE_POINTS}) if coarse else settings
    found = stages.from_any_start(first, _COARSE_AIM if coarse else aim)
    if coarse:
        found = stages.on_grid("fine", found, {"grid.points": settings.grid.points}, aim)
    for count in range(_MOST_WIDENINGS * request.adapt):
        parameters = found.point.parameters
        if piles_up(found.point.start.distribution, Economy.constant(parameters).savings_grid[0]):
            wider = {"grid.max_wealth": 5 * parameters.grid.max_wealth}
            found = stages.on_grid(f"wider-{count}", found, wider, aim)
    return found


@dataclass(frozen=True)
class _Stages:
    job: Job[Settings]
    calibrator: Calibrator

    def from_any_start(self, settings: Parameters, aim: float) -> Outcome:
        """From the user's own economy if it is an ordinary one, and otherwise after a walk to it."""
        calibrator, request, direct = self.calibrator, self.job.settings.calibration, None

        def own() -> Outcome:
            point = calibrator.point_at(settings, None, _ROUGHLY)
            if oddities(point.start.state_of(settings)):
                raise NoSolutionError("The economy is too odd to start from.")
            return Outcome(point)

        def walked() -> Outcome:
            anchor = load_calibration("baseline")
            return Outcome(walk_from(anchor, settings, calibrator, request.adapt, self.job.progress))

        with suppress(NoSolutionError):
            direct = self.fit("direct", settings, own, aim)
            blocked = direct.obstacle and not calibrator.hits(direct.point, max(aim, request.tolerance))
            if not (blocked or oddities(direct.point.start.state_of(direct.point.parameters))):
                return direct
        try:
            found = self.fit("walked", settings, walked, aim)
        except NoSolutionError:
            if direct is None:
                raise
            return direct
        distance = calibrator.distance(found.point.values)
        return direct if direct and calibrator.distance(direct.point.values) + aim < distance else found

    def on_grid(self, name: str, found: Outcome, grid: dict[str, float], aim: float) -> Outcome:
        point = found.point
        parameters = point.parameters.changed(grid)

        def moved() -> Outcome:
            start = point.start.on_grid(point.parameters, parameters)
            regridded = self.calibrator.point_at(parameters, start, 1e-5)
            return Outcome(regridded._replace(slopes=point.slopes), found.steps)

        return self.fit(name, parameters, moved, aim)

    def fit(self, name: str, like: Parameters, first: Callable[[], Outcome], aim: float) -> Outcome:
        """Step from the `first` outcome until the misses are within `aim`. `like` has the stage's sizes."""
        job, calibrator = self.job, self.calibrator
        saved = job.checkpoints.load(f"calibration-{name}")
        found = first() if saved is None else _from_arrays(like, saved)
        while True:
            job.checkpoints.save(f"calibration-{name}", _as_arrays(found))
            largest = np.abs(calibrator.misses(found.point.values)).max()
            job.progress("Calibrating", np.clip(np.log(max(largest, 1e-300)) / np.log(aim), 0, 1), 1)
            if found.settled or largest <= aim:
                return found._replace(settled=True)
            if found.steps >= job.settings.calibration.max_steps:
                return found
            better = calibrator.improve(found.point)
            if isinstance(better, Stopped):
                found = Outcome(better.point, found.steps, True, better.obstacle or "")
            else:
                found = Outcome(better, found.steps + 1)


def _as_arrays(found: Outcome) -> Arrays:
    point = found.point
    return {
        **point.start._asdict(),
        "parameters": np.array([point.parameters.value_at(key) for key in _STORED], dtype=float),
        "moments": point.values,
        "moment_slopes": np.empty(0) if point.slopes is None else point.slopes,
        "search": np.array([point.reach, found.steps, found.settled]),
        "obstacle": np.frombuffer(found.obstacle.encode(), np.uint8),
    }


def _from_arrays(like: Parameters, saved: Arrays) -> Outcome:
    reach, steps, settled = saved["search"].tolist()
    point = Point(
        like.changed(dict(zip(_STORED, saved["parameters"].tolist(), strict=True))),
        WarmStart(*(saved[name] for name in WarmStart._fields)),
        saved["moments"],
        saved["moment_slopes"] if saved["moment_slopes"].size else None,
        reach,
    )
    return Outcome(point, int(steps), bool(settled), saved["obstacle"].tobytes().decode())
