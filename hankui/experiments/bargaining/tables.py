"""The tables of `hankui steady bargaining`. The first two follow Roca's Tables 1 and 2."""

import math

from hankui.experiments.bargaining.study import LABELS, Study, first_order_artefact
from hankui.models.bargaining.solutions import APPROXIMATIONS, HEADLINE, Method, Solutions
from hankui.results import Cell, Table

LABOUR_MARKET = {
    "wage": "Wage",
    "vacancies": "Vacancies",
    "unemployment_rate": "Unemployment rate",
    "job_finding": "Job-finding rate",
    "job_filling": "Job-filling rate",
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
        for method in with_risk(base)
    )
    found = [
        _effects_of_risk(
            base,
            "Table 1. Risk and the labour market",
            LABOUR_MARKET,
            f"Risk vanishes in the limit of a very short period, Δ → 0. The other columns have a period of "
            f"Δ = {period:g} (in months), and rates are per period. The "
            "effect of risk is the change from the fully insured economy with that period.",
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


def with_risk(base: Solutions) -> list[Method]:
    return [method for method in base.methods if method in ("first_order", "global")]


def _effects_of_risk(base: Solutions, title: str, names: dict[str, str], note: str) -> Table:
    columns = ["", LABELS["limit"], LABELS["insured"]]
    for method in with_risk(base):
        columns += [LABELS[method], "Effect of risk (%)"]
    rows = []
    for name, label in names.items():
        row: list[Cell] = [label, getattr(base.outcome("limit"), name), getattr(base.insured, name)]
        for method in with_risk(base):
            row += [getattr(base.outcome(method), name), base.risk_effect(method, name)]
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
        "The first-order change from the limit, by cause (%)",
        ["Cause", *(ROW_NAMES[name] for name in HEADLINE)],
        rows,
        "The first row is not due to risk. The paper's method, with linear rules, leaves out the last two.",
    )


def _optima(study: Study) -> Table:
    caution = first_order_artefact(study.base, study.welfare)
    return Table(
        f"The optimal replacement rate, with the wage rule as {study.base.settings.wage_rule}",
        ["Solution", "Replacement rate (%)", "Gain (% of consumption)"],
        [
            [LABELS[method], curve.optimal_percent, curve.optimal_gain]
            for method, curve in study.welfare.items()
        ],
        f"Steady states are compared, with no transition, against a rate of "
        f"{100 * study.base.settings.replacement_rate:g}%. The optimum depends on the wage rule: compare the "
        f"configs `bargaining` and `bargaining_derived`. {caution}".strip(),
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
