"""`backtest --optimize`: search in draft, confirm in full, and score on episodes that were not searched."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from hankui.errors import InputError, NoSolutionError
from hankui.experiments.hank.backtest.episodes import Episode, Outcome, fit_episodes, replay_all, total_of
from hankui.experiments.hank.backtest.search import HIGHEST, Claims, Rule, Search, spread_of_rules
from hankui.models.hank.settings import Settings
from hankui.models.hank.settings.draft import draft_changes
from hankui.models.hank.settings.shock import Policy
from hankui.runner.job import Job

GAINS = {"welfare": "welfare_pct", "jobs": "job_years"}
MOST_MONTHS_ADDED = int(HIGHEST[2:4].sum())
Tried = dict[Rule, dict[str, Outcome]]


class Optimum(NamedTuple):
    policy: Policy
    outcomes: dict[str, Outcome]  # by episode, solved in full
    budget: float
    drafts: Tried
    held_out: dict[str, dict[str, Any]]  # by episode: the rule chosen without it, and its draft outcome there
    in_sample: Outcome  # the total of `policy` in draft, to set beside them


def budget_of(settings: Settings, episodes: Mapping[str, Episode]) -> float:
    actual = sum(each.history["cost_billions"] for each in episodes.values() if each.history)
    if not (budget := settings.backtest.budget or actual) > 0:
        raise InputError("These episodes had no extension whose cost could serve as a budget. Give --budget.")
    return budget


def optimize(job: Job[Settings], episodes: Mapping[str, Episode]) -> Optimum:
    settings, request = job.settings, job.settings.backtest
    budget, gain = budget_of(settings, episodes), GAINS[request.objective]
    drafting, drafts = _in_draft(job, episodes)
    claims = {name: Claims(each, settings.ui.duration) for name, each in drafts.items()}
    first = spread_of_rules(request.candidates, request.seed)
    whole, folds = Search(claims, gain, budget, list(first)), {}
    for name in claims if len(claims) > 1 else ():
        # The other episodes get the share of the budget that a typical rule spends in them.
        fold = Search(
            {other: each for other, each in claims.items() if other != name}, gain, budget, list(first)
        )
        folds[name] = replace(fold, budget=budget * float((fold.paid(first) / whole.paid(first)).mean()))

    tried: Tried = {}
    _try(drafting, first, drafts, tried, "Trying rules in draft")
    for number in range(request.rounds):
        for search in [whole, *(folds.values() if number == 0 else ())]:
            if rule := search.propose(tried, request.seed):
                search.own.append(rule)
        proposed = [rule for search in (whole, *folds.values()) for rule in search.own]
        _try(drafting, proposed, drafts, tried, f"Refining the search, round {number + 1}")
    whole.own = list(tried)

    finalists = whole.ranked(tried)[: request.confirmed]
    confirmed = {rule: tried[rule] for rule in finalists} if drafting is job else {}
    _try(job, finalists, episodes, confirmed, "Confirming the best in full")
    if not (ranking := whole.ranked(confirmed)):
        raise NoSolutionError(
            "No rule that the search tried was solved in every episode. Try fewer episodes."
        )
    held_out = {
        name: {"policy": chosen[0].policy(), "outcome": tried[chosen[0]][name]}
        for name, fold in folds.items()
        if (chosen := fold.ranked(tried))
    }
    best = ranking[0]
    return Optimum(best.policy(), confirmed[best], budget, tried, held_out, total_of(tried[best]))


def _in_draft(
    job: Job[Settings], episodes: Mapping[str, Episode]
) -> tuple[Job[Settings], Mapping[str, Episode]]:
    settings = job.settings.model_copy(update={"policies": {}})  # they could lengthen the draft's horizon
    if settings.solver.draft or not (changes := draft_changes(settings, "search", ())):
        return job, episodes
    job = replace(job, settings=settings.changed({**changes, "solver.draft": "applied"}))
    followed = max(each.followed for each in episodes.values())
    fitted = fit_episodes(
        job, {name: each.observed for name, each in episodes.items()}, followed, "Fitting in draft"
    )
    for name, each in fitted.items():
        if not isinstance(each, Episode):
            raise NoSolutionError(
                f"The episode {name} was not fitted in draft, so the search cannot use it. {each}"
            )
    return job, {name: each for name, each in fitted.items() if isinstance(each, Episode)}


def _try(
    job: Job[Settings], rules: Sequence[Rule], episodes: Mapping[str, Episode], tried: Tried, stage: str
) -> None:
    """Add to `tried` the outcomes of those `rules` that it lacks."""
    new = [rule for rule in dict.fromkeys(rules) if rule not in tried]
    tried |= zip(new, replay_all(job, [rule.policy() for rule in new], episodes, stage), strict=True)
