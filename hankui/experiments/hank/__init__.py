"""The commands of the HANK model."""

from collections.abc import Callable
from importlib import import_module

from hankui.experiments.hank.draft import marked
from hankui.experiments.hank.idle import idle_settings
from hankui.models.hank.settings import Settings
from hankui.models.hank.settings.draft import draft_changes
from hankui.results import Result
from hankui.runner.job import Job, Model
from hankui.runner.registry import commands_in


def _lazily(command: str) -> Callable[[Job[Settings]], Result]:
    """The function `command` of the module `command`, imported only when it is run."""

    def run(job: Job[Settings]) -> Result:
        from hankui.experiments.hank.safeguards import guarded
        from hankui.experiments.hank.solving import own_threads
        from hankui.numerics.compile import announce_compiling

        experiment = getattr(import_module(f"{__name__}.{command}"), command)
        with own_threads(job.threads), announce_compiling(job.progress):
            result = guarded(experiment, job, command)
        return marked(result, job.settings, command)

    return run


def _runs_read(settings: Settings) -> list[str]:
    request = settings.posterior
    return [request.run] if request and not request.holds_its_sample else []


MODEL = Model(
    Settings,
    {name: _lazily(name) for name in commands_in(__name__)},
    idle_settings,
    descriptive=("data_targets",),
    draft=draft_changes,
    runs_read=_runs_read,
)
