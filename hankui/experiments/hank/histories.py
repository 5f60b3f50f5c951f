"""Solving a scenario's months, with a checkpoint after each."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from hankui.errors import InputError, NoSolutionError
from hankui.experiments.hank import solving
from hankui.experiments.hank.observations import Observations
from hankui.models.hank.analysis import series
from hankui.models.hank.economy.problem import Start, Unknowns
from hankui.models.hank.episodes.measures import Policies
from hankui.models.hank.episodes.month import History, Month
from hankui.models.hank.episodes.recession import Surprise, Timeline
from hankui.models.hank.episodes.triggers import Past
from hankui.models.hank.path.approximation import SecantPairs
from hankui.models.hank.path.jacobian import Jacobians
from hankui.models.hank.path.levels import Series, levels
from hankui.models.hank.path.memory import check_memory
from hankui.models.hank.path.outcome import HouseholdOutcome
from hankui.models.hank.path.resting import resting_path
from hankui.models.hank.settings import Settings
from hankui.models.hank.steady.state import SteadyState
from hankui.runner.job import Arrays, Checkpoints, Job


def groundwork(
    job: Job[Settings], observed: Observations, others: Sequence[Policies] = ()
) -> tuple[SteadyState, Jacobians]:
    settings = job.settings
    if settings.regime not in ("taylor", "flexible"):
        raise InputError(
            f"A recession runs under the regime taylor or flexible, not {settings.regime}. Set `regime`."
        )
    every = [Policies.announced_in(settings, observed.scenario), *others]
    check_memory(settings, settings.solver.horizon, max(each.longest_duration(settings) for each in every))
    solved = solving.steady_state(job)
    return solved.state, solving.jacobians(job, solved)


def fit(job: Job[Settings], timeline: Timeline, name: str, stage: str) -> History:
    return _history(job, timeline, timeline.actual, timeline.goals, name, stage)


def counterfactual(
    job: Job[Settings], timeline: Timeline, policies: Policies, name: str, fitted: Sequence[Month]
) -> History:
    """The fitted innovations under other policies. Until those matter, the months are the fitted ones."""
    alike = 0
    while alike < len(fitted) and timeline.makes_no_difference(policies, alike, fitted[alike]):
        alike += 1
    innovations = [month.innovation for month in fitted]
    # Without the bound, an innovation does far less than it did in the fit.
    guide = History(timeline.actual, fitted) if policies.bounded else None
    try:
        stage = f"Counterfactual {name}"
        return _history(job, timeline, policies, innovations, name, stage, fitted[:alike], guide)
    except NoSolutionError as error:
        raise NoSolutionError(f"The recession was fitted, but not its path `{name}`. {error}") from None


def replay(job: Job[Settings], timeline: Timeline, policies: Policies, name: str, other: History) -> History:
    """The innovations of any `other` history under `policies`, from the first month."""
    innovations = [month.innovation for month in other.months]
    return _history(job, timeline, policies, innovations, name, f"Replaying {name}", guide=other)


def _history(
    job: Job[Settings],
    timeline: Timeline,
    policies: Policies,
    surprises: Sequence[Surprise],
    name: str,
    stage: str,
    known: Sequence[Month] = (),
    guide: History | None = None,
) -> History:
    history, secants = list(known), SecantPairs.none()
    # The secants are saved last, and say how many months they follow; any later month is done again.
    if (saved := job.checkpoints.load(name)) is not None:
        months = [
            job.checkpoints.load(f"{name}-{index}") for index in range(len(known), int(saved.pop("months")))
        ]
        if all(months):
            history, secants = (
                history + [month_from(tree_of(month)) for month in months if month],
                SecantPairs(**saved),
            )
    job.progress(stage, len(history), len(timeline.names))
    for month, updated in timeline.run(policies, surprises, tuple(history), secants, guide):
        job.checkpoints.save(f"{name}-{len(history)}", as_arrays(month))
        history.append(month)
        job.checkpoints.save(name, {**updated._asdict(), "months": np.array(len(history))})
        job.progress(stage, len(history), len(timeline.names))
    return History(policies, history)


def as_arrays(tree: Any, prefix: str = "") -> Arrays:
    """A month's arrays, under dotted names."""
    parts = tree._asdict() if hasattr(tree, "_asdict") else tree
    if not isinstance(parts, dict):
        return {} if parts is None else {prefix[:-1]: np.asarray(parts)}
    return {
        key: array
        for name, part in parts.items()
        for key, array in as_arrays(part, f"{prefix}{name}.").items()
    }


def tree_of(saved: Arrays) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    for name, value in saved.items():
        *parents, key = name.split(".")
        reduce(lambda branch, parent: branch.setdefault(parent, {}), parents, tree)[key] = (
            value if value.ndim else value.item()
        )
    return tree


def month_from(tree: dict[str, Any]) -> Month:
    outcome, other = tree["outcome"], tree.get("without_borrowing")
    rebuilt: dict[str, Any] = {
        "start": Start(**tree["start"]),
        "next_start": Start(**tree["next_start"]),
        "outcome": HouseholdOutcome(**outcome | {"unknowns": Unknowns(**outcome["unknowns"])}),
        "past": Past(**tree["past"]),
        "without_borrowing": other and month_from(other),
    }
    return Month(**tree | rebuilt)


def steady_levels(steady: SteadyState) -> Series:
    return levels(resting_path(steady))


def reported_series(history: History, base: Series) -> Series:
    """Distances from the steady state's levels `base`, with the shock and the time expected at the bound."""
    found, months = history.outcomes, history.months
    return {
        **series.deviations({name: found[name] for name in base}, base),
        "discount_shock": np.array([month.innovation for month in months]),
        "discount_factor_change": np.array([month.discount_shock for month in months]),
        "expected_months_at_bound": found["expected_months_at_bound"],
        "ui_months": found["ui_months"],
        "separation_rate": found["separation_rate"] + found["layoffs"],
    }


def diagnostics(histories: Iterable[History]) -> dict[str, float]:
    """The worst over every month's expected path, in every history."""
    worst = {
        "max_residual": max,
        "goods_market_residual": max,
        "min_firm_surplus": min,
        "min_worker_surplus": min,
        "unsettled_pp": max,
    }
    months = [month.outcomes for history in histories for month in history.months]
    return {key: float(pick(month[key] for month in months)) for key, pick in worst.items()}


def cached(
    job: Job[Settings],
    timeline: Timeline,
    policies: Policies,
    name: str,
    solve: Callable[[Job[Settings]], History],
) -> History:
    """The scenario's history `name`, which later runs can share. `solve` gives it, under `policies`."""

    def compute() -> Arrays:
        return as_arrays(dict(enumerate(solve(replace(job, checkpoints=Checkpoints())).months)))

    months = tree_of(job.cache("hank-history", {**timeline.identity, "history": name}, compute))
    return History(policies, [month_from(months[str(index)]) for index in range(len(months))])


def cached_fit(job: Job[Settings], timeline: Timeline, stage: str) -> History:
    return cached(
        job, timeline, timeline.actual, "baseline", lambda job: fit(job, timeline, "baseline", stage)
    )
