"""The Great Recession: its curves and headline figures, the announcements, and wage rigidity."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hankui.experiments.hank import labels
from hankui.experiments.replicate.checks import Check, Findings, Known, Skipped
from hankui.experiments.replicate.kekre.published import read_curves, to_last_digit
from hankui.experiments.replicate.replication import Replication
from hankui.experiments.replicate.sources import MONTHLY
from hankui.models.hank.settings.months import month_number
from hankui.results import Curve, Figure, Panel

_FILE = "reference/recession_curves.csv"
_TOLERANCES = {
    "price_level_pct": 0.06,
    "consumption_pct": 0.06,
    "nominal_rate_pp": 0.06,
    "expected_months_at_bound": 0.6,
}
_CURVES = 9
_SHARE_OF_PEAK = 0.02
_RELATIVE = "The tolerance is 2% of the published curve's peak, as for Figure A.2."
_FITTED = "Both we and the author choose the shocks so that the model follows unemployment in the data."
_SHOCKS = Known(
    2.4e-5,
    1e-5,
    "The author matched an older vintage of unemployment, and only to 0.1 points, so the shocks that"
    " are fitted to single months differ.",
    explained=True,
)
_MULTIPLIERS = {
    0.88: (0.6, 1.4, 2.9, 1.7, 1.0, 1.2, 1.0, 1.2, 1.3, 2.3, 1.4, 1.9, 1.4),
    0.94: (0.6, 0.8, 1.8, 1.2, 0.8, 1.0, 0.9, 1.0, 1.1, 1.5, 1.0, 1.2, 1.0),
    1: (0.6, 0.6, 1.0, 0.8, 0.8, 0.8, 0.7, 0.8, 0.9, 0.9, 0.8, 0.8, 0.8),
}


def fitted(replication: Replication) -> Mapping[str, Any]:
    """The paper's recession with all that is asked of it, as one run for every part to share."""
    settings = {
        "scenario.counterfactuals": ["no_extensions", "no_bound", "no_bound_no_extensions"],
        "analysis.multipliers": True,
    }
    return replication.run("recession", "baseline", settings=settings)


def great_recession(replication: Replication) -> Findings:
    run = fitted(replication)
    months, ours, gap = run["months"], run["scenarios"], run["summary"]["no_extensions"]
    columns = {"scenario": ours, "variable": labels.SERIES, "month": months}
    published = read_curves(replication, _FILE, columns)
    # The rate in force equals the bound when it is as low as it ever goes.
    rate = np.array(ours["baseline"]["nominal_rate_pp"])
    bound = [months[index] for index in np.flatnonzero(rate == rate.min())]
    checks = [
        to_last_digit("unemployment without extensions: largest gap, pp", gap["largest_gap_pp"], "0.36"),
        _date_check("its month", gap["largest_gap_month"], "2011-01"),
        to_last_digit("mean gap, pp", gap["mean_gap_pp"], "0.12"),
        _date_check("first month at the bound", bound[0], "2008-11"),
        _date_check("last month at the bound", bound[-1], "2013-11"),
        to_last_digit(
            "longest expected stay at the bound", max(ours["baseline"]["expected_months_at_bound"]), "13"
        ),
        to_last_digit("final price level, %", ours["baseline"]["price_level_pct"][-1], "-2.9"),
        to_last_digit(
            "peak unemployment without the bound, pp", max(ours["no_bound"]["unemployment_pp"]), "3.2"
        ),
    ]
    curves: dict[str, list[Curve]] = {}
    for (scenario, variable), (dates, values) in published.items():
        series = np.array(ours[scenario][variable])
        distance = float(np.sqrt(np.mean((series[[months.index(date) for date in dates]] - values) ** 2)))
        tolerance = _TOLERANCES.get(variable, _SHARE_OF_PEAK * float(np.abs(values).max()))
        check = Check(f"{scenario}, {variable}: rms gap", distance, 0, tolerance)
        if (scenario, variable) == ("baseline", "unemployment_pp"):
            check = replace(check, note=_FITTED, kind="target")
        elif variable not in _TOLERANCES:
            check = replace(check, note=_RELATIVE, known=_SHOCKS if variable == "discount_shock" else None)
        checks.append(check)
        curves.setdefault(variable, []).extend(
            [Curve(scenario, months, series), Curve(f"{scenario}, published", dates, values, "points")]
        )
    if not published:
        return Findings(checks, skipped=[Skipped(f"The published curves need {_FILE}", _CURVES)])
    panels = [Panel(labels.SERIES[name], "", labels.unit_of(name), each) for name, each in curves.items()]
    return Findings(checks, figures=[Figure("recession", "The Great Recession", panels)])


def _date_check(name: str, ours: str, published: str) -> Check:
    return Check(
        f"{name} ({ours}): months after {published}", month_number(ours) - month_number(published), 0, 1
    )


def announcements(replication: Replication) -> Findings:
    checks, curves = [], []
    for rigidity, published in _MULTIPLIERS.items():
        settings = {"wages.rigidity": rigidity, "scenario.counterfactuals": [], "analysis.multipliers": True}
        run = (
            fitted(replication)
            if rigidity == 0.94
            else replication.run("recession", "baseline", settings=settings)
        )
        ours, label = run["multipliers"], f"rigidity {rigidity}"
        for (month, multiplier), value in zip(ours.items(), published, strict=True):
            checks.append(Check(f"{label}, {month}", multiplier, value, max(0.15, 0.1 * value)))
        curves += [
            Curve(label, list(ours), list(ours.values())),
            Curve(f"{label}, published", list(ours), published, "points"),
        ]
    panel = Panel("Output multiplier", "Announced", "", curves)
    return Findings(checks, figures=[Figure("announcements", "The multiplier of each announcement", [panel])])


def rigidity(replication: Replication) -> Findings:
    if (data := replication.source(MONTHLY)) is None:
        return Findings(skipped=[Skipped(f"The estimate needs {MONTHLY}", 1)])
    run = replication.run("estimate", "baseline", data=[data])
    loss = Curve("Loss", run["loss"]["rigidity"], run["loss"]["mean_squared_error"])
    figure = Figure(
        "rigidity",
        "The fit of the price level",
        [Panel("Loss", "Wage rigidity", "mean squared distance", [loss])],
    )
    return Findings([to_last_digit("wage rigidity", run["mode"]["wages.rigidity"], "0.94")], figures=[figure])
