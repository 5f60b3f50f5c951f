"""`--posterior`: a command's answer at the posterior mode, with 90% bands from solving at the draws."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hankui.config.document import KeyPath, leaves
from hankui.errors import HankuiError, NoSolutionError
from hankui.experiments.hank import labels
from hankui.experiments.hank.bayesian.draws import read_draws
from hankui.experiments.hank.solving import own_threads
from hankui.models.hank.settings import Settings
from hankui.models.hank.settings.bayesian import PosteriorRequest
from hankui.results import Cell, Curve, Figure, Note, Panel, Result, Table
from hankui.runner.job import Checkpoints, Job
from hankui.store.plain import json_ready

Experiment = Callable[[Job[Settings]], Result]
_STICKINESS = "expectations.stickiness"
_BANDED = ("summary", "series", "fiscal", "welfare", "full_foresight", "scores")
_FEW_DRAWS = 20


class Band(NamedTuple):
    """Over the draws that were solved. Each is a number, or a series."""

    lower: np.ndarray
    median: np.ndarray
    upper: np.ndarray
    share_positive: np.ndarray


def irf_with_bands(job: Job[Settings], irf: Experiment) -> Result:
    result, bands = _solve(job, irf, job.settings.analysis.linear, {"analysis.decompose": False})
    names = {label: name for name, label in labels.SERIES.items()}

    def banded(panel: Panel) -> Panel:
        band, curve = bands["series", names[panel.title]], panel.curves[0]
        ends = band.lower[: len(curve.y)], band.upper[: len(curve.y)]
        own = replace(curve, label="Posterior mode, with 90% band", band=ends)
        return replace(panel, curves=[own, *panel.curves[1:]])

    figures = [
        replace(each, panels=[*map(banded, each.panels)]) if each.name == "responses" else each
        for each in result.figures
    ]
    measures = {
        ("summary", "output_multiplier"): "Output multiplier, while the policy runs",
        ("summary", "cumulative_multiplier"): "Cumulative multiplier",
        ("summary", "mean_unemployment_pp"): "Mean change in unemployment, points",
        ("summary", "peak_unemployment_pp"): "Largest change in unemployment, points",
        ("full_foresight", "summary", "output_multiplier"): "Output multiplier, under full foresight",
        ("welfare", "all"): "Welfare gain, % of consumption",
    }
    own = dict(leaves(dict(result.summary)))
    shown = [(label, own[path], bands[path]) for path, label in measures.items() if path in bands]
    label, _, band = shown[0]
    columns = {
        f"{path[1]}_{end}": getattr(band, end)
        for path, band in bands.items()
        for end in ("lower", "upper")
        if path[0] == "series"
    }
    return replace(
        result,
        answer=f"{result.answer} {label}: {_in_words(band)}.",
        tables=[_table("Measure", shown), *result.tables],
        figures=figures,
        series={**result.series, **columns},
    )


def score_with_bands(job: Job[Settings], score: Experiment) -> Result:
    result, bands = _solve(job, score, False, {"score.robust": False})
    scores, tables, panels = result.summary["scores"], [], []
    measures = {
        "multiplier": "multiplier",
        "job_months_per_1000": "job-months per 1,000 workers",
        "welfare_per_dollar": "welfare per dollar",
    }
    for state, title in (("recession", "In the recession"), ("normal", "In normal times")):
        found = {
            (labels.policy_name(policy), words): (each[key], bands[path])
            for key, words in measures.items()
            for policy, each in scores[state].items()
            if (path := ("scores", state, policy, key)) in bands and each[key] is not None
        }
        rows = [(f"{policy}: {words}", *each) for (policy, words), each in found.items()]
        tables.append(_table("Policy and measure", rows, f"{title}: 90% bands"))
        if multipliers := {policy: each for (policy, words), each in found.items() if words == "multiplier"}:
            values, ranges = zip(*multipliers.values(), strict=True)
            ends = [float(each.lower) for each in ranges], [float(each.upper) for each in ranges]
            curve = Curve("Posterior mode, with 90% band", list(multipliers), values, "bars", ends)
            panels.append(Panel(title, "", "Output per dollar", [curve], horizontal=True))
    ranked = [
        (each["multiplier"], labels.policy_name(policy), bands[path])
        for policy, each in scores["recession"].items()
        if (path := ("scores", "recession", policy, "multiplier")) in bands and each["multiplier"] is not None
    ]
    answer = result.answer
    if ranked:
        _, best, band = max(ranked, key=lambda each: each[0])
        answer += f" {best}, multiplier in the recession: {_in_words(band)}."
    figure = Figure("posterior_bands", "Multipliers, with the uncertainty of the estimates", panels)
    return replace(result, answer=answer, tables=[*result.tables, *tables], figures=[*result.figures, figure])


def _solve(
    job: Job[Settings], experiment: Experiment, linear: bool, spared: Mapping[str, Any]
) -> tuple[Result, dict[KeyPath, Band]]:
    """The result at the mode, and the bands. `spared` switches off what the draws need not repeat."""
    request = job.settings.posterior
    assert request is not None
    sample = read_draws(job.settings, request)
    # Sticky expectations hold only to first order.
    used = [key for key in sample.keys if key not in request.fixed and (linear or key != _STICKINESS)]

    def at(values: Sequence[float]) -> dict[str, float]:
        return {key: values[sample.keys.index(key)] for key in used}

    settings = job.settings.changed({**at(sample.mode), "posterior": None})
    try:
        result = experiment(replace(job, settings=settings))
    except NoSolutionError as error:
        raise type(error)(f"At the posterior mode ({_described(at(sample.mode))}): {error}") from None
    cases = [settings.changed({**at(values), **spared}) for values in sample.values]
    found = job.map(partial(_summary_at, experiment), list(enumerate(cases)), "Posterior draws")
    solved = [dict(leaves(each)) for each in found if not isinstance(each, HankuiError)]
    errors = [str(each) for each in found if isinstance(each, HankuiError)]
    if len(solved) < 2:
        raise NoSolutionError(
            f"Too few of the {len(cases)} draws could be solved to give a band. {errors[0]}"
        )
    errors += [value for each in solved for path, value in each.items() if path[-1] == "error"]

    bands = dict(_bands(solved))
    nested: dict[str, Any] = {}
    for path, band in bands.items():
        branch = nested
        for part in path:
            branch = branch.setdefault(part, {})
        branch |= {name: values.tolist() for name, values in band._asdict().items()}
    about = {"run": sample.run, "draws": len(cases), "solved": len(solved), "mode": at(sample.mode)}
    left_out = _left_out(request, linear, sample.mode[sample.keys.index(_STICKINESS)])
    resolved = {**at(sample.mode), "posterior.run": sample.run, "posterior.sample": sample.model_dump()}
    return replace(
        result,
        summary={**result.summary, "posterior": {**about, "left_out": left_out}, "bands": nested},
        assumptions={
            **result.assumptions,
            "Estimates": f"At the posterior mode ({_described(at(sample.mode))}), in place of the config's."
            " To keep one of the config's, list it in posterior.fixed.",
            "Bands": f"The central 90% of {len(solved)} draws; they leave out {'; '.join(left_out)}.",
        },
        notes=[
            *result.notes,
            Note("What the bands leave out", items=[f"{each[0].upper()}{each[1:]}." for each in left_out]),
        ],
        resolved={**result.resolved, **resolved},
        warnings=[*result.warnings, *sample.notes, *_cautions(errors, len(cases))],
    ), bands


def _summary_at(experiment: Experiment, job: Job[Settings], case: tuple[int, Settings]) -> dict[str, Any]:
    name = f"draw-{case[0]}"
    if (saved := job.checkpoints.load(name)) is None:
        with own_threads(job.threads):
            summary = experiment(replace(job, settings=case[1], checkpoints=Checkpoints())).summary
        text = json.dumps(json_ready({key: summary[key] for key in _BANDED if key in summary}))
        job.checkpoints.save(name, saved := {"summary": np.array(text.encode())})
    return json.loads(saved["summary"].item())


def _bands(solved: list[dict[KeyPath, Any]]) -> Iterator[tuple[KeyPath, Band]]:
    for path in dict.fromkeys(path for each in solved for path in each):
        values: list[Any] = [value for each in solved if type(value := each.get(path)) in (float, list)]
        if len(values) > 1 and "diagnostics" not in path and len({np.shape(each) for each in values}) == 1:
            table = np.array(values)
            if table.dtype == float:
                # This rule puts the ends where a further draw falls outside each with a chance of 5%.
                ends = np.quantile(table, [0.05, 0.5, 0.95], axis=0, method="weibull")
                yield path, Band(*ends, share_positive=(table > 0).mean(axis=0))  # type: ignore[misc]


def _left_out(request: PosteriorRequest, linear: bool, stickiness: float) -> list[str]:
    items = [
        "doubt about the steady state, such as households' wealth and how search responds to UI",
        "errors in the model itself, which was fitted to first order and without the lower bound",
    ]
    if stickiness and not linear:
        items.append(
            f"sticky expectations (estimated at {stickiness:.2f}), which only `irf --linear` can apply"
        )
    if request.fixed:
        items.append(f"doubt about {', '.join(request.fixed)}, held as in the config")
    return items


def _cautions(errors: list[str], draws: int) -> Iterator[str]:
    if errors:
        yield (
            f"{len(errors)} of the solves at {draws} draws found no equilibrium. The bands leave them out,"
            f" and so are too narrow. The first: {errors[0]}"
        )
    if draws < _FEW_DRAWS:
        yield (
            f"With {draws} draws, the bands are just their lowest and highest values, and cover about"
            f" {(draws - 1) / (draws + 1):.0%} of the posterior. Raise posterior.draws to at least"
            f" {_FEW_DRAWS}."
        )


def _described(values: Mapping[str, float]) -> str:
    return ", ".join(f"{key} {value:.3g}" for key, value in values.items())


def _in_words(band: Band) -> str:
    return (
        f"the 90% band is {labels.rounded(float(band.lower))} to {labels.rounded(float(band.upper))}, and"
        f" {float(band.share_positive):.0%} of the draws are above zero"
    )


def _table(heading: str, rows: Sequence[tuple[str, float, Band]], title: str = "90% bands") -> Table:
    cells: list[Sequence[Cell]] = [
        (label, value, *map(float, band[:3]), round(100 * float(band.share_positive)))
        for label, value, band in rows
    ]
    return Table(title, (heading, "At the mode", "5%", "Median", "95%", "% above zero"), cells)
