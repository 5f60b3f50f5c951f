"""The commands of the `bargaining` model."""

from hankui.experiments.job import Job, Model
from hankui.models.bargaining.settings import BargainingSettings
from hankui.results import Result


def _steady(job: Job[BargainingSettings]) -> Result:
    from hankui.experiments.bargaining.steady import steady

    return steady(job)


MODEL = Model(settings=BargainingSettings, commands={"steady": _steady})
