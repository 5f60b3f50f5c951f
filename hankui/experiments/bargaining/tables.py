"""The tables of `hankui steady bargaining`. The first two follow Roca's Tables 1 and 2."""

import math

from hankui.experiments.bargaining.study import LABELS, Study
from hankui.models.bargaining.solutions import APPROXIMATIONS, HEADLINE, Method, Solutions
from hankui.results import Cell, Table

LABOUR_MARKET = {
    "wage": "Wage",
    "vacancies": "Vacancies",
    "unemployment_rate": "Unemployment rate",
    "job_finding": "Job finding, a period",
    "job_filling": "Job filling, a period",
}
CONSUMPTION_AND_CAPITAL = {
    "consumption": "Consumption",
    "consumption_employed": "Consumption, employed",
    "consumption_unemployed": "Consumption, unemployed",
    "capital": "Capital",
    "capital_employed": "Capital, employed",
    "capital_unemployed": "Capital, unemployed",
}
ROW_NAMES = LABOUR_MARKET | CONSUMPTION_AND_CAPITAL
FORCE_NAMES = {
    "discounting": "Discounting over a period",
    "risk_in_bargain": "Risk aversion in the bargain",
    "precaution": "Precautionary saving",
    "wage_slope": "Saving for a better wage",
    "dispersion": "Dispersion of wealth",
}


def tables(study: Study) -> list[Table]:
    base = study.base
    period = base.settings.period_length
    spreads = ", ".join(
        f"{math.sqrt(base.outcome(method).wealth_variance):.4g} ({LABELS[method].lower()})"
        for method in _with_risk(base)
    )
    found = [
        _effects_of_risk(
            base,
            "Table 1. Risk and the labour market",
            LABOUR_MARKET,
            f"Changes are from the limit. A monthly rate is the probability over Δ = {period:g}; in the "
            "limit it is infinite.",
        ),
        _effects_of_risk(
            base,
            "Table 2. Risk, consumption and capital",
            CONSUMPTION_AND_CAPITAL,
            f"Means over each group. The standard deviation of wealth is {spreads}.",
        ),
        _forces(base),
    ]
    if study.welfare:
        found.append(_optima(study))
    if study.shrinking:
        found.append(_convergence(study))
    if "global" in base.methods:
        found.append(_residuals(base))
    return found


def _with_risk(base: Solutions) -> list[Method]:
    return [method for method in base.methods if method in ("first_order", "global")]


def _effects_of_risk(base: Solutions, title: str, names: dict[str, str], note: str) -> Table:
    columns = ["", LABELS["limit"]]
    for method in _with_risk(base):
        columns += [LABELS[method], "Change (%)"]
    rows = []
    for name, label in names.items():
        limit = getattr(base.outcome("limit"), name)
        row: list[Cell] = [label, limit]
        for method in _with_risk(base):
            value = getattr(base.outcome(method), name)
            row += [value, 100 * (value / limit - 1)]
        rows.append(row)
    return Table(title, columns, rows, note)


def _forces(base: Solutions) -> Table:
    limit, period = base.outcome("limit"), base.settings.period_length
    rows: list[list[Cell]] = [
        [
            FORCE_NAMES[force],
            *(100 * period * getattr(effect, name) / getattr(limit, name) for name in HEADLINE),
        ]
        for force, effect in base.expansion.effects.items()
    ]
    return Table(
        "The first-order change, force by force (%)",
        ["Force", *(ROW_NAMES[name] for name in HEADLINE)],
        rows,
        "The linear rules of Roca's own method leave out the last two.",
    )


def _optima(study: Study) -> Table:
    return Table(
        "The optimal replacement rate",
        ["Solution", "Replacement rate (%)", "Gain (% of consumption)"],
        [
            [LABELS[method], curve.optimal_percent, curve.optimal_gain]
            for method, curve in study.welfare.items()
        ],
        f"Steady states are compared, with no transition, against a rate of "
        f"{100 * study.base.settings.replacement_rate:g}%.",
    )


def _convergence(study: Study) -> Table:
    rows: list[list[Cell]] = [
        [economy.settings.period_length, *(economy.error(method) for method in APPROXIMATIONS)]
        for economy in study.shrinking
    ]
    rows.append(["Order in Δ", *(round(study.error_order(method), 2) for method in APPROXIMATIONS)])
    return Table(
        "Distance from the global solution as the period shrinks",
        ["Δ (months)", *(LABELS[method] for method in APPROXIMATIONS)],
        rows,
        "The largest relative error in the wage, unemployment, consumption and capital. An order above 1 "
        "means that the error shrinks faster than the period.",
    )


def _residuals(base: Solutions) -> Table:
    diagnostics = base.equilibrium.diagnostics
    return Table(
        "Residuals of the global solution, between its nodes",
        ["Condition", "Mean", "Largest"],
        [
            ["Euler equations (share of consumption)", diagnostics["euler_mean"], diagnostics["euler_max"]],
            ["Wage bargain (goods a month)", diagnostics["bargaining_mean"], diagnostics["bargaining_max"]],
        ],
        f"At the nodes and in the markets, the largest is {diagnostics['max_residual']:.1e}.",
    )
