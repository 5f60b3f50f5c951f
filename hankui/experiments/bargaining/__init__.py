"""The commands of the `bargaining` model."""

from collections.abc import Iterator

from hankui.models.bargaining.settings import BargainingSettings
from hankui.results import Result
from hankui.runner.job import Job, Model


def _steady(job: Job[BargainingSettings]) -> Result:
    from hankui.experiments.bargaining.steady import steady

    return steady(job)


def _idle(settings: BargainingSettings, command: str) -> Iterator[tuple[str, str]]:
    if not settings.analysis.global_solution:
        for key in ("analysis.convergence", "solver"):
            yield key, "only the global solution uses {it}, and analysis.global_solution is false"


MODEL = Model(BargainingSettings, {"steady": _steady}, _idle)
