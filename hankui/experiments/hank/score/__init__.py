"""hankui score"""

from dataclasses import replace

from hankui.errors import NoSolutionError
from hankui.experiments.hank.bayesian.bands import score_with_bands
from hankui.experiments.hank.observations import observe
from hankui.experiments.hank.score import report, robust
from hankui.experiments.hank.score.solving import score_policies
from hankui.models.hank.settings import Settings
from hankui.results import Result
from hankui.runner.job import Job


def score(job: Job[Settings]) -> Result:
    if job.settings.posterior is not None:
        return score_with_bands(job, score)
    assert job.settings.scenario is not None  # the runner supplies one
    observed = observe(job.settings.scenario, job.data)
    resolved = observed.resolved(job.settings.dollars)
    job = replace(job, settings=job.settings.changed({"dollars": resolved["dollars"]}))
    others = robust.cases(job.settings) if job.settings.score.robust else {}
    scored = score_policies(job, observed)
    if not any("error" not in each for scores in scored.scores.values() for each in scores.values()):
        raise NoSolutionError(f"No policy could be scored. {' '.join(scored.warnings)}")
    spread = robust.spread_over(job, observed, others, scored) if others else None
    return replace(report.result(job.settings, observed, scored, spread), resolved=resolved)
