"""Tables and figures of the policy analysis: channels, groups, welfare and the fiscal account."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hankui.experiments.hank.labels import rounded, words
from hankui.models.hank.analysis.fiscal import Account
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
            words(name, members),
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
            "percent of the group's consumption",
            [
                Curve(
                    words(name, members), np.arange(found["consumption_pct"].size), found["consumption_pct"]
                )
                for name, found in members.items()
            ],
        )
        for dimension, members in groups.items()
    ]
    columns = ("Group", "Share, %", "Consumption, %", "Unemployment, points")
    note = "Households are sorted as the shock arrives, and then stay in their group whatever happens."
    return Table("Mean response by group", columns, rows, note), Figure(
        "groups", "Consumption by group", panels
    )


def with_welfare(
    result: Result, gain: Mapping[str, float], gaining: Mapping[str, float], subject: str = ""
) -> Result:
    names = [words(name, gain) for name in gain]
    table = Table(
        "Welfare",
        ("Group", "Gain, % of consumption", "Share who gain, %"),
        [(label, gain[name], 100 * gaining[name]) for label, name in zip(names, gain, strict=True)],
        "The rise in consumption, for ever, that is worth as much to a household; the mean over each group.",
    )
    panels = [
        Panel(
            "Gain",
            "",
            "percent of consumption",
            [Curve("Gain", names, list(gain.values()), "bars")],
            horizontal=True,
        ),
        Panel(
            "Share who gain",
            "",
            "percent",
            [Curve("Share", names, [100 * share for share in gaining.values()], "bars")],
            horizontal=True,
        ),
    ]
    verb = "gains" if gain["all"] >= 0 else "loses"
    return replace(
        result,
        answer=(
            f"{result.answer} {f'From {subject}, the' if subject else 'The'} mean household {verb} the"
            f" equivalent of {rounded(abs(gain['all']))}% of its consumption, and {gaining['all']:.0%} of"
            " households gain."
        ),
        summary={**result.summary, "welfare": gain, "share_who_gain": gaining},
        highlights={**result.highlights, "Welfare gain, % of consumption": gain["all"]},
        tables=[*result.tables, table],
        figures=[*result.figures, Figure("welfare", "Who gains", panels)],
    )


def welfare_table(gains: Mapping[str, Mapping[str, float]]) -> Table:
    groups = next(iter(gains.values()))
    rows: list[tuple[Any, ...]] = [
        (words(group, groups), *(each[group] for each in gains.values())) for group in groups
    ]
    return Table("Welfare gain by policy, % of consumption", ("Group", *map(_capitalised, gains)), rows)


def fiscal_table(accounts: Mapping[str, Account]) -> Table:
    """One column for each of `accounts`."""
    first = next(iter(accounts.values()))
    names = {
        "mechanical_cost_billions": "Mechanical cost, $ billion",
        "behavioural_cost_billions": "Behavioural cost, $ billion",
        "total_cost_billions": "Total cost, $ billion",
        "gross_ui_billions": "Gross UI benefits, $ billion",
        "total_cost_pct": "Total cost, % of a month's output",
        "job_years": "Job-years gained",
        "cost_per_job_year": "Total cost per job-year, $",
        "cumulative_job_years": "Job-years gained over five years",
        "cumulative_cost_per_job_year": "Mechanical cost per job-year over five years, $",
    }
    rows = [(name, *(each[key] for each in accounts.values())) for key, name in names.items() if key in first]
    note = (
        f"In {first['dollars_year']} dollars, while the policy runs. The mechanical cost is what the new"
        " rules pay if nobody's behaviour changes, net of the other support that UI displaces; the"
        " behavioural cost is the rest of the change in the budget."
    )
    return Table("Fiscal account", ("Item", *map(_capitalised, accounts)), rows, note)


def cost_highlights(account: Account) -> dict[str, float]:
    jobs = account.get("cumulative_job_years", account["job_years"])
    return {
        f"Mechanical cost, billions of {account['dollars_year']} dollars": account["mechanical_cost_billions"]
        or 0,
        "Job-years gained" + " over five years" * ("cumulative_job_years" in account): jobs or 0,
    }


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
