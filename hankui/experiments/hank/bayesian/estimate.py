"""hankui estimate hank_bayesian"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from pydantic import ConfigDict

from hankui.config.base import Section
from hankui.config.priors import Declaration, EstimatedSettings, Estimation
from hankui.config.yaml_text import dump_yaml
from hankui.errors import InputError
from hankui.experiments.bayesian import (
    Posterior,
    estimate_posterior,
    posterior_result,
    response_bands,
    response_figure,
)
from hankui.experiments.hank import solving
from hankui.experiments.hank.bayesian.fit import CAUSES, with_fit
from hankui.experiments.hank.bayesian.sample import Sample, read_sample
from hankui.models.hank.linear.likelihood import Likelihood, Values
from hankui.models.hank.linear.model import LinearModel
from hankui.models.hank.path.determinacy import DECIDING_HORIZON, LongRun
from hankui.models.hank.path.jacobian import household_jacobians
from hankui.models.hank.settings import Settings
from hankui.models.hank.settings.bayesian import ESTIMABLE, OBSERVABLES, SHOCKS, BayesianEstimation
from hankui.results import Array, Result
from hankui.runner.job import Arrays, Job

_MONTHS_SHOWN = 60
_CUT_SHORT = 0.1  # the share of a shock that may be left at the horizon


class _Values(Section):
    model_config = ConfigDict(extra="allow")


class EstimatedHank(EstimatedSettings):
    """What the engine needs of a HANK config: the settings that can be estimated, by their dotted keys."""

    parameters: _Values

    @classmethod
    def declared(cls) -> dict[str, Declaration]:
        return {key: _declaration(key) for key in ESTIMABLE}

    @classmethod
    def of(cls, settings: Settings, options: BayesianEstimation) -> "EstimatedHank":
        if settings.disturbances is None:
            raise InputError(
                "The posterior needs a `disturbances` section. Begin with `extends: hank_bayesian`."
            )
        values = {key: settings.value_at(key) for key in ESTIMABLE}
        unseen = [f"disturbances.{name}_error" for name in options.omit]
        priors, fixed = options.priors_by_key, (*options.fixed, *unseen)
        for key, prior in priors.items():
            limits = _declaration(key)
            low, high = max(prior.support[0], limits.lower), min(prior.support[1], limits.upper)
            if key not in fixed and not low < values[key] < high:
                raise InputError(
                    f"{key} starts at {values[key]:g}, but its prior lies above {low:g} and below {high:g}."
                    f' Start it inside, or hold it where it is with --set "estimation.fixed=[{key}]".'
                )
        engine = {name: getattr(options, name) for name in Estimation.model_fields}
        estimation = Estimation(**engine | {"priors": priors, "fixed": fixed})
        return cls.model_validate({"model": settings.model, "parameters": values, "estimation": estimation})


def _declaration(key: str) -> Declaration:
    section, name = key.split(".")
    kind: Any = Settings.model_fields[section].annotation
    field = getattr(kind, "__args__", [kind])[0].model_fields[name]
    lower, upper = (
        [getattr(limit, side) for limit in field.metadata for side in sides if hasattr(limit, side)]
        for sides in (("ge", "gt"), ("le", "lt"))
    )
    return Declaration(field.description, max(lower, default=-np.inf), min(upper, default=np.inf))


def likelihood_of(job: Job[Settings], observations: np.ndarray) -> Likelihood:
    """The likelihood of `observations` [quarter, observable], with the matrices from the cache."""
    steady, horizon, shocks = (
        solving.steady_state(job).state,
        job.settings.solver.horizon,
        (*SHOCKS.values(),),
    )

    def compute() -> Arrays:
        model = LinearModel.around(steady, horizon, shocks, job.progress)
        return {"basis": model.basis, "derivatives": model.derivatives, "nodes": model.nodes}

    stored = job.cache("hank-linear", {**solving.steady_inputs(job.settings), "horizon": horizon}, compute)
    model = LinearModel(shocks, **stored, bond_price=float(steady.prices.bond_price[0]))
    return Likelihood(model, LongRun(steady, household_jacobians(steady, DECIDING_HORIZON)), observations)


def estimate(job: Job[Settings], options: BayesianEstimation) -> Result:
    sample, estimated = read_sample(job.data, options), EstimatedHank.of(job.settings, options)
    likelihood = likelihood_of(job, sample.detrended.to_numpy())
    posterior = estimate_posterior(replace(job, settings=estimated), likelihood)  # type: ignore[arg-type]

    start, end = str(sample.raw.index[0]), str(sample.raw.index[-1])
    resolved = {"estimation.observations": sample.as_observations()}
    responses = response_figure(
        "responses",
        "Unemployment after a rise of one standard deviation in each parameter",
        response_bands(posterior, partial(_unemployment, likelihood)),
        x_label="Month",
        y_label="Points",
    )
    result = posterior_result(
        posterior,
        "Posterior of the linear HANK model",
        figures=[responses],
        summary={
            "sample": {"start": start, "end": end, "quarters": len(sample.raw), "series": sample.sources}
        },
        resolved=resolved,
    )
    best = job.settings.changed({**resolved, **posterior.mode})
    at_mode = best.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    result = replace(
        result,
        answer=f"The sample is {start} to {end}. {_about_rigidity(posterior)}{result.answer}",
        arrays={**result.arrays, **_observed(sample)},
        files={
            **result.files,
            "mode.yaml": dump_yaml(at_mode).encode(),
            "observables.csv": sample.raw.to_csv(index_label="quarter").encode(),
        },
        assumptions={
            "Model": "First order around the steady state, under the policy rule with no lower bound.",
            "Steady state": "Calibrated, not estimated.",
            "Data": f"Quarterly, less {'a linear trend' if options.trend == 'linear' else 'their means'}.",
        },
        warnings=[*sample.warnings, *result.warnings, *_cautions(posterior.mode, job.settings)],
    )
    return with_fit(result, posterior, likelihood, sample.detrended)


def _unemployment(likelihood: Likelihood, values: Values) -> dict[str, np.ndarray]:
    paths = 100 * likelihood.responses(values)["unemployment"][:, :_MONTHS_SHOWN]
    return {CAUSES[name]: path for name, path in zip(SHOCKS, paths, strict=True)}


def _about_rigidity(posterior: Posterior) -> str:
    key = "wages.rigidity"
    if key not in posterior.target.priors:
        return ""
    found = posterior.marginals.get(key)
    interval = f", with a 95% interval of {found.lower:.2f} to {found.upper:.2f}" if found else ""
    return f"Wage rigidity is {posterior.mode[key]:.2f} at the mode{interval}. "


def _observed(sample: Sample) -> dict[str, Array]:
    return {
        f"observables/{name}": Array(sample.detrended[name].to_numpy(), ("quarter",), "points from trend")
        for name in OBSERVABLES
        if sample.raw[name].notna().any()
    }


def _cautions(mode: Values, settings: Settings) -> Iterator[str]:
    if settings.scenario is not None:
        yield "The scenario's months play no part in a posterior. Use estimation.start and estimation.end."
    horizon = settings.solver.horizon
    left = {name: mode[f"disturbances.{name}_persistence"] ** horizon for name in SHOCKS}
    if left[name := max(left, key=left.__getitem__)] > _CUT_SHORT:
        yield (
            f"{left[name]:.0%} of the {CAUSES[name].lower()} shock is left after solver.horizon ({horizon}"
            " months), and the likelihood leaves that part out. Raise solver.horizon."
        )
