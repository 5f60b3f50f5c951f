"""The scores in other calibrations and at other wage rigidities: their ranges, and what never changes."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hankui.errors import HankuiError
from hankui.experiments.hank.observations import Observations
from hankui.experiments.hank.resuming import resumable
from hankui.experiments.hank.score.solving import MEASURES, Scored, score_policies
from hankui.experiments.hank.solving import own_threads
from hankui.experiments.hank.variations import in_calibration
from hankui.models.hank.settings import Settings
from hankui.runner.job import Job

Scores = dict[str, dict[str, dict[str, float | None]]]  # by state, policy and measure


class Spread(NamedTuple):
    cases: dict[str, Scores]
    ranges: dict[str, dict[str, dict[str, list[float]]]]  # the lowest and highest of each measure
    always_above: dict[str, dict[str, list[str]]]  # those whose multiplier a policy beats in every case
    failed: dict[str, str]


def cases(settings: Settings) -> dict[str, Settings]:
    calibrations = {"this calibration": settings}
    calibrations |= {name: in_calibration(settings, name) for name in settings.score.calibrations}
    rigidities = sorted({*settings.score.rigidities})
    every = {
        f"{name}, rigidity {rigidity:g}": each.changed({"wages.rigidity": rigidity})
        for name, each in calibrations.items()
        for rigidity in rigidities
    }
    return {f"this calibration, rigidity {settings.wages.rigidity:g}": settings} | every


def spread_over(
    job: Job[Settings], observed: Observations, cases: Mapping[str, Settings], own: Scored
) -> Spread:
    """The first of `cases` is the run's `own`."""
    others = list(cases.values())[1:]
    found = job.map(partial(_scores_in, observed), others, "Other calibrations")
    named = dict(zip(cases, [_measures(own), *found], strict=True))
    solved = {name: each for name, each in named.items() if not isinstance(each, HankuiError)}
    failed = {name: str(each) for name, each in named.items() if isinstance(each, HankuiError)}
    ranges: dict[str, dict[str, dict[str, list[float]]]] = {}
    always_above: dict[str, dict[str, list[str]]] = {}
    for state, policies in own.scores.items():
        # [policy][measure] by case, with NaN where there is no figure
        table = {
            policy: {
                key: np.array([each[state][policy][key] for each in solved.values()], float)
                for key in MEASURES
            }
            for policy in policies
        }
        ranges[state] = {
            policy: {
                key: [np.nanmin(values), np.nanmax(values)]
                for key, values in each.items()
                if np.isfinite(values).any()
            }
            for policy, each in table.items()
        }
        ranked = {
            policy: np.where(each["cost_pct"] > 0, each["multiplier"], np.nan)
            for policy, each in table.items()
        }
        always_above[state] = {
            policy: [other for other in ranked if _beats(each, ranked[other])]
            for policy, each in ranked.items()
        }
    for name, each in solved.items():
        if missing := sorted(
            {policy for scores in each.values() for policy in scores if scores[policy]["cost_pct"] is None}
        ):
            failed[name] = f"No equilibrium was found for {', '.join(missing)}."
    return Spread(solved, ranges, always_above, failed)


def _beats(first: np.ndarray, second: np.ndarray) -> bool:
    """In every case in which both were solved."""
    gaps = (first - second)[np.isfinite(first - second)]
    return bool(gaps.size and gaps.min() > 0)


def _scores_in(observed: Observations, job: Job[Settings], case: Settings) -> Scores:
    with own_threads(job.threads):
        return resumable(
            job,
            case.model_dump(mode="json"),
            lambda: _measures(score_policies(replace(job, settings=case), observed)),
        )


def _measures(scored: Scored) -> Scores:
    return {
        state: {policy: {key: score[key] for key in MEASURES} for policy, score in policies.items()}
        for state, policies in scored.scores.items()
    }
