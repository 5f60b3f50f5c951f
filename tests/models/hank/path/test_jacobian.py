import numpy as np
import pytest

from hankui.models.hank.economy.aggregates import aggregate
from hankui.models.hank.economy.parameters import Economy
from hankui.models.hank.economy.problem import Prices
from hankui.models.hank.economy.revaluation import revalued_wealth
from hankui.models.hank.household.inputs import household_inputs
from hankui.models.hank.household.passes import Households
from hankui.models.hank.path.jacobian import INPUTS, OUTPUTS
from hankui.models.hank.path.resting import anchor_of
from hankui.numerics.grids import move_mass
from tests.hank_support import ODD, jacobians_for, settings_of, solved_for

HORIZON = 150


def aggregates_after(steady, name, month, step):
    economy = Economy.constant(steady.economy.structure, HORIZON)
    prices, mass = Prices(*anchor_of(steady, HORIZON)[:4]), steady.households.distribution
    if name == "equity":
        mass = move_mass(steady.grid, mass, revalued_wealth(steady.grid, mass, 0.35, step))
    elif name == "log_wage":
        prices.wage[month] *= np.exp(step)
    else:
        getattr(prices, name)[month] += step
    totals = (
        Households()
        .run(household_inputs(economy, prices, steady.grid), steady.households.values, mass)
        .totals
    )
    return np.array(aggregate(economy, totals, prices.wage, steady.firm_surplus))


@pytest.mark.parametrize("changes", [{}, ODD])
@pytest.mark.parametrize("name", [*INPUTS, "equity"])
def test_fake_news_matches_brute_force(changes, name):
    steady = solved_for(settings_of(changes)).state
    jacobians, step = jacobians_for(steady, HORIZON), 1e-7 if name == "bond_price" else 1e-5
    for month in (0,) if name == "equity" else (0, 1, 2, 19, 77, HORIZON - 1):
        brute = (
            aggregates_after(steady, name, month, step) - aggregates_after(steady, name, month, -step)
        ) / (2 * step)
        fast = (
            jacobians.by_equity if name == "equity" else jacobians.by_month[:, INPUTS.index(name), :, month]
        )
        for output, ours, expected in zip(OUTPUTS, fast, brute, strict=True):
            tolerance = 3e-4 * np.abs(expected).max() + 1e-12 / step
            np.testing.assert_allclose(
                ours, expected, rtol=0, atol=tolerance, err_msg=f"{output}, column {month}"
            )
