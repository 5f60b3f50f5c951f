"""hankui irf, for the HANK model."""

from dataclasses import replace

import numpy as np

from hankui.experiments.hank import checks, labels, policy, solving
from hankui.experiments.hank.arrays import jacobian_arrays, path_arrays, steady_arrays
from hankui.models.hank.analysis import welfare
from hankui.models.hank.analysis.channels import consumption_channels, unemployment_channels
from hankui.models.hank.analysis.cost import Cost, cumulative_multiplier, mechanical_cost, output_multiplier
from hankui.models.hank.analysis.fiscal import response_account
from hankui.models.hank.analysis.groups import group_responses
from hankui.models.hank.analysis.series import effects
from hankui.models.hank.episodes import shocks
from hankui.models.hank.episodes.response import Response, respond, shock_paths, unsettled_pp
from hankui.models.hank.path.levels import Series, levels
from hankui.models.hank.path.memory import check_memory
from hankui.models.hank.settings import Settings
from hankui.models.hank.steady.state import SteadyState
from hankui.results import Array, Curve, Figure, Panel, Result, Table
from hankui.runner.job import Job

_PLOTTED = (
    "unemployment_pp",
    "output_pct",
    "consumption_pct",
    "real_rate_pp",
    "nominal_rate_pp",
    "price_level_pct",
    "tightness_pct",
    "vacancies_pct",
    "search_pct",
)
_TABULATED = ("unemployment_pp", "output_pct", "consumption_pct", "real_rate_pp", "price_level_pct")


def irf(job: Job[Settings]) -> Result:
    settings, shock = job.settings, job.settings.shock
    assert shock is not None  # the runner asks for one
    check_memory(
        settings, settings.solver.horizon, shocks.longest_duration(settings, *shock_paths(settings, shock))
    )
    solved = solving.steady_state(job)
    jacobians = solving.jacobians(job, solved)
    response = respond(settings, shock, solved, jacobians, job.progress)

    cost = mechanical_cost(response)
    result = _main_result(settings, response, solved.state, cost)
    result = replace(
        result, arrays={**result.arrays, **steady_arrays(solved.state), **jacobian_arrays(jacobians)}
    )
    if settings.analysis.decompose or settings.analysis.welfare:
        response = response.with_whole_base()
    if settings.analysis.decompose:
        job.progress("Channels and groups")
        result = _with_channels(result, response, cost.window or slice(0, 12), settings.analysis.months)
    if settings.analysis.welfare:
        job.progress("Welfare")
        result = policy.with_welfare(result, *welfare.response_gains(response))
    return result


def _main_result(settings: Settings, response: Response, steady: SteadyState, cost: Cost) -> Result:
    found, window = effects(response), cost.window
    unemployment, months = found["unemployment_pp"], np.arange(settings.solver.horizon)
    peak = int(np.abs(unemployment).argmax())
    summary = {"peak_unemployment_pp": float(unemployment[peak]), "peak_month": peak}
    highlights = {"Largest change in unemployment, points": float(unemployment[peak])}
    direction = "rises" if unemployment[peak] > 0 else "falls"
    answer = f"Unemployment {direction} by {abs(unemployment[peak]):.2g} points at most, in month {peak}."
    if abs(unemployment[peak]) < 1e-7:
        answer = "Unemployment does not move."
    extra, tables = {}, [_by_month_table(found)]

    if window is not None:
        summary |= {
            "mean_unemployment_pp": float(unemployment[window].mean()),
            "mean_real_rate_pp": float(found["real_rate_pp"][window].mean()),
            "policy_months": window.stop,
        }
        highlights = {"Mean change in unemployment, points": summary["mean_unemployment_pp"], **highlights}
        if (multiplier := output_multiplier(response, cost)) is not None:
            summary = {"output_multiplier": multiplier, **summary}
            highlights = {"Output multiplier": multiplier, **highlights}
            verb = "raises" if multiplier >= 0 else "lowers"
            answer += (
                f" While the policy runs, each dollar spent {verb} output by {abs(multiplier):.2f} dollars."
            )
        summary["cumulative_multiplier"] = cumulative_multiplier(response, cost)
        extra["fiscal"] = response_account(response, cost, steady, settings.dollars)
        tables.append(policy.fiscal_table(extra["fiscal"]))

    diagnostics = response.diagnostics()
    shown = months[: settings.analysis.months]
    panels = [
        Panel(
            labels.SERIES[name], "Month", labels.unit_of(name), [Curve("Response", shown, found[name][shown])]
        )
        for name in _PLOTTED
    ]
    title = f"{settings.description or 'A shock'}, under {labels.REGIMES[settings.regime]}"
    title += ", to first order" if settings.analysis.linear else ""
    arrays = {
        f"paths/shock/{key}": Array(path, ("month",), "change in the parameter")
        for key, path in response.changes.items()
    }
    if not settings.analysis.linear:
        arrays |= path_arrays("shocked", levels(response.shocked))
    return Result(
        title=title,
        answer=answer,
        summary={
            "summary": summary,
            "series": found,
            "shock_sizes": {
                key: float(path[np.abs(path).argmax()]) for key, path in response.changes.items()
            },
            **extra,
            "diagnostics": diagnostics,
        },
        highlights=highlights,
        tables=[*tables, checks.diagnostics_table(diagnostics)],
        figures=[Figure("responses", title, panels)],
        series={"month": months, **found},
        arrays=arrays,
        warnings=[
            *checks.reversal_warnings(settings, response.changes),
            *checks.surplus_warnings(diagnostics),
            *checks.unsettled_warnings(unsettled_pp(response), abs(unemployment[peak]), months.size),
        ],
    )


def _by_month_table(found: Series) -> Table:
    months = [month for month in (0, 1, 3, 6, 11, 18, 24, 36) if month < found["output_pct"].size]
    columns = [
        "Month",
        *(f"{labels.SERIES[name]}, {'pp' if name.endswith('_pp') else '%'}" for name in _TABULATED),
    ]
    rows = [(month, *(round(float(found[name][month]), 7) + 0 for name in _TABULATED)) for month in months]
    return Table("Change from the path without the shock", columns, rows, "Rates are annualised.")


def _with_channels(result: Result, response: Response, window: slice, months: int) -> Result:
    consumption, unemployment = consumption_channels(response), unemployment_channels(response)
    groups = group_responses(response, months)
    tables, figures = policy.channel_report(consumption, unemployment, window, months)
    group_table, group_figure = policy.group_report(groups, window)
    largest = max(consumption, key=lambda name: abs(consumption[name][window].sum()))
    columns = {f"consumption_from_{name}_pct": values for name, values in consumption.items()}
    columns |= {f"unemployment_from_{name}_pp": values for name, values in unemployment.items()}
    return replace(
        result,
        answer=f"{result.answer} The largest channel for consumption: {labels.words(largest).lower()}.",
        summary={
            **result.summary,
            "channels": consumption,
            "unemployment_channels": unemployment,
            "groups": groups,
        },
        tables=[*result.tables, *tables, group_table],
        figures=[*result.figures, *figures, group_figure],
        series={**result.series, **columns},
    )
