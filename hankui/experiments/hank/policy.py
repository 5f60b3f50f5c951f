"""Tables and figures of the policy analysis: channels, groups, welfare and the fiscal account."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hankui.experiments.hank.labels import words
from hankui.results import Curve, Figure, Panel, Result, Table


def channel_report(
    consumption: Mapping[str, np.ndarray], unemployment: Mapping[str, np.ndarray], window: slice, months: int
) -> tuple[list[Table], list[Figure]]:
    tables, figures = [], []
    for title, unit, parts in (
        ("Consumption", "percent", consumption),
        ("Unemployment", "points", unemployment),
    ):
        total: Any = sum(parts.values())
        rows = [
            (words(name), float(values[0]), float(values[window].mean()))
            for name, values in {**parts, "total": total}.items()
        ]
        tables.append(
            Table(
                f"{title} by channel, {unit}",
                ("Channel", "Month 0", f"Mean, months 0-{window.stop - 1}"),
                rows,
            )
        )
        shown = np.arange(min(months, total.size))
        curves = [
            Curve(words(name), shown, values[shown], "stacked")
            for name, values in parts.items()
            if values.any()
        ]
        panel = Panel(title, "Month", unit, [*curves, Curve("Total", shown, total[shown])])
        figures.append(Figure(f"{title.lower()}_channels", f"{title} by channel", [panel]))
    return tables, figures


def group_report(
    groups: Mapping[str, Mapping[str, Mapping[str, Any]]], window: slice
) -> tuple[Table, Figure]:
    rows = [
        (
            words(name),
            100 * found["share"],
            float(found["consumption_pct"][window].mean()),
            float(found["unemployment_pp"][window].mean()),
        )
        for members in groups.values()
        for name, found in members.items()
    ]
    panels = [
        Panel(
            f"By {dimension}",
            "Month",
            "percent of the group's own",
            [
                Curve(words(name), np.arange(found["consumption_pct"].size), found["consumption_pct"])
                for name, found in members.items()
            ],
        )
        for dimension, members in groups.items()
    ]
    columns = ("Group", "Share, %", "Consumption, %", "Unemployment, points")
    note = "Groups are fixed as the shock arrives, and numbered from the lowest."
    return Table("Mean response by group", columns, rows, note), Figure(
        "groups", "Consumption by group", panels
    )


def with_welfare(result: Result, gain: Mapping[str, float], gaining: Mapping[str, float]) -> Result:
    names = [words(name) for name in gain]
    table = Table(
        "Welfare",
        ("Group", "Gain, % of consumption", "Share who gain, %"),
        [(label, gain[name], 100 * gaining[name]) for label, name in zip(names, gain, strict=True)],
        "The rise in consumption, for ever, that is worth as much to a household; the mean over each group.",
    )
    panels = [
        Panel("Gain", "", "percent of consumption", [Curve("Model", names, list(gain.values()), "bars")]),
        Panel(
            "Share who gain",
            "",
            "percent",
            [Curve("Model", names, [100 * share for share in gaining.values()], "bars")],
        ),
    ]
    verb = "gains" if gain["all"] >= 0 else "loses"
    return replace(
        result,
        answer=(
            f"{result.answer} The mean household {verb} the equivalent of {abs(gain['all']):.2g}% of its"
            f" consumption, and {gaining['all']:.0%} of households gain."
        ),
        summary={**result.summary, "welfare": gain, "share_who_gain": gaining},
        highlights={**result.highlights, "Welfare gain, % of consumption": gain["all"]},
        tables=[*result.tables, table],
        figures=[*result.figures, Figure("welfare", "Who gains", panels)],
    )


def fiscal_table(account: Mapping[str, float | None]) -> Table:
    names = {
        "mechanical_cost_pct": "Mechanical cost, % of a month's output",
        "behavioural_cost_pct": "Behavioural cost, % of a month's output",
        "total_cost_pct": "Total cost, % of a month's output",
        "job_months_per_1000": "Job-months gained per 1,000 workers",
        "cost_per_job_month": "Cost per job-month, in months of the mean wage",
    }
    return Table("Fiscal account", ("Item", "Value"), [(name, account[key]) for key, name in names.items()])
