"""A recession in words, a table and figures."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hankui.experiments.hank import labels
from hankui.experiments.hank.observations import Observations
from hankui.models.hank.episodes.recession import Timeline
from hankui.models.hank.path.levels import Series
from hankui.models.hank.settings.months import month_name, month_number
from hankui.models.hank.settings.scenario import WITHOUT
from hankui.results import Curve, Figure, Mark, Panel, Table


def _announced(timeline: Timeline) -> str:
    only_weeks = not any(each.changes for each in timeline.actual.measures)
    return "the extensions" if only_weeks else "the announced policies"


def path_name(timeline: Timeline, name: str) -> str:
    """What a history is called, as in `Without the extensions`."""
    if name in timeline.settings.policies:
        return f"With {name}{' instead' if timeline.actual.measures else ''}"
    left_out = {
        "no_extensions": _announced(timeline),
        "no_bound": "the lower bound",
        "no_bound_no_extensions": f"the bound or {_announced(timeline)}",
        "no_expiration": "the early expiration",
    }
    programme = f"the {name.removeprefix(WITHOUT).replace('_', ' ')}"
    return "Fitted economy" if name == "baseline" else f"Without {left_out.get(name, programme)}"


def account_name(timeline: Timeline, name: str) -> str:
    """What was paid for, where a history is set against one without it."""
    if name in timeline.settings.policies:
        return f"the policy {name}"
    return path_name(timeline, "no_extensions" if name == "baseline" else name).removeprefix("Without ")


def _worth_showing(timeline: Timeline, found: Mapping[str, Series]) -> list[str]:
    """With nothing announced, the economy without announcements is the fitted one."""
    return [name for name in found if name != "no_extensions" or timeline.actual.measures]


def headline(timeline: Timeline, found: Mapping[str, Series]) -> tuple[dict[str, Any], str, dict[str, float]]:
    """The JSON's `summary`, the answer and the highlights."""
    fitted, months = found["baseline"]["unemployment_pp"], timeline.names
    peak = int(np.abs(fitted).argmax())
    summary: dict[str, Any] = {"peak_unemployment_pp": float(fitted[peak]), "peak_month": months[peak]}
    highlights, sentences = {"Largest change in unemployment, points": float(fitted[peak])}, []
    for name in list(found)[1:]:
        gap = found[name]["unemployment_pp"] - fitted
        widest, called = int(np.abs(gap).argmax()), path_name(timeline, name)
        summary[name] = {
            "largest_gap_pp": float(gap[widest]),
            "largest_gap_month": months[widest],
            "mean_gap_pp": float(gap.mean()),
        }
        if name in _worth_showing(timeline, found):
            highlights[f"{called}: largest change in unemployment, points"] = float(gap[widest])
            change = (
                f"up to {_points(gap[widest])} (in {months[widest]}), and {_points(gap.mean())} on average"
            )
            sentences.append(
                f"{called}, unemployment would have been {change if abs(gap[widest]) > 1e-5 else 'the same'}."
            )
    start = timeline.scenario.unemployment_around_start()[0][-1]
    sentences.append(
        f"In the data and in the fitted economy, it goes from {start:.1f}% to {start + fitted[peak]:.1f}%"
        f" in {months[peak]}.".replace(" it ", " it " if sentences else " unemployment ")
    )
    return summary, " ".join(sentences), highlights


def _points(gap: float) -> str:
    return f"{abs(gap):.2g} points {'higher' if gap > 0 else 'lower'}"


def scenario_table(timeline: Timeline, found: Mapping[str, Series]) -> Table:
    start = timeline.scenario.unemployment_around_start()[0][-1]
    rows = [
        (
            path_name(timeline, name),
            start + float(found[name]["unemployment_pp"].max()),
            start + float(found[name]["unemployment_pp"].mean()),
            float(found[name]["consumption_pct"].min()),
            float(found[name]["price_level_pct"][-1]),
            int(found[name]["expected_months_at_bound"].max()),
        )
        for name in _worth_showing(timeline, found)
    ]
    columns = (
        "Path",
        "Peak unemployment, %",
        "Mean unemployment, %",
        "Lowest consumption, %",
        "Prices at the end, %",
        "Months at the bound",
    )
    note = (
        "Consumption and prices are in percent from the steady state. The last column is the longest stay at"
        " the lower bound that households ever expected."
    )
    return Table("Each path in brief", columns, rows, note)


def figures(timeline: Timeline, found: Mapping[str, Series], observed: Observations) -> list[Figure]:
    months, data, shown = timeline.names, observed.comparisons, _worth_showing(timeline, found)
    marks, base = announcement_marks(timeline), month_name(month_number(months[0]) - 1)

    def curves(key: str, names: Sequence[str], level: float = 0, scale: float = 1) -> list[Curve]:
        return [
            Curve(
                path_name(timeline, name),
                months,
                level + scale * found[name][key],
                "line" if name == "baseline" else "dashed",
            )
            for name in names
        ]

    def points(values: np.ndarray | None) -> list[Curve]:
        return [] if values is None else [Curve("Data", months, values[-len(months) :], "points")]

    start = timeline.scenario.unemployment_around_start()[0][-1]
    rate = timeline.scenario.starting_rate
    rate = rate if isinstance(rate, float) else 1200 * timeline.steady.rate
    levels = [
        (
            "Unemployment rate",
            "percent",
            curves("unemployment_pp", shown, start) + points(start + data["unemployment_pp"]),
        ),
        (
            "Policy rate",
            "percent a year",
            curves("nominal_rate_pp", shown, rate) + points(observed.policy_rate),
        ),
        ("Duration of UI", "months", curves("ui_months", shown)),
        ("Stay at the lower bound that is expected", "months", curves("expected_months_at_bound", shown)),
        (
            "Fitted surprise in the desire to save",
            "added to the discount factor",
            curves("discount_shock", shown[:1]),
        ),
    ]
    if np.ptp(found["baseline"]["separation_rate"]):
        levels.append(
            ("Job losses", "percent of jobs a month", curves("separation_rate", shown[:1], scale=100))
        )
    untargeted = [
        Panel(
            f"{labels.SERIES[key]}, change since {base}",
            "",
            labels.unit_of(key),
            curves(key, shown[:1]) + points(data.get(key)),
        )
        for key in labels.UNTARGETED
    ]
    gaps = [
        Panel(
            f"{labels.SERIES[key]}, against the fitted economy",
            "",
            labels.unit_of(key),
            [
                Curve(path_name(timeline, name), months, found[name][key] - found["baseline"][key], "dashed")
                for name in shown[1:]
            ],
            marks=marks,
        )
        for key in ("unemployment_pp", "consumption_pct", "price_level_pct")
    ]
    legend = " (dotted lines mark announcements)" if marks else ""
    return [
        Figure(
            "fit",
            f"The fitted economy{legend}",
            [Panel(title, "", unit, each, marks=marks) for title, unit, each in levels],
        ),
        Figure("untargeted", "Series that the model was not fitted to", untargeted),
        *([Figure("counterfactuals", f"What would have been different{legend}", gaps)] if shown[1:] else []),
    ]


def announcement_marks(timeline: Timeline) -> list[Mark]:
    own = {timeline.names[each.start] for each in timeline.actual.measures}
    replayed = {each.month or timeline.names[0] for each in timeline.settings.policies.values()}
    return [Mark(month, "") for month in sorted(own | replayed)]
