"""The household's marginal disutility, against utility summed over its workers and the printed formula."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

from hankui.errors import NoSolutionError
from hankui.models.involuntary.workers import Contract, Targets, Workers, calibrate_workers

TABLE_2 = Workers(disutility_slope=0.609, disutility_curvature=4.287, finding_slope=1.170)
INTERCEPT, LABOR_FORCE = -0.467, 0.665
PUBLISHED_TARGETS = Targets(0.665, 0.055, premium=1.24, marginal_disutility=2.068, inverse_elasticity=0.334)


def summed_over_workers(workers, premium, intercept):
    """Employment, surplus and labour force when each worker does its best, with no closed form."""
    slope, curvature, finding_slope = workers

    def choice(worker):
        gain = premium - slope * (1 + curvature) * worker**curvature
        effort = min(finding_slope * gain, (1 - intercept) / finding_slope)
        probability = intercept + finding_slope * effort
        return probability, probability * gain - effort**2 / 2

    def gain_reaches(level):
        return brentq(lambda worker: premium - slope * (1 + curvature) * worker**curvature - level, 0, 2)

    kink = gain_reaches((1 - intercept) / finding_slope**2)
    marginal = brentq(
        lambda worker: choice(worker)[1], kink, gain_reaches(-intercept / finding_slope**2), xtol=1e-15
    )
    employment, surplus = (
        quad(lambda worker, part=part: choice(worker)[part], 0, marginal, points=[kink], epsabs=1e-14)[0]
        for part in (0, 1)
    )
    return employment, surplus, marginal


def disutility(workers, employment, intercept, form):
    slope, curvature, a = workers
    near = workers.premium(LABOR_FORCE, intercept)
    premium = brentq(
        lambda premium: summed_over_workers(workers, premium, intercept)[0] - employment,
        near - 0.03,
        near + 0.03,
        xtol=1e-15,
    )
    _, surplus, m = summed_over_workers(workers, premium, intercept)
    if form == "published":  # (A.27) with the coefficients as printed
        sure = (m**curvature - (1 + intercept) / (slope * (1 + curvature) * a**2)) ** (1 / curvature)
        alpha_2 = (a * slope * curvature) ** 2 * (1 + curvature) / (2 * curvature + 1)
        alpha_3 = 2 * slope * curvature**2 / (2 * curvature + 1)
        alpha_4 = -np.polyval([2 * slope, 5 * slope, 4 * slope - 3, slope - 1], curvature) / (
            2 * a**2 * np.polyval([2, 3, 1], curvature)
        )
        surplus = (
            -slope * curvature * intercept * m ** (curvature + 1)
            + alpha_2 * m ** (2 * curvature) * (m - sure)
            + (alpha_3 * m**curvature + alpha_4 * (1 + intercept)) * (1 + intercept) * sure
        )
    return math.log(1 + employment * math.expm1(premium)) - surplus


def contract_of(workers, intercept):
    return Contract(workers, LABOR_FORCE, workers.sure_share(LABOR_FORCE, intercept), intercept)


CASES = [(TABLE_2, INTERCEPT), (Workers(1.1, 2.5, 1.4), -0.2)]


@pytest.mark.parametrize(("workers", "intercept"), CASES)
def test_participation_and_employment_match_the_workers_own_choices(workers, intercept):
    employment, _, labor_force = summed_over_workers(
        workers, workers.premium(LABOR_FORCE, intercept), intercept
    )
    assert labor_force == pytest.approx(LABOR_FORCE)
    assert employment == pytest.approx(workers.employment(*contract_of(workers, intercept)[1:]))


@pytest.mark.parametrize("form", ["exact", "published"])
@pytest.mark.parametrize(("workers", "intercept"), CASES)
def test_derivatives_match_differences_of_the_disutility(workers, intercept, form):
    contract, step = contract_of(workers, intercept), 2e-4
    employment = workers.employment(*contract[1:])
    z = {
        (i, j): disutility(workers, employment + i * step, intercept + j * step, form)
        for i in (-1, 0, 1)
        for j in (-1, 0, 1)
    }
    marginal = (z[1, 0] - z[-1, 0]) / (2 * step)
    elasticity = (z[1, 0] - 2 * z[0, 0] + z[-1, 0]) / step**2 * employment / marginal
    cross = (z[1, 1] - z[1, -1] - z[-1, 1] + z[-1, -1]) / (4 * step**2) / marginal
    assert contract.labor_supply(form) == pytest.approx((marginal, elasticity), rel=1e-4)
    assert contract.intercept_effect(form) == pytest.approx(cross, rel=1e-4)


def test_table_2_was_computed_with_the_printed_coefficient():
    contract = contract_of(TABLE_2, INTERCEPT)
    assert contract.labor_supply("published")[1] == pytest.approx(0.337, abs=1e-3)
    assert contract.labor_supply("exact")[1] == pytest.approx(1.63, abs=5e-3)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.floats(3, 7), st.floats(0.7, 0.8), st.floats(0.04, 0.06), st.floats(0.9, 1.4))
def test_calibration_meets_targets_that_can_be_met(curvature, sure_fraction, unemployment, premium):
    targets = PUBLISHED_TARGETS._replace(unemployment_rate=unemployment, premium=premium)
    marginal, elasticity = targets.contract(curvature, sure_fraction).labor_supply("exact")
    targets = targets._replace(marginal_disutility=marginal, inverse_elasticity=elasticity)
    found = calibrate_workers(targets, "exact")
    employment, _, labor_force = summed_over_workers(found.workers, premium, found.intercept)
    assert (labor_force, 1 - employment / labor_force) == pytest.approx((0.665, unemployment))
    assert found.labor_supply("exact") == pytest.approx((marginal, elasticity))


def test_the_exact_form_cannot_reach_the_published_elasticity():
    with pytest.raises(NoSolutionError, match="disutility=published"):
        calibrate_workers(PUBLISHED_TARGETS, "exact")

    # It is not the search that fails: wherever the wage condition holds, σ_z is far above the target.
    elasticities = []
    for fraction in np.linspace(0.63, 0.9, 28):

        def miss(curvature, fraction=fraction):
            return PUBLISHED_TARGETS.contract(curvature, fraction).labor_supply("exact")[0] - 2.068

        contract = PUBLISHED_TARGETS.contract(brentq(miss, 0.5, 25), fraction)
        if contract.intercept < 0:
            elasticities.append(contract.labor_supply("exact")[1])
    assert 1.7 < min(elasticities) < 1.9
