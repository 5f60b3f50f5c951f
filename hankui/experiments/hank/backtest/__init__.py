"""hankui backtest"""

from dataclasses import replace

from hankui.errors import InputError, NoSolutionError
from hankui.experiments.hank.backtest import report
from hankui.experiments.hank.backtest.episodes import Episode, fit_episodes, months_to_follow, replay_all
from hankui.experiments.hank.observations import Observations, observe_in, read_data
from hankui.models.hank.settings import Settings
from hankui.results import Result
from hankui.runner.job import Job


def backtest(job: Job[Settings]) -> Result:
    settings, request = job.settings, job.settings.backtest
    if request.budget and not request.optimize:
        raise InputError("--budget limits the search for the best rule. Add --optimize, or leave it out.")
    observed, warnings = _observe_episodes(job)
    followed = max(months_to_follow(job, each, settings.policies) for each in observed.values())
    if request.optimize:
        from hankui.experiments.hank.backtest import (  # SciPy's optimisers are slow to import
            optimizing,
            optimum_report,
        )

        followed = max(followed, settings.ui.duration + optimizing.MOST_MONTHS_ADDED)
    fitted = fit_episodes(job, observed, followed, "Fitting the episodes")
    episodes = {name: each for name, each in fitted.items() if isinstance(each, Episode)}
    failed = {name: str(each) for name, each in fitted.items() if name not in episodes}
    if not episodes:
        first = next(iter(fitted.values()))
        assert isinstance(first, Exception)
        raise type(first)(f"No episode could be fitted. {next(iter(fitted))}: {first}")
    if request.optimize:
        optimizing.budget_of(settings, episodes)  # refused before the rules are replayed
    outcomes = replay_all(job, list(settings.policies.values()), episodes, "Replaying the rules")
    rules = dict(zip(settings.policies, outcomes, strict=True))
    errors = [each.get("error") for by_episode in outcomes for each in by_episode.values()]
    if errors and all(errors):
        raise NoSolutionError(f"No rule could be replayed. {errors[0]}")
    optimum = optimizing.optimize(job, episodes) if request.optimize else None
    result = report.result(settings, episodes, rules, failed, optimum.outcomes if optimum else None)
    if optimum:
        result = optimum_report.with_optimum(result, settings, optimum)
    stored = {name: each.scenario.model_dump(mode="json") for name, each in observed.items()}
    return replace(result, resolved={"episodes": stored}, warnings=[*warnings, *result.warnings])


def _observe_episodes(job: Job[Settings]) -> tuple[dict[str, Observations], list[str]]:
    """An episode takes the data if they cover it, and otherwise its own figures if it has any."""
    data, observed, left_out, warnings = read_data(job.data), {}, {}, []
    if data is not None and "UNRATE" not in data:
        data.monthly("UNRATE")  # refuses, and says why
    for name, scenario in job.settings.episodes.items():
        try:
            observed[name] = observe_in(scenario, data, job.data.fill)
        except InputError as error:
            if data is not None and scenario.unemployment is not None:
                observed[name] = observe_in(scenario, None, False)
                warnings.append(f"The episode {name} uses its own figures, not the data's. {error}")
            else:
                left_out[name] = error
    if not observed:
        raise InputError(
            f"There is no episode to replay. {next(iter(left_out.values()), 'Give one with --episode.')}"
        )
    if left_out and data is None:
        warnings.append(
            "Without --data, only the episodes that carry their own figures are replayed:"
            f" {', '.join(observed)}. For {', '.join(left_out)} as well, run `hankui data fetch"
            " great_recession --out fred.csv` and add `--data fred.csv`."
        )
    else:
        warnings += [f"The episode {name} is left out. {error}" for name, error in left_out.items()]
    return observed, [*warnings, *(note for each in observed.values() for note in each.notes)]
