"""Solving a scenario's months, with a checkpoint after each."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from hankui.errors import InputError
from hankui.experiments.hank import solving
from hankui.experiments.hank.observations import Observations
from hankui.models.hank.analysis import series
from hankui.models.hank.economy.problem import Start, Unknowns
from hankui.models.hank.episodes.recession import Month, Policies, Timeline, longest_duration
from hankui.models.hank.path.approximation import SecantPairs
from hankui.models.hank.path.jacobian import Jacobians
from hankui.models.hank.path.levels import Series, levels
from hankui.models.hank.path.memory import check_memory
from hankui.models.hank.path.outcome import HouseholdOutcome
from hankui.models.hank.path.resting import resting_path
from hankui.models.hank.settings import Settings
from hankui.models.hank.steady.state import SteadyState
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
    history, secants = list(known), SecantPairs.none()
    # The secants are saved last, and say how many months they follow; any later month is done again.
    if (saved := job.checkpoints.load(name)) is not None:
        months = [
            job.checkpoints.load(f"{name}-{index}") for index in range(len(known), int(saved.pop("months")))
        ]
        if all(months):
            history, secants = (
                history + [_from_arrays(month) for month in months if month],
                SecantPairs(**saved),
            )
    job.progress(stage, len(history), len(timeline.names))
    for month, updated in timeline.run(policies, tuple(history), secants, **driving):
        job.checkpoints.save(f"{name}-{len(history)}", _as_arrays(month))
        history.append(month)
        job.checkpoints.save(name, {**updated._asdict(), "months": np.array(len(history))})
        job.progress(stage, len(history), len(timeline.names))
    return history


def _as_arrays(month: Month) -> Arrays:
    parts = {
        "start": month.start._asdict(),
        "next_start": month.next_start._asdict(),
        "unknowns": month.outcome.unknowns._asdict(),
        "outcome": {"aggregates": month.outcome.aggregates, "worker_surplus": month.outcome.worker_surplus},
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
    outcome = HouseholdOutcome(Unknowns(**parts["unknowns"]), **parts["outcome"])
    return Month(
        Start(**parts["start"]),
        Start(**parts["next_start"]),
        outcome,
        outcomes=parts["outcomes"],
        **parts["shocks"],
    )


def outcomes(history: Sequence[Month]) -> Series:
    return {name: np.array([month.outcomes[name] for month in history]) for name in history[0].outcomes}


def steady_levels(steady: SteadyState) -> Series:
    return levels(resting_path(steady))


def reported_series(history: Sequence[Month], base: Series) -> Series:
    """Distances from the steady state's levels `base`, with the shock and the time expected at the bound."""
    found = outcomes(history)
    return {
        **series.deviations({name: found[name] for name in base}, base),
        "discount_shock": np.array([month.innovation for month in history]),
        "discount_factor_change": np.array([month.discount_shock for month in history]),
        "expected_months_at_bound": found["expected_months_at_bound"],
    }
