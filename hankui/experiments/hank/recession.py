"""hankui recession"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hankui.errors import InputError
from hankui.experiments.hank import checks, histories, labels, policy
from hankui.experiments.hank.arrays import jacobian_arrays, path_arrays, steady_arrays
from hankui.experiments.hank.observations import observe
from hankui.models.hank.analysis import welfare
from hankui.models.hank.analysis.cost import output_multiplier
from hankui.models.hank.analysis.fiscal import fiscal_account
from hankui.models.hank.episodes.recession import Month, Timeline
from hankui.models.hank.path.levels import Series
from hankui.models.hank.settings import Settings
from hankui.models.hank.settings.scenario import Counterfactual, Scenario
from hankui.results import Curve, Figure, Panel, Result, Table
from hankui.runner.job import Job

_FIT = ("unemployment_pp", "discount_shock", "nominal_rate_pp", "expected_months_at_bound")
_WITHOUT = {
    "no_extensions": "the extensions",
    "no_bound": "the lower bound",
    "no_bound_no_extensions": "the bound or the extensions",
    "no_expiration": "the early expiration",
}


def recession(job: Job[Settings]) -> Result:
    settings = job.settings
    assert settings.scenario is not None  # the runner supplies one
    observed = observe(settings.scenario, job.data)
    scenario, wanted = observed.scenario, _counterfactuals(settings, observed.scenario)
    steady, jacobians = histories.groundwork(job, observed)
    timeline = Timeline(settings, scenario, steady, jacobians, observed.separations)
    runs = {"baseline": histories.fit(job, timeline, observed, "baseline", "Fitting unemployment")}
    for other in wanted:
        policies = timeline.actual.under(other)
        runs[other] = histories.counterfactual(job, timeline, policies, other, runs["baseline"])
    multipliers = _multipliers(job, timeline, runs["baseline"]) if settings.analysis.multipliers else {}

    base, months = histories.steady_levels(steady), scenario.months
    found = {name: histories.reported_series(history, base) for name, history in runs.items()}
    outcomes = {name: histories.outcomes(history) for name, history in runs.items()}
    diagnostics = _diagnostics(
        outcomes, found["baseline"]["unemployment_pp"] - observed.comparisons["unemployment_pp"]
    )
    headline, answer, highlights = _headline(months, found)
    extra, tables = {}, [_scenario_table(months, found)]
    if multipliers:
        tables.append(
            Table(
                "Output multiplier of each announcement",
                ("Announced", "Multiplier"),
                list(multipliers.items()),
            )
        )
    if "no_extensions" in runs and timeline.actual.announcements:
        extra["fiscal"] = _fiscal(timeline, outcomes["baseline"], outcomes["no_extensions"])
        tables.append(policy.fiscal_table(extra["fiscal"]))

    arrays = {**steady_arrays(steady), **jacobian_arrays(jacobians)}
    for name, values in outcomes.items():
        arrays |= path_arrays(name, {key: values[key] for key in base})
    peak = abs(headline["peak_unemployment_pp"])
    result = Result(
        title=f"{settings.description or 'A recession'}, {scenario.start} to {scenario.end}",
        answer=answer,
        summary={
            "months": months,
            "scenarios": found,
            "multipliers": multipliers,
            "summary": headline,
            "data": {
                name: [None if np.isnan(x) else x for x in values]
                for name, values in observed.comparisons.items()
            },
            **extra,
            "diagnostics": diagnostics,
        },
        highlights=highlights,
        tables=[*tables, checks.diagnostics_table(diagnostics)],
        figures=_figures(months, found, observed.comparisons),
        series={
            "month": months,
            **{
                f"{name}.{key}": values
                for name, each in {**found, "data": observed.comparisons}.items()
                for key, values in each.items()
            },
        },
        arrays=arrays,
        resolved={
            f"scenario.{key}": value
            for key, value in scenario.model_dump(
                mode="json", include={"unemployment", "separations"}
            ).items()
        },
        warnings=[
            *observed.notes,
            *checks.surplus_warnings(diagnostics),
            *checks.unsettled_warnings(diagnostics["unsettled_pp"], peak, settings.solver.horizon),
        ],
    )
    if settings.analysis.welfare:
        result = policy.with_welfare(
            result, *welfare.extension_gains(timeline, runs["baseline"], runs["no_extensions"], job.progress)
        )
    return result


def _counterfactuals(settings: Settings, scenario: Scenario) -> list[Counterfactual]:
    wanted = list(dict.fromkeys(scenario.counterfactuals))
    if "no_expiration" in wanted and all(each.durations for each in scenario.announcements):
        raise InputError(
            "The counterfactual no_expiration needs an announcement that ends an extension (`months: 0`),"
            " and scenario.announcements has none. Use --scenario expiration."
        )
    if settings.analysis.welfare and "no_extensions" not in wanted:
        wanted.append("no_extensions")  # welfare is measured against it
    return wanted


def _multipliers(job: Job[Settings], timeline: Timeline, fitted: Sequence[Month]) -> dict[str, float]:
    """An announcement that changes nothing has no multiplier."""
    found, announcements = {}, timeline.actual.announcements
    for done, announcement in enumerate(announcements):
        job.progress("Multipliers", done, len(announcements))
        index = timeline.names.index(announcement.month)
        if (multiplier := output_multiplier(timeline.announcement_effect(index, fitted[index]))) is not None:
            found[announcement.month] = multiplier
    return found


def _diagnostics(outcomes: Mapping[str, Series], fit_error: np.ndarray) -> dict[str, float]:
    """The worst over every month's expected path, in every scenario."""
    worst = {
        "max_residual": max,
        "goods_market_residual": max,
        "min_firm_surplus": min,
        "min_worker_surplus": min,
        "unsettled_pp": max,
    }
    found = {key: float(pick(pick(each[key]) for each in outcomes.values())) for key, pick in worst.items()}
    return {**found, "max_fit_error_pp": float(np.abs(fit_error).max())}


