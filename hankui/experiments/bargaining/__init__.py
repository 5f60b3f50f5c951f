"""The commands of the `bargaining` model."""

from hankui.models.bargaining.settings import BargainingSettings
from hankui.results import Result
from hankui.runner.job import Job, Model


def _steady(job: Job[BargainingSettings]) -> Result:
    from hankui.experiments.bargaining.steady import steady

    return steady(job)


MODEL = Model(settings=BargainingSettings, commands={"steady": _steady})
