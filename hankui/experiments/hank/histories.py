"""Solving a scenario's months, with a checkpoint after each."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from hankui.errors import InputError
from hankui.experiments.hank import solving
from hankui.experiments.hank.observations import Observations
from hankui.models.hank import series
from hankui.models.hank.equilibrium import resting_path
from hankui.models.hank.forecast import Lessons, Reading
from hankui.models.hank.jacobian import Jacobians
from hankui.models.hank.memory import check_memory
from hankui.models.hank.problem import Start, Unknowns
from hankui.models.hank.recession import Month, Policies, Timeline, longest_duration
from hankui.models.hank.settings import Settings
from hankui.models.hank.steady import SteadyState
from hankui.runner.job import Arrays, Job


def groundwork(job: Job[Settings], observed: Observations) -> tuple[SteadyState, Jacobians]:
    settings = job.settings
    if settings.regime not in ("taylor", "flexible"):
        raise InputError(
            f"A recession runs under the regime taylor or flexible, not {settings.regime}. Set `regime`."
        )
    check_memory(settings, settings.solver.horizon, longest_duration(settings, observed.scenario))
    solved = solving.steady_state(job)
    return solved.state, solving.jacobians(job, solved)


def fit(job: Job[Settings], timeline: Timeline, observed: Observations, name: str, stage: str) -> list[Month]:
    unemployment = 1 - timeline.steady.aggregates.employment[0] + observed.unemployment_change
    return _history(job, timeline, timeline.actual, name, stage, unemployment=list(unemployment))


def counterfactual(
    job: Job[Settings], timeline: Timeline, policies: Policies, name: str, fitted: Sequence[Month]
) -> list[Month]:
    """The fitted innovations under other policies. Until those matter, the months are the fitted ones."""
    alike = 0
    while alike < len(fitted) and timeline.makes_no_difference(policies, alike, fitted[alike]):
        alike += 1
    innovations = [month.innovation for month in fitted]
    return _history(
        job, timeline, policies, name, f"Counterfactual {name}", fitted[:alike], innovations=innovations
    )


def _history(
    job: Job[Settings],
    timeline: Timeline,
    policies: Policies,
    name: str,
    stage: str,
    known: Sequence[Month] = (),
    **driving: Sequence[float],
) -> list[Month]:
    history, lessons = list(known), Lessons.none()
    # The lessons are saved last, and say how many months they follow; any later month is done again.
    if (saved := job.checkpoints.load(name)) is not None:
        months = [
            job.checkpoints.load(f"{name}-{index}") for index in range(len(known), int(saved.pop("months")))
        ]
        if all(months):
            history, lessons = history + [_from_arrays(month) for month in months if month], Lessons(**saved)
    job.progress(stage, len(history), len(timeline.names))
    for month, learnt in timeline.run(policies, tuple(history), lessons, **driving):
        job.checkpoints.save(f"{name}-{len(history)}", _as_arrays(month))
        history.append(month)
        job.checkpoints.save(name, {**learnt._asdict(), "months": np.array(len(history))})
        job.progress(stage, len(history), len(timeline.names))
    return history


def _as_arrays(month: Month) -> Arrays:
    parts = {
        "start": month.start._asdict(),
        "next_start": month.next_start._asdict(),
        "unknowns": month.reading.unknowns._asdict(),
        "reading": {"aggregates": month.reading.aggregates, "worker_surplus": month.reading.worker_surplus},
        "shocks": {"discount_shock": month.discount_shock, "innovation": month.innovation},
        "outcomes": month.outcomes,
    }
    return {
        f"{part}.{key}": np.asarray(value) for part, values in parts.items() for key, value in values.items()
    }


def _from_arrays(saved: Arrays) -> Month:
    parts: dict[str, dict[str, Any]] = defaultdict(dict)
    for name, value in saved.items():
        part, key = name.split(".")
        parts[part][key] = value if value.ndim else float(value)
    reading = Reading(Unknowns(**parts["unknowns"]), **parts["reading"])
    return Month(
        Start(**parts["start"]),
        Start(**parts["next_start"]),
        reading,
        outcomes=parts["outcomes"],
        **parts["shocks"],
    )


def outcomes(history: Sequence[Month]) -> series.Series:
    return {name: np.array([month.outcomes[name] for month in history]) for name in history[0].outcomes}


def steady_levels(steady: SteadyState) -> series.Series:
    return series.levels(resting_path(steady))


def reported_series(history: Sequence[Month], base: series.Series) -> series.Series:
    """Distances from the steady state's levels `base`, with the shock and the time expected at the bound."""
    found = outcomes(history)
    return {
        **series.deviations({name: found[name] for name in base}, base),
        "discount_shock": np.array([month.innovation for month in history]),
        "discount_factor_change": np.array([month.discount_shock for month in history]),
        "expected_months_at_bound": found["expected_months_at_bound"],
    }
