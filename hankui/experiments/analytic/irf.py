"""`hankui irf --config analytic`: the nonlinear response, beside the lemmas' terms under every regime."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hankui.errors import InputError, NoSolutionError
from hankui.experiments.analytic.steady import economy_name, plausibility_warnings
from hankui.models.analytic.economy import Month
from hankui.models.analytic.policy import Policy, policy_of
from hankui.models.analytic.response import (
    Response,
    Series,
    costly_months,
    first_order_response,
    lemma_terms,
    multiplier,
    nonlinear_response,
)
from hankui.models.analytic.settings import REGIMES, Regime, Settings
from hankui.models.analytic.steady import solve_steady
from hankui.results import Curve, Figure, Panel, Result, Table

_FORCES = {
    "redistribution": "Redistribution to the unemployed",
    "future_benefit": "Precautionary saving: future benefits",
    "future_income": "Expected future income",
    "future_job_risk": "Precautionary saving: future job risk",
    "patience": "Discount factor",
    "real_rate": "Real interest rate",
}
_TOTALS = {
    "lemmas": "Total, by the lemmas",
    "first_order": "Model, first order",
    "nonlinear": "Model, nonlinear",
}
_REGIME_WORDS = {
    "flexible": "flexible prices",
    "fixed_real": "a fixed real rate",
    "fixed_nominal": "a fixed nominal rate",
}
_REGIME_LABELS = {
    "flexible": "Flexible prices",
    "fixed_real": "Fixed real rate",
    "fixed_nominal": "Fixed nominal rate",
}
_PANELS = {
    "output_pct": ("Output", "%"),
    "unemployment_pp": ("Unemployment rate", "Percentage points"),
    "real_rate_pp": ("Real interest rate", "Percentage points a year"),
    "price_level_pct": ("Price level", "%"),
    "vacancies_pct": ("Vacancies", "%"),
    "search_pct": ("Search effort", "%"),
}


class _Solved(NamedTuple):
    """One regime. `output` holds `output_pct` by force and by total, less any total with no solution."""

    shown: Response | None
    output: Series


def irf(settings: Settings) -> Result:
    if settings.shock is None:
        raise InputError("`irf` needs a shock, such as --shock ui_extension.")
    policy, warnings = policy_of(settings, settings.shock)
    steady = solve_steady(settings)
    warnings += plausibility_warnings(settings, steady)
    solved = {regime: _solve(settings, steady, policy, regime, warnings) for regime in REGIMES}
    shown, output = solved[settings.regime]
    assert shown is not None
    costly = multiplier(steady, policy, shown.series["output_pct"]) is not None
    measure = "Output multiplier" if costly else "Output in month 0 (%)"
    scores = {
        regime: {
            name: multiplier(steady, policy, path) if costly else float(path[0])
            for name, path in each.output.items()
        }
        for regime, each in solved.items()
    }
    headline = _headline(steady, policy, shown.series)
    summary: dict[str, Any] = {
        "summary": headline,
        "series": shown.series,
        "regimes": scores,
        "diagnostics": {"max_residual": shown.residual},
    }
    if settings.analysis.decompose and settings.extended:
        warnings.append(
            "--decompose has no effect: its channels are the lemmas', which do not cover this economy."
        )
    elif settings.analysis.decompose:
        channels = {name: path for name, path in output.items() if name in _FORCES}
        summary["channels"] = channels | {
            "remainder": shown.series["consumption_pct"] - sum(channels.values())
        }
    forces = [name for name in _FORCES if any(each.get(name) for each in scores.values())]
    value = headline["output_multiplier" if costly else "impact_output_pct"]
    return Result(
        title=f"Response of {economy_name(settings)}, under {_REGIME_WORDS[settings.regime]}",
        answer=_answer(settings.regime, costly, value, scores[settings.regime]),
        summary=summary,
        highlights={measure: value, "Unemployment in month 0 (pp)": shown.series["unemployment_pp"][0]},
        tables=[_table(measure, forces, scores)],
        figures=_figures(policy, solved, forces),
        series={"month": np.arange(len(policy.benefit)), **shown.series},
        warnings=warnings,
    )


def _solve(settings: Settings, steady: Month, policy: Policy, regime: Regime, warnings: list[str]) -> _Solved:
    """Only the response that was asked for must exist: the others are there for comparison."""
    wanted = "first_order" if settings.analysis.linear else "nonlinear"
    methods: dict[str, Callable[..., Response]] = {
        "nonlinear": nonlinear_response,
        "first_order": first_order_response,
    }
    responses = {}
    for name, method in methods.items():
        try:
            responses[name] = method(settings, steady, policy, regime)
        except NoSolutionError as error:
            if (regime, name) == (settings.regime, wanted):
                raise
            warnings.append(f"Left out of the comparison. {error}")
    output = {name: response.series["output_pct"] for name, response in responses.items()}
    if "first_order" in responses and not settings.extended:
        terms = lemma_terms(settings, steady, policy, regime)
        output = terms | {"lemmas": np.sum(list(terms.values()), axis=0)} | output
    return _Solved(responses.get(wanted), output)


def _headline(steady: Month, policy: Policy, series: Series) -> dict[str, float]:
    headline = {"impact_output_pct": float(series["output_pct"][0])}
    if (value := multiplier(steady, policy, series["output_pct"])) is not None:
        means = ("unemployment_pp", "real_rate_pp")
        headline["output_multiplier"] = value
        headline |= {f"mean_{name}": float(series[name][costly_months(policy)].mean()) for name in means}
    return headline


def _answer(regime: Regime, costly: bool, value: float, scores: dict[str, Any]) -> str:
    finding = (
        f"the output multiplier is {value:.3g}" if costly else f"output moves by {value:.3g}% in month 0"
    )
    answer = f"With {_REGIME_WORDS[regime]}, {finding}."
    forces = {name: score for name, score in scores.items() if name in _FORCES and score}
    if not forces or abs(scores["lemmas"]) < 1e-9:
        return answer
    largest = max(forces, key=lambda name: abs(forces[name]))
    return (
        f"{answer} The lemmas give {scores['lemmas']:.3g}; their largest channel, {forces[largest]:.3g}, is"
        f" “{_FORCES[largest]}”."
    )


def _table(measure: str, forces: list[str], scores: dict[Regime, dict[str, Any]]) -> Table:
    labels = {name: _FORCES[name] for name in forces} | _TOTALS
    note = (
        "This model shows signs and mechanisms. Nobody in it holds a buffer of savings, so its effects are "
        "far larger than the HANK model's. The first-order solution is that for a tiny shock, scaled up."
    )
    if any("lemmas" in each for each in scores.values()):
        note += " The lemmas also leave out hiring costs."
    else:
        del labels["lemmas"]
    return Table(
        f"{measure}, by channel and regime" if forces else f"{measure}, by regime",
        ("", *(_REGIME_LABELS[regime] for regime in scores)),
        [(label, *(_rounded(each.get(name)) for each in scores.values())) for name, label in labels.items()],
        note,
    )


def _rounded(score: float | None) -> float | None:
    """Without the rounding error that would make a zero look like a finding."""
    return None if score is None else round(score, 8) + 0.0


def _figures(policy: Policy, solved: dict[Regime, _Solved], forces: list[str]) -> list[Figure]:
    months = np.arange(len(policy.benefit))
    shown = {regime: each.shown.series for regime, each in solved.items() if each.shown}

    def by_regime(name: str) -> list[Curve]:
        if len(months) == 1:
            return [
                Curve(
                    "Month 0",
                    [_REGIME_LABELS[regime] for regime in shown],
                    [series[name][0].round(8) for series in shown.values()],
                    "bars",
                )
            ]
        return [
            Curve(
                _REGIME_LABELS[regime],
                months,
                series[name].round(8),
                "dashed" if regime == "fixed_nominal" else "line",
            )
            for regime, series in shown.items()
        ]

    def by_force(output: Series) -> list[Curve]:
        names = [name for name in (*forces, "nonlinear") if name in output]
        labels = _FORCES | _TOTALS
        if len(months) == 1:
            return [
                Curve(
                    "Month 0", [labels[name] for name in names], [output[name][0] for name in names], "bars"
                )
            ]
        return [
            Curve(labels[name], months, output[name], "stacked" if name in forces else "line")
            for name in names
        ]

    axis = "Month" if len(months) > 1 else ""
    responses = [Panel(title, axis, unit, by_regime(name)) for name, (title, unit) in _PANELS.items()]
    terms = [
        Panel(_REGIME_LABELS[regime], axis, "%", by_force(each.output))
        for regime, each in solved.items()
        if each.output
    ]
    figures = [Figure("responses", "Changes from the steady state, under each regime", responses)]
    if forces:
        figures.append(
            Figure("forces", "The change in output: the lemmas' channels beside the nonlinear model", terms)
        )
    return figures
