"""The commands of the `analytic` model."""

from hankui.models.analytic.settings import Settings
from hankui.results import Result
from hankui.runner.job import Job, Model


def _steady(job: Job[Settings]) -> Result:
    from hankui.experiments.analytic.steady import steady

    return steady(job.settings)


def _irf(job: Job[Settings]) -> Result:
    from hankui.experiments.analytic.irf import irf

    return irf(job.settings)


MODEL = Model(Settings, {"steady": _steady, "irf": _irf}, quick=("steady", "irf"))
