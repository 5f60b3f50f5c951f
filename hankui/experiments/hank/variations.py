"""The same question asked of other calibrations."""

from hankui.errors import InputError
from hankui.models.hank.settings import Settings
from hankui.models.hank.settings.parameters import DYNAMIC_ONLY, parameter_fields
from hankui.runner.request import load_calibration

_KEPT = (*DYNAMIC_ONLY, "grid.points", "grid.spacing")


def in_calibration(settings: Settings, name: str) -> Settings:
    """`settings` with the steady state of the calibration `name`. The grid and the policy rule stay."""
    other = load_calibration(name)
    if not isinstance(other, Settings):
        raise InputError(f"`{name}` is not a calibration of the HANK model. Take it out of the list.")
    return settings.changed({key: other.value_at(key) for key in parameter_fields() if key not in _KEPT})
