"""Table 2, and the two experiments on the steady state that the text describes."""

from collections.abc import Mapping
from typing import Any

from hankui.experiments.replicate.checks import Check, Findings, Kind, Known, statement
from hankui.experiments.replicate.replication import Replication
from hankui.results import Table

_PRINTED = 0.0005
# Moving Table 3's habit and replacement ratio within their rounding moves the workers' parameters this far.
_INPUT_ROUNDING = {
    "disutility_slope": 0.002,
    "disutility_curvature": 0.02,
    "finding_intercept": 0.002,
    "finding_slope": 0.002,
    "labor_force": 0.001,
    "capital_to_output": 0.002,
}
_ROUNDING_NOTE = "The tolerance allows for the rounding of the parameters in Table 3."
_FROM_CAPITAL = "We took the last digits of the capital share from the capital ratio, and the shares follow."
_FROM_DISCOUNTING = "This follows from the discount factor, growth and inflation, which the paper sets."
_TARGETS = dict.fromkeys(
    ("capital_to_output", "consumption_to_output", "investment_to_output"), _FROM_CAPITAL
)
_TARGETS |= dict.fromkeys(("nominal_rate", "real_rate"), _FROM_DISCOUNTING)

_TABLE_2 = {
    "involuntary": {
        "capital_to_output": 7.665,
        "consumption_to_output": 0.554,
        "investment_to_output": 0.246,
        "nominal_rate": 1.014,
        "real_rate": 1.0075,
        "sure_share": 0.504,
        "disutility_slope": 0.609,
        "disutility_curvature": 4.287,
        "finding_intercept": -0.467,
        "finding_slope": 1.170,
    },
    "standard": {
        "capital_to_output": 8.765,
        "consumption_to_output": 0.519,
        "investment_to_output": 0.281,
        "unemployment_rate": 0.059,
        "labor_force": 0.668,
        "disutility_slope": 1.936,
    },
}


_NO_HABIT = Known(
    0.294,
    0.001,
    "We hold the workers' parameters ς, σ_L, a and η at their estimates. The paper does not say what"
    " it holds.",
    explained=False,
)
_STRONGER_UNIONS = 1.02
_SHOWN = ("replacement_ratio", "unemployment_rate", "labor_force")


def table_2(replication: Replication) -> Findings:
    checks = []
    for config, published in _TABLE_2.items():
        steady = replication.run("steady", config)
        ours = {**steady["moments"], **steady["prices"]}
        for key, value in published.items():
            note = _TARGETS.get(key, _ROUNDING_NOTE if key in _INPUT_ROUNDING else "")
            kind: Kind = "target" if key in _TARGETS else "result"
            checks.append(
                Check(f"{config}: {key}", ours[key], value, _INPUT_ROUNDING.get(key, _PRINTED), note, kind)
            )
    markup = replication.run("steady", "standard_labor_data")["moments"]["wage_markup"]
    checks.append(Check("standard_labor_data: wage_markup", markup, 2.79, 0.01, "From appendix A.1."))
    return Findings(checks)


def experiments(replication: Replication) -> Findings:
    def moments(config: str, settings: Mapping[str, Any] | None = None) -> Mapping[str, float]:
        return replication.run("steady", config, settings=settings)["moments"]

    def holding_workers(
        config: str, parameters: tuple[str, ...], change: Mapping[str, float]
    ) -> Mapping[str, float]:
        usual = moments(config)
        return moments(config, {"workers": {name: usual[name] for name in parameters}, **change})

    workers = ("disutility_slope", "disutility_curvature", "finding_slope", "finding_intercept")
    markup = {"parameters.wage_markup": _STRONGER_UNIONS}
    usual, standard = moments("involuntary"), moments("standard")
    no_habit = holding_workers("involuntary", workers, {"parameters.habit": 0})
    unions = holding_workers("involuntary", workers, markup)
    standard_unions = holding_workers("standard", workers[:1], markup)
    claims = {
        "Union power raises unemployment": unions["unemployment_rate"] > usual["unemployment_rate"],
        "Union power shrinks the labour force": unions["labor_force"] < usual["labor_force"],
        "Union power lowers the consumption premium of the employed": unions["replacement_ratio"]
        > usual["replacement_ratio"],
        "In the standard model, union power raises unemployment": standard_unions["unemployment_rate"]
        > standard["unemployment_rate"],
        "In the standard model, union power enlarges the labour force": standard_unions["labor_force"]
        > standard["labor_force"],
    }
    checks = [
        Check("Replacement ratio with no habit", no_habit["replacement_ratio"], 0.20, 0.005, known=_NO_HABIT)
    ]
    economies = {
        "Involuntary model, as estimated": usual,
        "Involuntary model, no habit": no_habit,
        f"Involuntary model, wage markup of {_STRONGER_UNIONS}": unions,
        "Standard model, as estimated": standard,
        f"Standard model, wage markup of {_STRONGER_UNIONS}": standard_unions,
    }
    table = Table(
        "Steady states with the workers' parameters held fixed",
        ("Economy", "Replacement ratio", "Unemployment rate", "Labour force"),
        [(label, *(found[name] for name in _SHOWN)) for label, found in economies.items()],
    )
    return Findings([*checks, *(statement(*each) for each in claims.items())], [table])
