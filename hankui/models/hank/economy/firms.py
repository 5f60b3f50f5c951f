"""Matching, production, wages and price setting: equations (5) to (10) of docs/model.md.

Series have time last, so that many variations of a path go through at once. Arrays by worker
type are [t, b, p, k].
"""

import numpy as np

from hankui.models.hank.economy.parameters import Economy
from hankui.numerics.compile import kernel
from hankui.numerics.lags import present_value


def contact_rate(economy: Economy, log_tightness: np.ndarray) -> np.ndarray:
    """Matches per unit of effective search, m̄^(1−η) θ^η."""
    elasticity = economy["labor.match_elasticity"]
    return np.exp((1 - elasticity) * np.log(economy["labor.match_efficiency"]) + elasticity * log_tightness)


def filling_rate(economy: Economy, log_tightness: np.ndarray) -> np.ndarray:
    return contact_rate(economy, log_tightness) * np.exp(-log_tightness)


def cost_of_hire(economy: Economy, log_tightness: np.ndarray) -> np.ndarray:
    """ā k / q, in units of the intermediate good."""
    return (
        economy["income.productivity"] * economy["labor.vacancy_cost"] / filling_rate(economy, log_tightness)
    )


def surplus_ratio(economy: Economy) -> np.ndarray:
    """The firm's surplus over the worker's under Nash bargaining, (1 − φ)/φ."""
    return 1 / economy["wages.bargaining_power"] - 1


def wage_path(
    economy: Economy,
    input_price: np.ndarray,
    bond_price: np.ndarray,
    worker_surplus: np.ndarray,
    rigid_wage: np.ndarray,
    last_firm_surplus: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Wages and firm surplus by type, from the last month back: (7) and (9)."""
    wage, firm_surplus = np.empty((2, *worker_surplus.shape))
    _bargain(
        input_price[:, None, None, None] * economy.productivity,
        bond_price[:, None, None] * (1 - economy.separation),
        economy.mobility,
        economy.draw_probability,
        surplus_ratio(economy)[:, None, None, None] * worker_surplus,
        economy["wages.rigidity"],
        rigid_wage,
        last_firm_surplus,
        wage,
        firm_surplus,
    )
    return wage, firm_surplus


@kernel
def _bargain(
    revenue: np.ndarray,
    survival: np.ndarray,
    mobility: np.ndarray,
    draw_probability: np.ndarray,
    nash_surplus: np.ndarray,
    rigidity: np.ndarray,
    rigid_wage: np.ndarray,
    later: np.ndarray,
    wage: np.ndarray,
    firm_surplus: np.ndarray,
) -> None:
    months, types, levels, draws = wage.shape
    for t in range(months - 1, -1, -1):
        for b in range(types):
            for p in range(levels):
                expected = 0.0
                for moved in range(levels):
                    for k in range(draws):
                        expected += mobility[t, p, moved] * draw_probability[k] * later[b, moved, k]
                for k in range(draws):
                    before_wage = revenue[t, b, p, k] + survival[t, b, p] * expected
                    bargained = before_wage - nash_surplus[t, b, p, k]
                    wage[t, b, p, k] = rigidity[t] * rigid_wage[t, b, p, k] + (1.0 - rigidity[t]) * bargained
                    firm_surplus[t, b, p, k] = before_wage - wage[t, b, p, k]
        later = firm_surplus[t]


def steady_wages(
    economy: Economy, bond_price: np.ndarray, worker_surplus: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Wages and firm surplus when every month is alike, so that the bargain is met in full."""
    firm_surplus = surplus_ratio(economy)[0] * worker_surplus
    flexible = economy.changed({"wages.rigidity": np.zeros(1)})
    unused = np.zeros_like(worker_surplus)
    return wage_path(
        flexible, economy.flexible_input_price, bond_price, worker_surplus, unused, firm_surplus[0]
    )


def inflation(
    economy: Economy, input_price: np.ndarray, bond_price: np.ndarray, output: np.ndarray
) -> np.ndarray:
    """The Phillips curve (10), solved forward for π(1 + π) Y from zero inflation at the end."""
    slope = (economy["prices.elasticity"] - 1) / economy["prices.adjustment_cost"]
    pressure = slope * (input_price / economy.flexible_input_price - 1)
    adjustment = present_value(pressure * output, bond_price, 0) / output
    return 2 * adjustment / (1 + np.sqrt(1 + 4 * adjustment))
