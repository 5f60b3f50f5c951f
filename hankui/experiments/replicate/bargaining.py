"""Roca (2009): Tables 1 and 2, Figures 1 to 4, and the expansion against the global solution."""

from collections.abc import Mapping
from typing import Any

from hankui.errors import InputError
from hankui.experiments.bargaining.study import LABELS
from hankui.experiments.bargaining.tables import ROW_NAMES
from hankui.experiments.replicate.checks import Check, Findings, Part
from hankui.experiments.replicate.replication import Replication
from hankui.store.runs import load_run

LIMIT_TOLERANCE = 0.005

# In the limit, and at Δ = 1.
TABLES = {
    "wage": (1.0, 0.9999),
    "vacancies": (0.0702, 0.0706),
    "unemployment_rate": (0.0702, 0.0699),
    "job_finding": (0.45, 0.4523),
    "job_filling": (0.45, 0.4477),
    "consumption": (1.0821, 1.0815),
    "consumption_employed": (1.0821, 1.0823),
    "consumption_unemployed": (1.0821, 1.0699),
    "capital": (45.5493, 45.5678),
    "capital_employed": (45.5493, 45.7185),
    "capital_unemployed": (45.5493, 43.5629),
}
LABOUR_MARKET_CHANGES = {"wage": -0.01, "job_finding": 0.51, "job_filling": -0.51}
OPTIMA = {"limit": 0.0, "first_order": 30.0, "global": 30.0}

_DISCOUNTING = (
    "The published column meets the paper's job-creation condition only if firms do not discount over the "
    "period. We discount, which outweighs risk; the rows for risk in the bargain alone leave it out."
)
_WEALTH_GAP = (
    "The published wealth gap between employed and unemployed, 2.16, is more than three times what the "
    "budget constraints allow at the published incomes, 0.63; consumption follows wealth. Our aggregates "
    "also count the dispersion of wealth and the slope of the wage."
)
_OPTIMUM_NOTES = {
    "limit": "Welfare is almost flat there: a rate of 0 is about 0.01% of consumption below the peak.",
    "first_order": "The peak comes from the cost of dispersed wealth. The paper does not say how it "
    "evaluates welfare with risk, and its Table 2 overstates what the unemployed lose.",
    "global": "The paper has no global solution. At Δ = 1 the expansion overstates the variance of wealth "
    "more than twelvefold, and with it the value of insurance.",
}


def _run(replication: Replication, *needed: str) -> Mapping[str, Any]:
    summary = replication.run("steady", "bargaining")
    for key in needed:
        if key not in summary:
            raise InputError(
                f"Roca's results need the run's `{key}` part, which these settings leave out. "
                "Remove the --set options for `analysis` and `period_length`."
            )
    return summary


def _tables(replication: Replication) -> Findings:
    summary = _run(replication, "global")
    limit = summary["limit"]
    checks = [
        Check(f"{ROW_NAMES[name]}: limit", limit[name], published, LIMIT_TOLERANCE * published)
        for name, (published, _) in TABLES.items()
    ]
    for method in ("first_order", "global"):
        for name, (_, published) in TABLES.items():
            note = _WEALTH_GAP if name.startswith(("consumption", "capital")) else _DISCOUNTING
            label = f"{ROW_NAMES[name]}: {LABELS[method].lower()}"
            checks.append(Check(label, summary[method][name], published, None, note))
    for name, published in LABOUR_MARKET_CHANGES.items():
        change = 100 * summary["forces"]["risk_in_bargain"][name] / limit[name]
        label = f"{ROW_NAMES[name]}: risk in the bargain alone (%)"
        checks.append(Check(label, change, published, None, _DISCOUNTING))
    return Findings(checks)


def _figures(replication: Replication) -> Findings:
    summary = _run(replication, "global", "welfare")
    optima = {method: summary["welfare"][method]["optimal_replacement_rate"] for method in OPTIMA}
    checks = [
        Check(
            f"Optimal replacement rate (%): {method.replace('_', ' ')}",
            100 * optima[method],
            published,
            None,
            _OPTIMUM_NOTES[method],
        )
        for method, published in OPTIMA.items()
        if optima[method] is not None
    ]
    figures = load_run(summary["run"]).result.figures
    return Findings(checks, figures=[figure for figure in figures if figure.name.startswith("figure_")])


def _convergence(replication: Replication) -> Findings:
    order = _run(replication, "convergence")["convergence"]["order"]
    note = "Not published: this is the order in Δ that the paper's method implies."
    return Findings(
        [
            Check("Order of the limit's error", order["limit"], 1, 0.1, note),
            Check("Order of the expansion's error", order["first_order"], 2, 0.1, note),
            Check(
                "Order of the error with the paper's linear rules",
                order["linear_rules"],
                2,
                None,
                "They leave out the dispersion of wealth and the slope of the wage, both of order Δ.",
            ),
        ]
    )


PARTS = {
    "tables": Part("Tables 1 and 2: the effects of risk", _tables),
    "figures": Part("Figures 1 to 4, and the optimal replacement rate", _figures),
    "convergence": Part("The expansion against the global solution", _convergence),
}
