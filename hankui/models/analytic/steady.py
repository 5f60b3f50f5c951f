"""The equilibrium with flexible prices and no shock, found along one unknown: the income of the employed."""

import math

from scipy.optimize import brentq, minimize_scalar

from hankui.errors import NoSolutionError
from hankui.models.analytic import economy, lasting_jobs
from hankui.models.analytic.economy import FullEmployment, Month
from hankui.models.analytic.settings import Settings


def solve_steady(settings: Settings) -> Month:
    """The equilibrium with the higher employment.

    There are two, as low employment means a high tax, which makes a job worth little. The lower one is
    unstable: a few more jobs there would pay for themselves.
    """
    try:
        return _solve(settings)
    except NoSolutionError as error:
        remedy = "Move the `labor` settings towards those of `analytic`; a lower match_elasticity helps most."
        if efficiency := _workable_efficiency(settings):
            remedy = f"There is one with labor.match_efficiency={efficiency:g}."
        raise NoSolutionError(f"No stable steady state: {error}. {remedy}") from None


def _workable_efficiency(settings: Settings) -> float | None:
    """A match efficiency that gives a steady state, with unemployment as near a tenth as bisection gets."""
    low, high, workable = 1e-6, 1e6, None
    for _ in range(16):
        efficiency = float(f"{math.sqrt(low * high):.4g}")
        try:
            too_high = _solve(settings.changed({"labor.match_efficiency": efficiency})).employment > 0.9
            workable = efficiency
        except NoSolutionError as error:
            too_high = isinstance(error, FullEmployment)
        low, high = (low, efficiency) if too_high else (efficiency, high)
    return workable


def _solve(settings: Settings) -> Month:
    try:
        month = (
            lasting_jobs.steady_month(settings)
            if settings.extended
            else _bargained_month(settings, _steady_income(settings))
        )
        if settings.two_period is None and not settings.extended:
            month = month._replace(gross_rate=_rate_on_euler(settings, month))
        name, residual = max(steady_residuals(settings, month).items(), key=lambda item: abs(item[1]))
    except (ArithmeticError, ValueError, RuntimeError):
        raise NoSolutionError("the labour market's equations overflow") from None
    if not abs(residual) <= economy.TOLERANCE:
        raise NoSolutionError(f"the {name} equation is off by {residual:.2g}")
    return month


def steady_residuals(settings: Settings, month: Month) -> dict[str, float]:
    if settings.extended:
        return lasting_jobs.steady_conditions(settings, lasting_jobs.steady_state_of(settings, month))
    expected = economy.expected_marginal_utility(settings, month)
    return {
        "budget": economy.budget_gap(month),
        "hiring": economy.hiring_gap(settings, month, month),
        "saving": economy.saving_gap(settings, month, expected),
    }


def _steady_income(settings: Settings) -> float:
    def spare_output(income: float) -> float:
        return -economy.budget_gap(_bargained_month(settings, income))

    def beyond_product(income: float) -> float:
        return income + _bargained_month(settings, income).hiring_cost - 1

    # By the budget, employment is below one exactly when the employed get less than their net product.
    benefit = settings.ui.benefit
    lowest = benefit * (1 + 1e-7)
    highest = brentq(beyond_product, lowest, 1, xtol=1e-15) if beyond_product(lowest) < 0 else lowest
    if spare_output(highest) >= 0:
        raise FullEmployment("the chance of finding a job, p(θ)s, would reach 1")
    best = minimize_scalar(
        lambda income: -spare_output(income), bounds=(lowest, highest), options={"xatol": 1e-9}
    )
    if not spare_output(best.x) > 0:
        raise NoSolutionError(
            f"the government's budget fails, as at every tax too few are hired to pay ui.benefit={benefit:g}"
        )
    return brentq(spare_output, best.x, highest, xtol=1e-15)


def _bargained_month(settings: Settings, income: float) -> Month:
    """The month in which hiring follows from the Nash wage and, with two periods, the bond market clears."""
    labor, benefit, discount = settings.labor, settings.ui.benefit, settings.preferences.discount_factor

    def at_rate(log_rate: float) -> Month:
        gross_rate = math.exp(log_rate)
        workers = (economy.worker(settings, own, discount, gross_rate) for own in (income, benefit))
        hiring_cost = economy.bargained_margin(settings, *workers) / economy.flexible_cost(settings)
        vacancies_per_hire = hiring_cost / labor.vacancy_cost
        tightness = math.pow(vacancies_per_hire * labor.match_efficiency, 1 / (1 - labor.match_elasticity))
        return economy.month_at(settings, benefit, discount, gross_rate, tightness, income)

    def excess_saving(log_rate: float) -> float:
        month = at_rate(log_rate)
        return economy.saving_gap(settings, month._replace(employment=min(month.employment, 1)), math.nan)

    if settings.two_period is None:
        return at_rate(0)
    # The rate lies between those at which the employed, and the unemployed, would neither borrow nor lend.
    low, high = (
        settings.preferences.risk_aversion * math.log(settings.two_period.endowment / own)
        - math.log(discount)
        for own in (income, benefit)
    )
    return at_rate(brentq(excess_saving, low - 0.01, high + 0.01, xtol=1e-15))


def _rate_on_euler(settings: Settings, month: Month) -> float:
    expected = economy.expected_marginal_utility(settings, month)
    return month.gross_rate * math.exp(-economy.saving_gap(settings, month, expected))
