"""A shock's response as series and multipliers: exactly, to first order, and by the lemmas."""

from typing import NamedTuple

import numpy as np

from hankui.errors import NoSolutionError
from hankui.models.analytic import economy, lemmas
from hankui.models.analytic.economy import Month
from hankui.models.analytic.policy import Policy
from hankui.models.analytic.settings import Regime, Settings
from hankui.models.analytic.stacked_path import solve_stacked_path
from hankui.models.analytic.transition import Outcome, solve_path

_ANNUAL_PERCENT = 1200
_DERIVATIVE_STEP, _PROBE = 1e-5, 1e-9

Series = dict[str, np.ndarray]


class Response(NamedTuple):
    series: Series
    residual: float


def nonlinear_response(settings: Settings, steady: Month, policy: Policy, regime: Regime) -> Response:
    path = (solve_stacked_path if settings.extended else solve_path)(settings, steady, policy, regime)
    shocked = _levels(path)
    calm = _levels([Outcome(steady, economy.flexible_cost(settings), 0.0, 0.0)])
    series = {
        name: level - calm[name] if name.endswith("_pp") else 100 * (level / calm[name] - 1)
        for name, level in shocked.items()
    }
    return Response(series, max(outcome.residual for outcome in path))


def first_order_response(settings: Settings, steady: Month, policy: Policy, regime: Regime) -> Response:
    """The numerical derivative of the nonlinear response with respect to the shock's scale."""
    sizes = [policy.benefit / steady.benefit, policy.discount, policy.rate]
    # A response can be many times its shock, and it is the response that must be small.
    if settings.extended:
        size = float(np.abs(sizes).max())
        probe = nonlinear_response(settings, steady, policy.scaled(_PROBE / (size or 1)), regime)
        sizes.append(size * probe.series["output_pct"] / (100 * _PROBE))
    elif settings.two_period is None:
        sizes += lemmas.infinite_horizon_terms(settings, steady, policy, regime).values()
    amplified, direct = (float(np.abs(part).max()) for part in (sizes, sizes[:3]))
    if not amplified <= 1e5 * direct:
        raise NoSolutionError(
            f"Under {regime} the response grows over 100,000-fold. Lower monetary.fixed_months."
        )
    step = _DERIVATIVE_STEP / (amplified or 1)
    up, down = (nonlinear_response(settings, steady, policy.scaled(size), regime) for size in (step, -step))
    series = {name: (up.series[name] - down.series[name]) / (2 * step) for name in up.series}
    return Response(series, max(up.residual, down.residual))


def impact_multiplier(settings: Settings, steady: Month) -> float | None:
    """That of this month's benefit at a fixed real rate. It is negative where demand is unstable."""
    policy = Policy(np.ones(1), np.zeros(1), np.zeros(1), fixed_months=1)
    output = first_order_response(settings, steady, policy, "fixed_real").series["output_pct"]
    return multiplier(steady, policy, output)


def lemma_terms(settings: Settings, steady: Month, policy: Policy, regime: Regime) -> Series:
    """The forces that the lemmas name. They add up to the lemmas' `output_pct`."""
    if settings.two_period is None:
        terms = lemmas.infinite_horizon_terms(settings, steady, policy, regime)
    else:
        rate = first_order_response(settings, steady, policy, regime).series["real_rate_pp"]
        rate_hat = rate / (_ANNUAL_PERCENT * steady.gross_rate)
        terms = lemmas.two_period_terms(settings, settings.two_period, steady, policy, rate_hat)
    return {name: 100 * term for name, term in terms.items()}


def costly_months(policy: Policy) -> slice:
    """From month 0 to the last in which the benefit changes."""
    return slice(len(np.trim_zeros(policy.benefit, "b")))


def multiplier(steady: Month, policy: Policy, output_pct: np.ndarray) -> float | None:
    """Summed output over the benefit's cost at steady unemployment; None if it costs nothing."""
    cost = (1 - steady.employment) * policy.benefit
    if not abs(cost.sum()) > 1e-9 * np.abs(cost).sum():
        return None
    return float(steady.output * output_pct[costly_months(policy)].sum() / 100 / cost.sum())


def _levels(path: list[Outcome]) -> Series:
    def of(name: str) -> np.ndarray:
        return np.array([getattr(outcome.month, name) for outcome in path])

    cost = np.array([outcome.marginal_cost for outcome in path])
    inflation = np.array([outcome.inflation for outcome in path])
    price_level = np.cumprod(1 + inflation)
    wage = np.array([outcome.month.wage(outcome.marginal_cost) for outcome in path])
    consumption = [month.mean(month.employed.consumption, month.unemployed.consumption) for month, *_ in path]
    return {
        "benefit_pct": of("benefit"),
        "output_pct": of("output"),
        "consumption_pct": np.array(consumption),
        "unemployment_pp": 100 * (1 - of("employment")),
        "real_rate_pp": _ANNUAL_PERCENT * of("gross_rate"),
        "nominal_rate_pp": _ANNUAL_PERCENT * of("gross_rate") * (1 + np.append(inflation[1:], 0)),
        "price_level_pct": price_level,
        "nominal_wage_pct": price_level * wage,
        "profits_pct": of("output") - of("employment") * wage,
        "markup_pct": 1 / cost,
        "tightness_pct": of("tightness"),
        "vacancies_pct": of("tightness") * of("search") * (1 - of("retained")),
        "search_pct": of("search"),
    }
