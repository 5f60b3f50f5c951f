"""`hankui estimate`: the posterior given the seven observables, and what it implies."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hankui.errors import InputError, NoSolutionError
from hankui.experiments.bayesian import (
    Posterior,
    estimate_posterior,
    posterior_result,
    response_bands,
    response_figure,
)
from hankui.experiments.precautionary.fit import measure_fit
from hankui.experiments.precautionary.irf import SHOWN, describe_amplification
from hankui.experiments.precautionary.sample import Sample, read_sample
from hankui.models.precautionary.dynamics import Series, responses, risk_amplification, solve
from hankui.models.precautionary.likelihood import sample_log_likelihood
from hankui.models.precautionary.settings import OBSERVABLES, PrecautionarySettings, Shock
from hankui.results import Array, Curve, Figure, Panel, Result
from hankui.runner.job import Job

_TIGHTENING = Shock(name="monetary")
_DRAWS_FOR_AMPLIFICATION = 400
# Lower means are fractions that were given for percentages.
_LEAST_FLOW_PCT = {"job_finding": 1.0, "separation": 0.1}


def estimate(job: Job[PrecautionarySettings]) -> Result:
    sample = read_sample(job.data, job.settings.estimation)
    table, resolved = sample.table, _found_in_sample(sample, job.settings)
    job = replace(job, settings=job.settings.changed(resolved))
    posterior = estimate_posterior(job, partial(sample_log_likelihood, table.to_numpy()))

    centre, where = _centre(posterior)
    fit, (steady, _) = measure_fit(centre, table, where), solve(centre)
    amplification = _amplification(posterior, centre)
    start, end = str(table.index[0]), str(table.index[-1])
    summary = {
        "sample": {"start": start, "end": end, "quarters": len(table), "means": table.mean().to_dict()},
        "worker_discount": steady.parameters["worker_discount"],
        "existence": steady.existence._asdict(),
        "risk_amplification_pct": amplification,
    }
    bands = response_figure(
        "responses_monetary",
        "Responses to a monetary tightening of one standard deviation",
        response_bands(posterior, _shown_responses),
        y_label=dict(SHOWN.values()),
    )
    result = posterior_result(
        posterior,
        "Posterior of the precautionary-saving model",
        figures=[bands, _sample_figure(sample, steady.variables)],
        tables=fit.tables,
        summary=summary | fit.summary,
        resolved=resolved,
    )
    origin = ", from the sample" if job.settings.estimation.match_flow_means else ""
    flows = (
        f"The steady-state job-finding and separation rates are {centre['job_finding']:.1%} and "
        f"{centre['separation']:.2%}{origin}."
    )
    effect = describe_amplification(amplification["estimate"])
    observed = {
        f"observables/{name}": Array(table[name].to_numpy(), ("quarter",), "%") for name in OBSERVABLES
    }
    return replace(
        result,
        answer=f"The sample is {start} to {end}. {flows} {result.answer}"
        + (effect and f" At {where}, after a monetary tightening, {effect}."),
        arrays={**result.arrays, **observed, **fit.arrays},
        files={**result.files, "observables.csv": table.to_csv(index_label="quarter").encode()},
        warnings=[*sample.notes, *result.warnings, *fit.warnings],
    )


def _found_in_sample(sample: Sample, settings: PrecautionarySettings) -> dict[str, Any]:
    """The settings that the data decide."""
    found: dict[str, Any] = {"estimation.observations": sample.as_observations()}
    if not settings.estimation.match_flow_means:
        return found
    for name in ("job_finding", "separation"):
        mean = float(sample.table[f"{name}_rate"].mean())
        if not _LEAST_FLOW_PCT[name] < mean < 100:
            raise InputError(
                f"The observable {name}_rate averages {mean:.3g}, which is no steady state. Give it in "
                "percent a quarter, or set estimation.match_flow_means to false."
            )
        found[f"parameters.{name}"] = mean / 100
    return found


def _centre(posterior: Posterior) -> tuple[dict[str, float], str]:
    """The mean, as in the draft. A mean of valid draws may itself have no solution; the mode has one."""
    if posterior.chains is not None:
        with suppress(NoSolutionError):
            posterior.target.log_likelihood(posterior.mean)
            return posterior.mean, "the posterior mean"
    return posterior.mode, "the posterior mode"


def _shown_responses(values: Mapping[str, float]) -> Series:
    series = responses(values, _TIGHTENING)
    return {title: series[name] for name, (title, _) in SHOWN.items()}


def _amplification(posterior: Posterior, centre: Mapping[str, float]) -> dict[str, float | None]:
    """The effect of time-varying risk at `centre`, and its central 95% over the draws."""

    def at(values: Mapping[str, float]) -> float | None:
        try:
            constant = responses(values, _TIGHTENING, constant_risk=True)
        except NoSolutionError:
            return None
        return risk_amplification(responses(values, _TIGHTENING), constant)

    found = {"estimate": at(centre)}
    if drawn := [each for each in map(at, posterior.thinned(_DRAWS_FOR_AMPLIFICATION)) if each is not None]:
        found["lower"], found["upper"] = np.quantile(drawn, [0.025, 0.975]).tolist()
    return found


def _sample_figure(sample: Sample, steady: Mapping[str, float]) -> Figure:
    quarters = sample.table.index.astype(str).tolist()
    panels = [
        Panel(
            label,
            "",
            "% a quarter",
            [
                Curve("Data", quarters, sample.table[name].to_numpy()),
                Curve("Steady state", quarters, np.full(len(quarters), steady[name]), "dashed"),
            ],
        )
        for name, label in OBSERVABLES.items()
    ]
    return Figure("observables", "The seven observables", panels)
