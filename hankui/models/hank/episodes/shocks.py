"""From a shock's settings to the parameters' monthly paths."""

import numpy as np

from hankui.errors import InputError
from hankui.models.hank.economy.parameters import COVERAGE, Economy, coverage_of
from hankui.models.hank.settings import Parameters
from hankui.models.hank.settings.parameters import parameter_fields
from hankui.models.hank.settings.shock import Change, Changes, each_change


def deviations(parameters: Parameters, changes: Changes, months: int) -> dict[str, np.ndarray]:
    """What `changes` add to each parameter in each month."""
    total: dict[str, np.ndarray] = {}
    for key, change in each_change(changes):
        total[key] = total.get(key, 0) + deviation(parameters, key, change, months)
    return total


def deviation(parameters: Parameters, key: str, change: Change, months: int) -> np.ndarray:
    steady = parameters.value_at(key)
    if steady is None:
        raise InputError(f"The shock changes {key}, which is null. Give it a value in the calibration.")
    length = {"step": change.months, "path": len(change.values or ())}.get(change.kind) or 0
    if change.start + length >= months:
        raise InputError(
            f"The shock's change to {key} lasts until month {change.start + length}, but solver.horizon is"
            f" {months}. Raise solver.horizon well above that."
        )
    amount = np.array(change.values if change.kind == "path" else change.size, dtype=float)
    amount = {"absolute": amount, "percent": amount * steady / 100, "level": amount - steady}[change.unit]
    path = np.zeros(months)
    if change.kind == "ar1":
        path[change.start :] = amount * np.power(change.persistence or 0.0, np.arange(months - change.start))
    else:
        path[change.start : months if change.kind == "permanent" else change.start + length] = amount
    return path


def longest_duration(parameters: Parameters, *changes: dict[str, np.ndarray]) -> int:
    """For how many months of a spell the eligible must be followed, with any of `changes` added."""
    rises = [each["ui.duration"].max(initial=0) for each in changes if "ui.duration" in each]
    return parameters.ui.duration + int(np.ceil(sum(rises)))


def shocked(economy: Economy, changes: dict[str, np.ndarray], size: float = 1) -> Economy:
    paths = {key: economy[key] + size * change for key, change in changes.items() if key != "ui.duration"}
    if "ui.duration" in changes:
        duration = economy[COVERAGE].sum(axis=1) + size * changes["ui.duration"]
        paths[COVERAGE] = coverage_of(duration, economy.states.eligible)
    return economy.changed(paths)


def check_ranges(parameters: Parameters, *changes: dict[str, np.ndarray]) -> None:
    """Refuse paths that leave a parameter's range. Patience may pass one for a while."""
    for key in {key for each in changes for key in each}:
        path = parameters.value_at(key) + sum(each[key] for each in changes if key in each)
        for limit in parameter_fields()[key].metadata:
            for name, holds, words in _LIMITS:
                bound = getattr(limit, name, None)
                if bound is None or (key, name) == ("preferences.discount_factor", "lt"):
                    continue
                if not (inside := holds(path, bound)).all():
                    month = int(inside.argmin())
                    raise InputError(
                        f"The shock takes {key} to {path[month]:.6g} in month {month}, but it must be"
                        f" {words} {bound:g}. Reduce the change, or shock.scale."
                    )


_LIMITS = (
    ("gt", np.greater, "above"),
    ("ge", np.greater_equal, "at least"),
    ("lt", np.less, "below"),
    ("le", np.less_equal, "at most"),
)