def _headline(
    months: Sequence[str], found: Mapping[str, Series]
) -> tuple[dict[str, Any], str, dict[str, float]]:
    fitted = found["baseline"]
    peak = int(np.abs(fitted["unemployment_pp"]).argmax())
    headline: dict[str, Any] = {
        "peak_unemployment_pp": float(fitted["unemployment_pp"][peak]),
        "peak_month": months[peak],
    }
    highlights = {"Largest change in unemployment, points": headline["peak_unemployment_pp"]}
    sentences = []
    for name in list(found)[1:]:
        gap = found[name]["unemployment_pp"] - fitted["unemployment_pp"]
        widest = int(np.abs(gap).argmax())
        headline[name] = {
            "largest_gap_pp": float(gap[widest]),
            "largest_gap_month": months[widest],
            "mean_gap_pp": float(gap.mean()),
        }
        highlights[f"Largest gap without {_WITHOUT[name]}, points"] = float(gap[widest])
        side = "higher" if gap[widest] > 0 else "lower"
        change = f"up to {abs(gap[widest]):.2f} points {side} (in {months[widest]})"
        sentences.append(
            f"Without {_WITHOUT[name]}, unemployment would have been "
            + (
                f"{change}; on average the difference is {gap.mean():+.2f}."
                if abs(gap[widest]) > 1e-5
                else "the same."
            )
        )
    furthest = headline["peak_unemployment_pp"]
    sentences.append(
        f"In the fitted economy unemployment is at most {abs(furthest):.1f} points"
        f" {'above' if furthest >= 0 else 'below'} its steady state, in {months[peak]}."
    )
    return headline, " ".join(sentences), highlights


def _scenario_table(months: Sequence[str], found: Mapping[str, Series]) -> Table:
    rows = [
        (
            labels.words(name),
            float(each["unemployment_pp"].max()),
            float(each["unemployment_pp"].mean()),
            float(each["consumption_pct"].min()),
            float(each["price_level_pct"][-1]),
            int(each["expected_months_at_bound"].max()),
        )
        for name, each in found.items()
    ]
    columns = (
        "Scenario",
        "Peak unemp., pp",
        "Mean unemp., pp",
        "Lowest consump., %",
        f"Prices {months[-1]}, %",
        "Most months expected at bound",
    )
    return Table("Distance from the steady state", columns, rows)


def _fiscal(timeline: Timeline, fitted: Series, without: Series) -> dict[str, float | None]:
    mechanical = without["outlays_under_actual_rules"] - without["outlays"]
    gross_ui = without["gross_ui_under_actual_rules"] - without["gross_ui"]
    jobs = without["unemployment"] - fitted["unemployment"]
    total = fitted["outlays"] - without["outlays"] - without["tax"] * jobs
    return fiscal_account(
        mechanical.sum(), gross_ui.sum(), total.sum(), jobs.sum(), timeline.steady, timeline.settings.dollars
    )


def _figures(months: Sequence[str], found: Mapping[str, Series], data: Series) -> list[Figure]:
    def panel(name: str, scenarios: Sequence[str], with_data: bool) -> Panel:
        curves = [
            Curve(labels.words(each), months, found[each][name], "line" if each == "baseline" else "dashed")
            for each in scenarios
        ]
        if with_data and name in data:
            curves.append(Curve("Data", months, data[name], "points"))
        return Panel(labels.SERIES[name], "", labels.unit_of(name), curves)

    fit = [
        panel(name, ["baseline"] if name == "discount_shock" else list(found), name == "unemployment_pp")
        for name in _FIT
    ]
    figures = [
        Figure("fit", "The fitted economy", fit),
        Figure(
            "untargeted",
            "Series that the model was not fitted to",
            [panel(name, ["baseline"], True) for name in labels.UNTARGETED],
        ),
    ]
    gaps = [
        Panel(
            labels.SERIES[name],
            "",
            f"{labels.unit_of(name)}, less the fitted economy's",
            [
                Curve(labels.words(each), months, found[each][name] - found["baseline"][name])
                for each in list(found)[1:]
            ],
        )
        for name in ("unemployment_pp", "consumption_pct", "price_level_pct")
    ]
    return (
        [*figures, Figure("counterfactuals", "What would have been different", gaps)]
        if len(found) > 1
        else figures
    )
