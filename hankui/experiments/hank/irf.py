"""hankui irf, for the HANK model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hankui.experiments.hank import assumptions, checks, cost_checks, foresight, labels, policy, solving
from hankui.experiments.hank.arrays import jacobian_arrays, path_arrays, steady_arrays
from hankui.experiments.hank.bayesian.bands import irf_with_bands
from hankui.models.hank.analysis import welfare
from hankui.models.hank.analysis.channels import consumption_channels, unemployment_channels
from hankui.models.hank.analysis.cost import Cost, cumulative_multiplier, mechanical_cost, output_multiplier
from hankui.models.hank.analysis.fiscal import response_account
from hankui.models.hank.analysis.groups import group_responses
from hankui.models.hank.analysis.series import effects
from hankui.models.hank.economy.parameters import COVERAGE, Economy
from hankui.models.hank.episodes import shocks
from hankui.models.hank.episodes.response import Response, months_followed, respond, shock_paths, unsettled_pp
from hankui.models.hank.path.levels import Series, levels
from hankui.models.hank.path.memory import check_memory
from hankui.models.hank.settings import Settings
from hankui.models.hank.settings.shock import Shock
from hankui.models.hank.steady.state import SteadyState
from hankui.results import Array, Curve, Figure, Panel, Result, Table
from hankui.runner.job import Job

_PLOTTED = (
    "unemployment_pp",
    "output_pct",
    "consumption_pct",
    "nominal_wage_pct",
    "real_rate_pp",
    "nominal_rate_pp",
    "price_level_pct",
    "tightness_pct",
    "vacancies_pct",
    "search_pct",
)
_TABULATED = ("unemployment_pp", "output_pct", "consumption_pct", "real_rate_pp", "price_level_pct")


def irf(job: Job[Settings]) -> Result:
    if job.settings.posterior is not None:
        return irf_with_bands(job, irf)
    settings, shock = job.settings, job.settings.shock
    assert shock is not None  # the runner asks for one
    foresight.check(settings)
    check_memory(
        settings, settings.solver.horizon, months_followed(settings, shock, *shock_paths(settings, shock))
    )
    solved = solving.steady_state(job)
    jacobians = solving.jacobians(job, solved)
    response = respond(settings, shock, solved, jacobians, job.progress)
    foreseen = foresight.foreseen(job, shock, response, solved, jacobians)

    # To first order, the mechanical cost is the same whatever households expect.
    cost = mechanical_cost(foreseen or response)
    result = _main_result(settings, shock, response, solved.state, cost)
    if cost.window is not None:
        result = _with_cost(result, settings, shock, response, solved.state, cost)
    result = foresight.with_expectations(result, settings.expectations.stickiness, foreseen, cost)
    if response.shares is not None:
        result = _with_trigger(result, response, settings.analysis.months)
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


def _main_result(
    settings: Settings, shock: Shock, response: Response, steady: SteadyState, cost: Cost
) -> Result:
    found = effects(response)
    unemployment, months = found["unemployment_pp"], np.arange(settings.solver.horizon)
    peak = int(np.abs(unemployment).argmax())
    summary = {"peak_unemployment_pp": float(unemployment[peak]), "peak_month": peak}
    highlights = {"Largest change in unemployment, points": float(unemployment[peak])}
    direction = "rises" if unemployment[peak] > 0 else "falls"
    size = labels.rounded(abs(unemployment[peak]))
    answer = f"Unemployment {direction} by {size} points at most, in month {peak}."
    if abs(unemployment[peak]) < 1e-7:
        answer = "Unemployment does not move."

    diagnostics = response.diagnostics()
    shown = months[: settings.analysis.months]
    panels = [
        Panel(
            labels.SERIES[name], "Month", labels.unit_of(name), [Curve("Response", shown, found[name][shown])]
        )
        for name in _distinct(_PLOTTED, found)[:9]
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
            "diagnostics": diagnostics,
        },
        highlights=highlights,
        tables=[_by_month_table(found), checks.diagnostics_table(diagnostics)],
        figures=[Figure("responses", title, panels)],
        series={"month": months, **found},
        arrays=arrays,
        assumptions=assumptions.of_response(settings, shock, cost.window is not None),
        warnings=[
            *checks.reversal_warnings(settings, response.changes),
            *checks.size_warnings(found["output_pct"], shock.target is not None),
            *checks.loose_start_warnings(response.loose_start),
            *cost_checks.cap_warnings(
                _rules_at_full_size(response), response.base.prices.wage, response.base.totals.mass
            ),
            *checks.surplus_warnings(diagnostics, steady),
            *checks.unsettled_warnings(
                unsettled_pp(response, shock.permanent), abs(unemployment[peak]), months.size
            ),
        ],
    )


def _distinct(names: Sequence[str], found: Series) -> list[str]:
    """Without purchases, consumption is output, and the nominal wage takes its place in the figure."""
    same = np.allclose(found["consumption_pct"], found["output_pct"], rtol=0.01, atol=1e-6)
    return [name for name in names if name != ("consumption_pct" if same else "nominal_wage_pct")]


def _rules_at_full_size(response: Response) -> Economy:
    """To first order, the path that is solved has only a sliver of the shock."""
    economy = response.shocked.economy
    return economy if response.scale == 1 else shocks.shocked(economy, response.changes)


def _by_month_table(found: Series) -> Table:
    months = [month for month in (0, 1, 3, 6, 11, 18, 24, 36) if month < found["output_pct"].size]
    names = _distinct(_TABULATED, found)
    columns = [f"{labels.SERIES[name]}, {'points' if name.endswith('_pp') else '%'}" for name in names]
    rows = [(month, *(round(float(found[name][month]), 7) + 0 for name in names)) for month in months]
    return Table("Change from the path without the shock", ["Month", *columns], rows, "Rates are annualised.")


def _with_cost(
    result: Result, settings: Settings, shock: Shock, response: Response, steady: SteadyState, cost: Cost
) -> Result:
    series, multiplier = result.summary["series"], output_multiplier(response, cost) or 0
    account = response_account(response, cost, steady, settings.dollars)
    summary = {
        "output_multiplier": multiplier,
        **result.summary["summary"],
        "mean_unemployment_pp": float(series["unemployment_pp"][cost.window].mean()),
        "mean_real_rate_pp": float(series["real_rate_pp"][cost.window].mean()),
        "policy_months": cost.months,
    }
    highlights = {"Output multiplier, while the policy runs": multiplier}
    amount = account["mechanical_cost_billions"] or 0
    costs = f"{'costs' if amount > 0 else 'saves'} {labels.billions(abs(amount))} before anyone responds"
    answer = f"While the policy runs, each dollar spent {_moves(multiplier)}"
    warnings = cost_checks.multiplier_warnings(response, cost)
    warnings = warnings or cost_checks.extreme_warnings(settings, multiplier)
    if shock.permanent:
        # Its cost has no end, so nothing is measured against the whole of it.
        account = {key: value for key, value in account.items() if not key.startswith("cumulative")}
        answer += f". Over {cost.months} months it {costs}."
    else:
        summary["cumulative_multiplier"] = cumulative = cumulative_multiplier(response, cost)
        highlights["Cumulative multiplier, over five years"] = cumulative
        answer += f"; over five years it {_moves(cumulative)}. The policy {costs}."
        warnings += cost_checks.late_cost_warnings(cost)
    return replace(
        result,
        answer=f"{result.answer} {answer}",
        summary={**result.summary, "summary": summary, "fiscal": account},
        highlights={**highlights, **policy.cost_highlights(account), **result.highlights},
        tables=[result.tables[0], policy.fiscal_table({"Value": account}), *result.tables[1:]],
        warnings=[*result.warnings, *warnings],
    )


def _moves(multiplier: float) -> str:
    return f"{'raises' if multiplier >= 0 else 'lowers'} output by {abs(multiplier):.2f} dollars"


def _with_trigger(result: Result, response: Response, months: int) -> Result:
    assert response.shares is not None
    duration, shown = (
        response.shocked.economy[COVERAGE].sum(axis=1),
        np.arange(response.shares.shape[1])[:months],
    )
    tiers = [Curve(f"Tier {number}", shown, 100 * on[shown]) for number, on in enumerate(response.shares, 1)]
    panels = [
        Panel("Share for whom each tier is on", "Month", "percent", tiers),
        Panel("Mean duration of UI", "Month", "months", [Curve("Duration", shown, duration[shown])]),
    ]
    never_on = (
        "The trigger never switches on here, so it pays nothing. To see it at work, give the shock a"
        " `background` that raises unemployment, or replay it with `hankui recession --policy`."
    )
    return replace(
        result,
        warnings=[*result.warnings, *[never_on] * bool(response.shares.max() < 1e-3)],
        summary={**result.summary, "trigger": {"tier_shares": response.shares, "ui_months": duration}},
        figures=[*result.figures, Figure("trigger", "What the trigger pays", panels)],
        series={**result.series, "ui_months": duration},
    )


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
        answer=f"{result.answer} The largest channel for consumption is: {labels.words(largest).lower()}.",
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
