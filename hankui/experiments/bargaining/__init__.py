"""The commands of the `bargaining` model."""

from collections.abc import Iterator

from hankui.models.bargaining.settings import BargainingSettings
from hankui.results import Result
from hankui.runner.job import Job, Model


def _steady(job: Job[BargainingSettings]) -> Result:
    from hankui.experiments.bargaining.steady import steady

    return steady(job)


def _idle(settings: BargainingSettings, command: str) -> Iterator[tuple[str, str]]:
    if settings.barrier_weight == 0:
        yield "barrier_curvature", "there is no penalty on low wealth while barrier_weight is 0"


MODEL = Model(BargainingSettings, {"steady": _steady}, _idle)
