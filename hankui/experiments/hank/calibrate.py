"""hankui calibrate"""

import numpy as np

from hankui.config.yaml_text import dump_yaml
from hankui.experiments.hank import labels, remedies
from hankui.experiments.hank.arrays import steady_arrays
from hankui.experiments.hank.searching import Outcome, search
from hankui.experiments.hank.steady import diagnostics_of, prices_of
from hankui.experiments.hank.targets import targets_and_parameters
from hankui.models.hank.settings import Parameters, Settings
from hankui.models.hank.steady.calibration import Calibrator
from hankui.models.hank.steady.moments import moments
from hankui.models.hank.steady.walk import MOBILITY, PAYROLL, SMOOTHING
from hankui.results import Curve, Figure, Panel, Result, Table
from hankui.runner.job import Job

_FILE = "calibrated.yaml"
_ADAPTATIONS = {
    MOBILITY: (
        "productivity now moves out of work too. With it frozen, as in the paper, no steady state was found"
        " near the targets in which all workers keep searching."
    ),
    SMOOTHING: (
        "workers to whom a job is worth next to nothing now stop searching gradually. There are some here,"
        " and where they all stop at once there may be no exact equilibrium."
    ),
    PAYROLL: (
        "a tax in proportion to wages now raises part of the revenue. The lump-sum tax alone would take"
        " most or all of the lowest wage."
    ),
    "grid.max_wealth": "wealth piled up at the top of the grid.",
}


def calibrate(job: Job[Settings]) -> Result:
    settings, request = job.settings, job.settings.calibration
    targets, free = targets_and_parameters(settings)
    calibrator = Calibrator.of(settings, targets, request.weights, free)
    found, calibrated, solved, given_up = search(job, calibrator)
    values = {key: calibrated.value_at(key) for key in free}
    adapted = {
        key: value
        for key in _ADAPTATIONS
        if key not in free and (value := calibrated.value_at(key)) != settings.value_at(key)
    }
    all_moments = moments(solved.state)
    reached = np.array([all_moments[name] for name in targets], dtype=float)

    model = dict(zip(targets, reached.tolist(), strict=True))
    misses = dict(zip(targets, (100 * calibrator.misses(reached)).tolist(), strict=True))
    missed = [name for name, miss in misses.items() if not abs(miss) <= 100 * request.tolerance]
    worst = max(misses, key=lambda name: abs(misses[name]))
    document = calibrated.model_dump(mode="json", include=set(Parameters.model_fields))
    document |= {"description": f"{settings.description}, recalibrated".lstrip(", "), "data_targets": targets}
    fits = [
        (name, targets[name], model[name], miss, "miss" if name in missed else "hit")
        for name, miss in misses.items()
    ]
    moves = [
        (key, f"{settings.value_at(key):.6g}", f"{value:.6g}") for key, value in (values | adapted).items()
    ]
    bars = Curve("Miss", list(misses), list(misses.values()), "bars")
    return Result(
        title="Calibration",
        answer=(
            f"{len(targets) - len(missed)} of {len(targets)} targets are hit; the furthest, {worst}, is off"
            f" by {labels.rounded(abs(misses[worst]))}%. The new config is {_FILE} in the run directory."
        ),
        summary={
            "parameters": values,
            "targets": targets,
            "adapted": adapted,
            "moments": all_moments,
            "missed": missed,
            "config": _FILE,
            "prices": prices_of(solved.state),
            "diagnostics": {**diagnostics_of(solved), "steps": found.steps},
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
        arrays=steady_arrays(solved.state),
        files={_FILE: dump_yaml(document).encode()},
        resolved={"calibration.targets": targets, "calibration.targets_from": None, "calibration.free": free},
        warnings=[
            *(_out_of_reach(name, key, model[name], values[key]) for name, key in given_up.items()),
            *_fit_warnings(", ".join(name for name in missed if name not in given_up), found),
            *([] if request.free or request.targets_from else remedies.undone_changes(settings, values)),
            *_adaptation_warnings(adapted),
        ],
    )


def _out_of_reach(name: str, key: str, moment: float, value: float) -> str:
    return (
        f"The target for {name} is out of reach: {key} would have to run off without end. So that stays at"
        f" {value:.4g}, where {name} is {moment:.4g}, and the other targets were fitted without it."
    )


def _fit_warnings(missed: str, found: Outcome) -> list[str]:
    if not missed:
        return []
    if not found.settled:
        return [
            f"The fit was still improving after {found.steps} steps, and misses {missed}. Raise"
            " calibration.max_steps."
        ]
    beyond = f" A closer one has no steady state. {found.obstacle}" if found.obstacle else ""
    return [
        f"Not every target can be hit by moving these parameters; this is the weighted best fit. It misses"
        f" {missed}.{beyond}"
    ]


def _adaptation_warnings(adapted: dict[str, float]) -> list[str]:
    return [f"{key} was also changed, to {value:.4g}: {_ADAPTATIONS[key]}" for key, value in adapted.items()]
