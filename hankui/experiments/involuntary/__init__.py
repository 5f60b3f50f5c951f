"""The commands of the `involuntary` and `standard` models."""

from typing import Any

from hankui.models.involuntary.settings import InvoluntarySettings, StandardSettings
from hankui.results import Result
from hankui.runner.job import Job, Model


def _steady(job: Job[Any]) -> Result:
    from hankui.experiments.involuntary.steady import steady

    return steady(job)


def _irf(job: Job[Any]) -> Result:
    from hankui.experiments.involuntary.irf import irf

    return irf(job)


def _estimate(job: Job[Any]) -> Result:
    from hankui.experiments.involuntary.estimate import estimate

    return estimate(job)


_COMMANDS = {"steady": _steady, "irf": _irf, "estimate": _estimate}

MODEL = Model(settings=InvoluntarySettings, commands=_COMMANDS)
STANDARD = Model(settings=StandardSettings, commands=_COMMANDS)
