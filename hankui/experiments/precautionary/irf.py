"""`hankui irf`: the response to one shock, beside that of the economy with constant risk."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hankui.errors import InputError, NoSolutionError
from hankui.experiments.plausibility import impossible_rate
from hankui.experiments.precautionary.wage_check import check_wage, wage_warnings
from hankui.models.precautionary.bargaining_set import margins
from hankui.models.precautionary.dynamics import Series, responses, risk_amplification, solve
from hankui.models.precautionary.equations import BENCHMARK
from hankui.models.precautionary.settings import SHOCKS, PrecautionarySettings
from hankui.results import Array, Curve, Figure, Numbers, Panel, Result, Table
from hankui.runner.job import Job

# The title and unit of each series that is drawn.
SHOWN = {
    "output_pct": ("Output", "%"),
    "consumption_pct": ("Consumption", "%"),
    "investment_pct": ("Investment", "%"),
    "inflation_pp": ("Inflation", "Percentage points a year"),
    "nominal_rate_pp": ("Nominal interest rate", "Percentage points a year"),
    "real_rate_pp": ("Real interest rate", "Percentage points a year"),
    "unemployment_pp": ("Unemployment rate", "Percentage points"),
    "job_finding_pp": ("Job-finding rate", "Percentage points"),
    "separation_pp": ("Separation rate", "Percentage points"),
}
_WORKERS = {
    "worker_consumption_of_total_pct": ("Workers' consumption", "% of total consumption"),
    "employed_consumption_pct": ("Consumption per employed worker", "%"),
    "savings_of_wage_pct": ("Savings per employed worker", "% of the quarterly wage"),
}


def irf(job: Job[PrecautionarySettings]) -> Result:
    shock, parameters = job.settings.shock, job.settings.parameters.model_dump()
    if shock is None:
        raise InputError(f"No shock was given. Add --shock with one of: {', '.join(SHOCKS)}.")
    state, solution = solve(parameters)
    if shock.name == "markup" and not parameters["markup_sd"]:
        raise InputError(
            "This calibration has no markup shock. Use --config precautionary_extended, or give "
            "parameters.markup_sd a positive value."
        )
    wage = check_wage(margins(state, solution.response(shock.name, shock.quarters, shock.size)))
    residual = BENCHMARK.check_steady(state.parameters, state.variables)
    series = responses(parameters, shock)
    economies, amplification = {"Time-varying risk": series}, None
    warnings = [
        *wage_warnings(wage, "of the response"),
        *impossible_rate("unemployment", 1 - state.variables["employment"], series["unemployment_pp"]),
        *impossible_rate("the job-finding rate", state.variables["job_finding"], series["job_finding_pp"]),
    ]
    constant: Series = {}
    try:
        constant = economies["Constant risk"] = responses(parameters, shock, constant_risk=True)
        amplification = risk_amplification(series, constant)
    except NoSolutionError as error:
        warnings.append(f"The economy with constant risk is left out. {error}")

    peaks = {name: int(np.abs(series[name]).argmax()) for name in SHOWN | _WORKERS}
    summary: dict[str, Any] = {
        "mean_unemployment_pp": float(series["unemployment_pp"].mean()),
        "mean_real_rate_pp": float(series["real_rate_pp"].mean()),
        **{f"peak_{name}": float(series[name][quarter]) for name, quarter in peaks.items()},
        "risk_amplification_pct": amplification,
    }
    rows = [
        (*label, series[name][0], series[name][peaks[name]], peaks[name])
        for name, label in (SHOWN | _WORKERS).items()
    ]
    title = f"Response of the precautionary-saving model to the {shock.name.replace('_', '-')} shock"
    highlights = {
        "Peak output, %": summary["peak_output_pct"],
        "Peak unemployment, pp": summary["peak_unemployment_pp"],
        "Effect of time-varying risk on workers' consumption, %": amplification,
    }
    effect = describe_amplification(amplification)
    return Result(
        title=title,
        answer=f"After a shock of {shock.size:+g} standard deviations, the largest moves are "
        f"{summary['peak_output_pct']:+.2f}% in output and {summary['peak_unemployment_pp']:+.2f} points in "
        f"unemployment. {effect and f'{effect.capitalize()}.'}".rstrip(),
        summary={
            "summary": summary,
            "series": {name: path.tolist() for name, path in series.items()},
            "constant_risk": {name: path.tolist() for name, path in constant.items()},
            "bargaining_set": wage,
            "diagnostics": {"max_residual": residual, "period": "quarter"},
        },
        highlights={label: value for label, value in highlights.items() if value is not None},
        tables=[Table("Responses", ("Series", "Unit", "Impact", "Peak", "Quarter of peak"), rows)],
        figures=[responses_figure(title, economies), workers_figure(economies)],
        series={
            "quarter": np.arange(shock.quarters),
            **series,
            **{f"constant_risk_{name}": path for name, path in constant.items()},
        },
        arrays={
            f"{group}/{name}": Array(path, ("quarter",), "%" if name.endswith("_pct") else "pp")
            for group, paths in (("paths", series), ("constant_risk", constant))
            for name, path in paths.items()
        },
        warnings=warnings,
    )


def describe_amplification(amplification: float | None) -> str:
    if amplification is None:
        return ""
    if abs(amplification) < 0.5:
        return "time-varying risk hardly changes the peak response of workers' consumption"
    return (
        f"time-varying risk makes the peak response of workers' consumption {abs(amplification):.0f}% "
        f"{'larger' if amplification >= 0 else 'smaller'} than under constant risk"
    )


Economies = Mapping[str, Mapping[str, Numbers]]


def responses_figure(title: str, economies: Economies) -> Figure:
    return Figure("responses", title, _panels(SHOWN, economies))


def workers_figure(economies: Economies) -> Figure:
    return Figure(
        "constant_risk",
        "Responses of workers, with and without time-varying risk",
        _panels(_WORKERS, economies),
    )


def _panels(labels: Mapping[str, tuple[str, str]], economies: Economies) -> list[Panel]:
    def curves(name: str) -> list[Curve]:
        return [
            Curve(economy, np.arange(len(series[name])), series[name], "dashed" if position else "line")
            for position, (economy, series) in enumerate(economies.items())
        ]

    return [Panel(title, "Quarter", unit, curves(name)) for name, (title, unit) in labels.items()]
