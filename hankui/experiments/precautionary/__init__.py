"""The commands of the `precautionary` model."""

from collections.abc import Callable
from importlib import import_module

from hankui.experiments.idle_estimation import idle_settings
from hankui.models.precautionary.settings import PrecautionarySettings
from hankui.results import Result
from hankui.runner.job import Job, Model


def _imported_on_use(command: str) -> Callable[[Job[PrecautionarySettings]], Result]:
    return lambda job: getattr(import_module(f"{__name__}.{command}"), command)(job)


MODEL = Model(
    settings=PrecautionarySettings,
    commands={command: _imported_on_use(command) for command in ("steady", "irf", "estimate")},
    idle=idle_settings,
    quick=("steady", "irf"),
)
