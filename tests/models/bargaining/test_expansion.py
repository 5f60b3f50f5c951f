"""The expansion is derived by hand and the global solution is numerical: each checks the other."""

import numpy as np
import pytest

from hankui.models.bargaining.solutions import Solutions


@pytest.fixture(scope="module")
def short(solved):
    return [Solutions(solved.settings.changed({"period_length": period})) for period in (0.004, 0.002)]


def test_every_coefficient_is_the_global_solutions_slope_at_zero(short):
    longer, shorter = short
    limit = np.array(shorter.outcome("limit"))
    chords = [(np.array(each.outcome("global")) - limit) / each.settings.period_length for each in short]
    # Richardson's extrapolation removes the term in Δ².
    slope = 2 * chords[1] - chords[0]
    assert longer.expansion.outcome(1) - limit == pytest.approx(slope, rel=0.01)


def test_the_expansions_error_is_of_second_order_and_that_of_linear_rules_is_not(short):
    longer, shorter = short
    assert longer.error("first_order") / shorter.error("first_order") == pytest.approx(4, rel=0.05)
    assert longer.error("linear_rules") / shorter.error("linear_rules") == pytest.approx(2, rel=0.05)
    assert longer.error("limit") / shorter.error("limit") == pytest.approx(2, rel=0.05)


def test_the_rules_shift_as_the_global_ones_do(short):
    economy = short[1]
    wealth = economy.outcome("limit").capital + np.array([-0.01, 0, 0.01])
    limit, expanded, exact = (
        np.array(economy.rules(way, wealth)) for way in ("limit", "first_order", "global")
    )
    assert expanded - limit == pytest.approx(exact - limit, rel=0.02)
    assert np.ptp(expanded[2]) == pytest.approx(np.ptp(exact[2]), rel=0.02)


def test_wealth_is_nearly_normal_when_the_period_is_short(short):
    economy = short[1]
    wealth = economy.equilibrium.quantiles([0.3, 0.5, 0.7])
    assert economy.expansion.density(0.002, wealth) == pytest.approx(
        economy.equilibrium.density(wealth), rel=0.05
    )
