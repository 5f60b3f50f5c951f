"""hankui calibrate"""

import numpy as np

from hankui.config.yaml_text import dump_yaml
from hankui.errors import InputError
from hankui.experiments.hank import solving
from hankui.experiments.hank.arrays import steady_arrays
from hankui.experiments.hank.steady import diagnostics_of, prices_of
from hankui.models.hank.settings import Parameters, Settings
from hankui.models.hank.settings.calibration import PAIRED
from hankui.models.hank.steady.calibration import Calibrator, Point
from hankui.models.hank.steady.moments import moments
from hankui.results import Curve, Figure, Panel, Result, Table
from hankui.runner.job import Arrays, Job
from hankui.store.runs import load_run

_FILE = "calibrated.yaml"
_LEAST_PROGRESS = 1e-3


def calibrate(job: Job[Settings]) -> Result:
    settings, request = job.settings, job.settings.calibration
    targets, free = _targets_and_parameters(settings)
    calibrator = Calibrator.of(settings, targets, request.weights, free)
    point, steps, settled = _search(job, calibrator)

    model = dict(zip(targets, calibrator.model_values(point.moments).tolist(), strict=True))
    misses = dict(zip(targets, (100 * calibrator.misses(point.moments)).tolist(), strict=True))
    missed = [name for name, miss in misses.items() if not abs(miss) <= 100 * request.tolerance]
    worst = max(misses, key=lambda name: abs(misses[name]))
    values = {key: point.parameters.value_at(key) for key in free}
    document = point.parameters.model_dump(mode="json", include=set(Parameters.model_fields))
    document |= {"description": f"{settings.description}, recalibrated".lstrip(", "), "data_targets": targets}
    fits = [
        (name, targets[name], model[name], miss, "miss" if name in missed else "hit")
        for name, miss in misses.items()
    ]
    moves = [(key, f"{settings.value_at(key):.6g}", f"{value:.6g}") for key, value in values.items()]
    bars = Curve("Miss", list(misses), list(misses.values()), "bars")
    return Result(
        title="Calibration",
        answer=(
            f"{len(targets) - len(missed)} of {len(targets)} targets are hit; the furthest, {worst}, is off"
            f" by {abs(misses[worst]):.2g}%. The new config is {_FILE} in the run directory."
        ),
        summary={
            "parameters": values,
            "targets": targets,
            "moments": point.moments,
            "missed": missed,
            "config": _FILE,
            "prices": prices_of(point.solved.state),
            "diagnostics": {**diagnostics_of(point.solved), "steps": steps},
        },
        highlights={"Targets missed": len(missed), "Largest miss, %": abs(misses[worst])},
        tables=[
            Table("Targets", ("Moment", "Target", "Model", "Miss, %", "Verdict"), fits),
            Table("Parameters", ("Parameter", "Start", "Calibrated"), moves),
        ],
        figures=[
            Figure("misses", "Model against target", [Panel("Miss", "", "percent of the target", [bars])])
        ],
        series={"moment": list(targets), "target": list(targets.values()), "model": list(model.values())},
        arrays=steady_arrays(point.solved.state),
        files={_FILE: dump_yaml(document).encode()},
        resolved={"calibration.targets": targets, "calibration.targets_from": None, "calibration.free": free},
        warnings=_warnings(", ".join(missed), steps, settled),
    )


def _warnings(missed: str, steps: int, settled: bool) -> list[str]:
    if not settled:
        return [
            f"The fit was still improving after {steps} steps, and misses {missed}. Raise"
            " calibration.max_steps."
        ]
    if missed:
        return [f"Not every target can be hit; this is the weighted best fit. It misses {missed}."]
    return []


def _targets_and_parameters(settings: Settings) -> tuple[dict[str, float], list[str]]:
    """Where the user names only one side, the other follows from the pairing of moments with parameters."""
    request = settings.calibration
    usual = [name for name, key in PAIRED.items() if not request.free or key in request.free]
    if request.targets_from is not None:
        found = load_run(request.targets_from).summary.get("moments", {})
        if not PAIRED.keys() <= found.keys():
            raise InputError(
                f"calibration.targets_from: {request.targets_from} is not a steady state of the HANK model."
            )
        given = {name: found[name] for name in usual} | request.targets
    else:
        given = request.targets or {
            name: value
            for name, value in settings.data_targets.items()
            if name in usual or name not in PAIRED
        }
    targets = {name: value for name, value in given.items() if value is not None}
    if not targets:
        raise InputError("There is nothing to hit. Name a target, as in --target unemployment_rate=0.06.")
    if unused := request.weights.keys() - targets.keys():
        raise InputError(
            f"calibration.weights has `{min(unused)}`, which is not a target. Remove it, or add the target."
        )
    if not request.free and (unpaired := [name for name in targets if name not in PAIRED]):
        raise InputError(
            f"No parameter is paired with `{unpaired[0]}`. Name those to move with --free, or in"
            " calibration.free."
        )
    return targets, list(request.free) or [PAIRED[name] for name in targets]


def _search(job: Job[Settings], calibrator: Calibrator) -> tuple[Point, int, bool]:
    """The best point, the steps to it, and whether the search had come to its end."""
    request, keys = job.settings.calibration, list(calibrator.coordinates)
    # Some parameters barely move any moment, so aim well inside the tolerance.
    aim = request.tolerance / 100

    def stored(point: Point, steps: int, settled: bool) -> Arrays:
        values = np.array([point.parameters.value_at(key) for key in keys])
        return {
            **solving.as_arrays(point.solved),
            "parameters": values,
            "search": np.array([point.reach, steps, settled]),
        }

    saved = job.checkpoints.load("calibration") or stored(
        Point(job.settings, solving.steady_state(job), {}), 0, False
    )
    while True:
        # Every step starts from what a checkpoint holds, so that resuming changes no digit.
        parameters = job.settings.changed(dict(zip(keys, saved["parameters"].tolist(), strict=True)))
        solved, (reach, steps, settled) = solving.from_arrays(parameters, saved), saved["search"]
        point = Point(parameters, solved, moments(solved.state), reach)
        largest = np.abs(calibrator.misses(point.moments)).max()
        job.progress("Calibrating", np.clip(np.log(max(largest, 1e-300)) / np.log(aim), 0, 1), 1)
        settled = settled or largest <= aim
        if settled or steps >= request.max_steps:
            return point, int(steps), bool(settled or largest <= request.tolerance)
        if (better := calibrator.improve(point)) is None:
            return point, int(steps), True
        before, after = (np.linalg.norm(calibrator.weighted(each.moments)) for each in (point, better))
        saved = stored(better, int(steps) + 1, bool(after > (1 - _LEAST_PROGRESS) * before))
        job.checkpoints.save("calibration", saved)
