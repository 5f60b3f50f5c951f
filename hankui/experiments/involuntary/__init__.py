"""The commands of the `involuntary` and `standard` models."""

from typing import Any

from hankui.experiments.idle_estimation import idle_settings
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

MODEL = Model(InvoluntarySettings, _COMMANDS, idle_settings, quick=("steady", "irf"))
STANDARD = Model(StandardSettings, _COMMANDS, idle_settings, quick=("steady", "irf"))
