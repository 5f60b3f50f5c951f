"""The `estimate` command for any model that has priors and a likelihood."""

from typing import Any

from hankui.estimation.posterior import Posterior, estimate
from hankui.estimation.target import LogLikelihood
from hankui.experiments.bayesian.bands import Band, response_bands, response_figure
from hankui.experiments.bayesian.result import posterior_result
from hankui.runner.job import Job

__all__ = ["Band", "Posterior", "estimate_posterior", "posterior_result", "response_bands", "response_figure"]


def estimate_posterior(job: Job[Any], log_likelihood: LogLikelihood) -> Posterior:
    """Estimate the parameters of a job whose settings are `EstimatedSettings`.

    `log_likelihood` takes the values of all the parameters by name, and raises `NoSolutionError`
    to reject them. It must be picklable, since other processes may call it.
    """
    return estimate(job.settings, log_likelihood, job.threads, job.checkpoints, job.progress)
