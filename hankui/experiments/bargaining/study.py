"""All the solving that `hankui steady bargaining` asks for, before any of it is laid out."""

import math
from statistics import NormalDist
from typing import NamedTuple

from hankui.errors import NoSolutionError
from hankui.experiments.plausibility import implausible_unemployment
from hankui.models.bargaining.settings import BargainingSettings
from hankui.models.bargaining.solutions import Method, Solutions
from hankui.models.bargaining.welfare import WelfareCurve, trace_welfare
from hankui.progress import Progress

LABELS: dict[Method, str] = {
    "limit": "No-risk limit",
    "insured": "Fully insured",
    "linear_rules": "Paper's method",
    "first_order": "First order",
    "global": "Global",
}
# More negative weight than this shows in the figure of the distribution.
VISIBLE_NEGATIVE_MASS = 1e-3


class Study(NamedTuple):
    base: Solutions
    welfare: dict[Method, WelfareCurve]
    shrinking: list[Solutions]  # `base` and the economies with shorter periods; empty unless asked for
    warnings: list[str]

    def error_order(self, method: Method) -> float:
        """The power of the period with which the error falls, between the two shortest periods."""
        longer, shorter = self.shrinking[-2:]
        return math.log(
            longer.error(method) / shorter.error(method),
            longer.settings.period_length / shorter.settings.period_length,
        )


def run_study(settings: BargainingSettings, progress: Progress) -> Study:
    """A failure at the settings themselves ends the run. One at another rate or period is a warning."""
    base = Solutions(settings)
    progress("Steady state")
    for method in base.methods:
        base.outcome(method)
    warnings = _solution_warnings(base)

    welfare = {}
    if settings.analysis.welfare:
        welfare = {method: trace_welfare(base, method, progress) for method in base.methods}
        # Beside the global optimum, the answer never cites the expansion's, and its table says why.
        if "global" not in welfare and (artefact := first_order_artefact(base, welfare)):
            warnings.append(artefact)
        warnings += _welfare_warnings(settings, welfare)

    shrinking = [base]
    if settings.analysis.convergence and settings.analysis.global_solution:
        shorter = base.with_shorter_periods()
        for done, economy in enumerate(shorter):
            progress("Shorter periods", done, len(shorter))
            try:
                economy.outcome("global")
                shrinking.append(economy)
            except NoSolutionError as error:
                warnings.append(f"A period is missing from the table of convergence. {error}")
    return Study(base, welfare, shrinking if len(shrinking) > 1 else [], warnings)


def _solution_warnings(base: Solutions) -> list[str]:
    warnings = []
    expanded = base.outcome("first_order")
    shares = expanded.unemployment_rate, expanded.job_finding, expanded.job_filling
    levels = expanded.wage, expanded.consumption_unemployed, expanded.capital_unemployed
    if not (min(*shares, *levels) > 0 and max(shares) < 1):
        warnings.append(
            "The period is too long for the expansion: it gives a probability outside 0 to 1, or a negative "
            "wage, consumption or wealth. Use the global solution, or a shorter period_length."
        )
    if "global" in base.methods:
        negative = base.equilibrium.diagnostics["negative_mass"]
        if negative > VISIBLE_NEGATIVE_MASS:
            warnings.append(
                f"The wealth distribution has peaks narrower than its grid, and weights of {-negative:.2g} "
                "in all are negative. Means are little affected; for its shape, raise solver.wealth_points."
            )
    remedy = "Lower replacement_rate or vacancy_cost, or raise matching_efficiency."
    return warnings + implausible_unemployment(base.outcome(base.methods[-1]).unemployment_rate, remedy)


def first_order_artefact(base: Solutions, welfare: dict[Method, WelfareCurve]) -> str:
    """Why the expansion's optimum misleads, if it does. Its aggregates are sound even then."""
    expanded = base.outcome("first_order")
    spread, room = math.sqrt(expanded.wealth_variance), expanded.capital - base.settings.borrowing_limit
    if spread <= room:
        return ""
    optimum, exact = welfare["first_order"].optimal_percent, welfare.get("global")
    remedy = "Set analysis.global_solution=true for the optimum."
    if exact and exact.optimal_percent is not None:
        remedy = (
            f"Use the global solution's {exact.optimal_percent}%, where the standard deviation is "
            f"{math.sqrt(base.outcome('global').wealth_variance):.3g}."
        )
    return (
        f"The first-order optimal replacement rate{'' if optimum is None else f' of {optimum}%'} is an "
        f"artefact. The expansion gives wealth a standard deviation of {spread:.3g} around a mean of "
        f"{expanded.capital:.3g}, which puts {NormalDist(room, spread).cdf(0):.0%} of people below the "
        f"borrowing limit and overstates the value of insurance. {remedy}"
    )


def _welfare_warnings(settings: BargainingSettings, welfare: dict[Method, WelfareCurve]) -> list[str]:
    failures = {rate: reason for curve in welfare.values() for rate, reason in curve.failures.items()}
    warnings = []
    if failures:
        rates = ", ".join(f"{rate:.3g}" for rate in sorted(failures))
        warnings.append(f"Welfare is missing at replacement_rate = {rates}. {failures[min(failures)]}")
    listed = settings.analysis.replacement_rates
    ends = {listed[0], listed[-1]} - {0}
    at_an_end = [LABELS[method].lower() for method, curve in welfare.items() if curve.optimal_rate in ends]
    if at_an_end:
        warnings.append(
            f"Welfare is highest at an end of analysis.replacement_rates ({', '.join(at_an_end)}), so the "
            "optimum may lie beyond it. Widen that list."
        )
    return warnings
