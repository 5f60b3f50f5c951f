"""The two Euler equations (5) and the bargain (6) at one level of wealth, and their Jacobian.

The rules are splines in log wealth: log consumption when employed and when unemployed, and the wage.
The conditions are written once, in complex numbers, and a complex step gives their exact derivatives.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from hankui.numerics.compile import ordered_kernel
from hankui.numerics.splines import value_and_slope

EMPLOYED, UNEMPLOYED, WAGE = 0, 1, 2
COMPLEX_STEP = 1e-30
GAUSS_POINTS, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)


class Household(NamedTuple):
    """All that a household takes as given. Wealth is measured from the borrowing limit."""

    period: float
    discount: float
    risk_aversion: float
    barrier_weight: float
    barrier_curvature: float
    net_return: float
    common_income: float  # the transfer, and the return on the borrowing limit
    benefit: float
    separation: float
    job_finding: float
    worker_weight: float
    reservation_wage: float
    first_node: float  # in log wealth
    node_spacing: float


@ordered_kernel
def _prospects(
    given: Household, rules: np.ndarray, wealth: complex, employment_chance: float
) -> tuple[complex, complex]:
    """The marginal value of `wealth` carried forward, and the expected worth of a job less the penalty."""
    log_wealth = cmath.log(wealth)
    position = (log_wealth - given.first_node) * (1 / given.node_spacing)
    employed = cmath.exp(-given.risk_aversion * value_and_slope(rules[EMPLOYED], position)[0])
    unemployed = cmath.exp(-given.risk_aversion * value_and_slope(rules[UNEMPLOYED], position)[0])
    wage, wage_slope = value_and_slope(rules[WAGE], position)

    gross_return = 1 + given.period * given.net_return
    better_wage = given.period * wage_slope / (wealth * given.node_spacing)
    expected = (
        employment_chance * employed * (gross_return + better_wage)
        + (1 - employment_chance) * unemployed * gross_return
    )
    barrier = given.period * given.barrier_weight * cmath.exp(-given.barrier_curvature * log_wealth)
    job_worth = given.period * given.worker_weight * employed * (given.reservation_wage - wage)
    return (
        given.discount * expected + barrier / wealth,
        given.discount * employment_chance * job_worth - barrier / given.barrier_curvature,
    )


@ordered_kernel
def _conditions(given: Household, rules: np.ndarray, position: float) -> tuple[complex, complex, complex]:
    """The Euler residuals as errors in log consumption, and the bargain's in goods a month.

    All are NaN if the rules take wealth to the borrowing limit.
    """
    log_employed = value_and_slope(rules[EMPLOYED], complex(position))[0]
    log_unemployed = value_and_slope(rules[UNEMPLOYED], complex(position))[0]
    wage = value_and_slope(rules[WAGE], complex(position))[0]
    wealth = math.exp(given.first_node + given.node_spacing * position)
    cash = wealth + given.period * (given.net_return * wealth + given.common_income)
    saving_employed = given.period * (wage - cmath.exp(log_employed))
    saving_unemployed = given.period * (given.benefit - cmath.exp(log_unemployed))
    next_employed, next_unemployed = cash + saving_employed, cash + saving_unemployed

    value_employed, outlook_employed = _prospects(given, rules, next_employed, 1 - given.separation)
    value_unemployed, outlook_unemployed = _prospects(given, rules, next_unemployed, given.job_finding)
    if not min(next_employed.real, next_unemployed.real, value_employed.real, value_unemployed.real) > 0:
        return complex(math.nan), complex(math.nan), complex(math.nan)

    # The job is worth W^e − W^u. Integrating marginal utility gives the part of that which is extra
    # wealth and extra consumption, so no value function is needed and no large numbers are subtracted.
    log_low = cmath.log(next_unemployed)
    log_span = 2 * cmath.atanh((saving_employed - saving_unemployed) / (next_employed + next_unemployed))
    extra_wealth = extra_consumption = 0j
    for point in range(GAUSS_POINTS.size):
        share, weight = (1 + GAUSS_POINTS[point]) / 2, GAUSS_WEIGHTS[point] / 2
        log_wealth = log_low + share * log_span
        between = (log_wealth - given.first_node) * (1 / given.node_spacing)
        log_marginal = -given.risk_aversion * value_and_slope(rules[UNEMPLOYED], between)[0]
        extra_wealth += weight * cmath.exp(log_marginal + log_wealth)
        log_consumption = log_unemployed + share * (log_employed - log_unemployed)
        extra_consumption += weight * cmath.exp((1 - given.risk_aversion) * log_consumption)
    job_worth = (
        given.period * extra_consumption * (log_employed - log_unemployed)
        + given.discount * (1 + given.period * given.net_return) * extra_wealth * log_span
        + (outlook_employed - outlook_unemployed)
    )
    in_goods = job_worth * cmath.exp(given.risk_aversion * log_employed) / given.period
    return (
        log_employed + cmath.log(value_employed) / given.risk_aversion,
        log_unemployed + cmath.log(value_unemployed) / given.risk_aversion,
        given.worker_weight * (given.reservation_wage - wage) - in_goods,
    )


@ordered_kernel
def fill_residuals(given: Household, rules: np.ndarray, positions: np.ndarray, residuals: np.ndarray) -> None:
    """`residuals` [condition, position] for the complex coefficients `rules` [rule, coefficient]."""
    for index in range(positions.size):
        gaps = _conditions(given, rules, positions[index])
        for condition in range(3):
            residuals[condition, index] = gaps[condition].real


@ordered_kernel
def fill_jacobian(given: Household, rules: np.ndarray, reach: np.ndarray, jacobian: np.ndarray) -> None:
    """`jacobian` [condition, node, rule, coefficient], for each node's range of coefficients in `reach`."""
    for node in range(jacobian.shape[1]):
        for rule in range(3):
            for column in range(reach[0, node], reach[1, node]):
                rules[rule, column] += 1j * COMPLEX_STEP
                gaps = _conditions(given, rules, float(node))
                rules[rule, column] = rules[rule, column].real
                for condition in range(3):
                    jacobian[condition, node, rule, column] = gaps[condition].imag / COMPLEX_STEP
