"""The linear solution, and responses to shocks in the units that users read."""

from collections.abc import Mapping

import numpy as np

from hankui.dsge import Solution
from hankui.models.precautionary.equations import BENCHMARK, CONSTANT_RISK
from hankui.models.precautionary.settings import Shock
from hankui.models.precautionary.steady import SteadyState, steady_state

Series = dict[str, np.ndarray]

_GROWING = {
    "output_pct": "output",
    "consumption_pct": "consumption",
    "investment_pct": "investment",
    "real_wage_pct": "wage",
    "worker_consumption_pct": "worker_consumption",
    "employed_consumption_pct": "employed_consumption",
    "newly_unemployed_consumption_pct": "newly_unemployed_consumption",
    "employer_consumption_pct": "employer_consumption",
}


def solve(parameters: Mapping[str, float], constant_risk: bool = False) -> tuple[SteadyState, Solution]:
    steady = steady_state(parameters)
    system = CONSTANT_RISK if constant_risk else BENCHMARK
    return steady, system.solve(steady.parameters, steady.variables)


def responses(parameters: Mapping[str, float], shock: Shock, constant_risk: bool = False) -> Series:
    """Deviations from the no-shock path, with technology's effect on levels put back.

    Inflation and interest rates are annualised. The real rate is the one expected for the next quarter.
    """
    steady, solution = solve(parameters, constant_risk)
    level = steady.variables
    # One more quarter gives the expected inflation of the last.
    path = solution.response(shock.name, shock.quarters + 1, 100 * shock.size)
    technology, price_level = path["growth"].cumsum(), path["inflation"].cumsum()
    series = {label: path[name] + technology for label, name in _GROWING.items()}
    worker_share = level["worker_consumption"] / level["consumption"]
    series |= {
        "worker_consumption_of_total_pct": worker_share * series["worker_consumption_pct"],
        "savings_of_wage_pct": (path["savings"] + level["savings"] * technology) / level["wage"],
        "employment_pct": path["employment"],
        "unemployment_pp": -level["employment"] * path["employment"],
        "job_finding_pp": level["job_finding"] * path["job_finding"],
        "separation_pp": level["separation"] * path["separation"],
        "tightness_pct": path["tightness"],
        "vacancies_pct": path["vacancies"],
        "inflation_pp": 4 * path["inflation"],
        "price_level_pct": price_level,
        "nominal_wage_pct": series["real_wage_pct"] + price_level,
        "nominal_rate_pp": 4 * path["rate"],
        "real_rate_pp": 4 * (path["rate"][:-1] - path["inflation"][1:]),
    }
    # Adding zero turns the −0.0 of an unmoved series into 0.0.
    return {label: values[: shock.quarters] + 0.0 for label, values in series.items()}


def risk_amplification(benchmark: Series, constant_risk: Series) -> float | None:
    """By how many percent time-varying risk enlarges the peak response of workers' consumption."""
    with_risk, without = (
        np.abs(series["worker_consumption_pct"]).max() for series in (benchmark, constant_risk)
    )
    return float(100 * (with_risk / without - 1)) if without > 0 else None
