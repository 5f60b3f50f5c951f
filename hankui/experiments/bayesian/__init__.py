"""The `estimate` command for any model that has priors and a likelihood."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from hankui.errors import HankuiError
from hankui.estimation.posterior import Posterior, estimate
from hankui.estimation.stages import in_turn
from hankui.estimation.target import LogLikelihood
from hankui.experiments.bayesian.bands import Band, response_bands, response_figure
from hankui.experiments.bayesian.result import posterior_result
from hankui.runner.job import Arrays, Job
from hankui.runner.workers import LocalWorkers, Work

__all__ = ["Band", "Posterior", "estimate_posterior", "posterior_result", "response_bands", "response_figure"]


def estimate_posterior(job: Job[Any], log_likelihood: LogLikelihood) -> Posterior:
    """Estimate the parameters of a job whose settings are `EstimatedSettings`.

    `log_likelihood` takes the values of all the parameters by name, and raises `NoSolutionError`
    to reject them. It must be picklable, since other processes may call it.
    """
    options = job.settings.estimation
    processes = min(job.threads, max(options.starts, options.chains if options.draws else 1))
    with LocalWorkers(processes, threads=processes) as workers:
        spread = partial(_on_workers, workers) if workers.are_useful_for(processes) else in_turn
        return estimate(job.settings, log_likelihood, spread, job.checkpoints, job.progress)


def _on_workers(workers: LocalWorkers, work: Work, items: Sequence[Any]) -> Iterator[tuple[int, Arrays]]:
    for index, result in workers.map(work, items):
        if result is None:
            raise HankuiError(
                "A worker process stopped. Try one thread (--threads 1). A Python script that defines its "
                'own likelihood must estimate under `if __name__ == "__main__":`.'
            )
        yield index, result
