"""What every HANK command is checked for, so that no command has to remember it."""

from dataclasses import replace

from hankui.errors import NoSolutionError
from hankui.experiments.hank import accuracy, coarseness, remedies, solving
from hankui.models.hank.settings import Settings
from hankui.results import Result
from hankui.runner.job import Job


def guarded(experiment: accuracy.Experiment, job: Job[Settings], command: str) -> Result:
    """The result of `experiment`, with warnings about its economy and about its accuracy."""
    slopes, before = remedies.workable_slopes(job.settings)
    if slopes:
        job = replace(job, settings=job.settings.changed(slopes))
    with solving.recording() as economies:
        try:
            result = experiment(job)
        except NoSolutionError as error:
            if economies and (odd := remedies.implausibility(economies[0][0], economies[0][1].state)):
                raise NoSolutionError(f"{odd[0]} In this economy: {error}") from None
            raise
    after = [] if command in accuracy.STATIC else coarseness.horizon_warnings(job.settings)
    if economies:
        # Later ones are other calibrations, tried for comparison; but a calibration ends with its own.
        settings, solved = economies[-1 if command == "calibrate" else 0]
        before += remedies.implausibility(settings, solved.state)
        after += coarseness.grid_warnings(replace(job, settings=settings), solved)
    result = replace(
        result, warnings=[*before, *result.warnings, *after], resolved={**slopes, **result.resolved}
    )
    return accuracy.checked(result, experiment, job, command) if job.settings.solver.check else result
