"""What every HANK command is checked for, so that no command has to remember it."""

from collections.abc import Callable
from dataclasses import replace

from hankui.errors import NoSolutionError
from hankui.experiments.hank import remedies, solving
from hankui.models.hank.settings import Settings
from hankui.results import Result
from hankui.runner.job import Job

Experiment = Callable[[Job[Settings]], Result]


def guarded(experiment: Experiment, job: Job[Settings]) -> Result:
    """The result of `experiment`, with warnings about the economy in which it was found."""
    slopes, warnings = remedies.workable_slopes(job.settings)
    if slopes:
        job = replace(job, settings=job.settings.changed(slopes))
    with solving.recording() as economies:
        try:
            result = experiment(job)
        except NoSolutionError as error:
            if odd := [text for each in economies[:1] for text in remedies.implausibility(*each)]:
                raise NoSolutionError(f"{odd[0]} In this economy: {error}") from None
            raise
    warnings += [text for each in economies[:1] for text in remedies.implausibility(*each)]
    return replace(result, warnings=[*warnings, *result.warnings], resolved={**slopes, **result.resolved})
