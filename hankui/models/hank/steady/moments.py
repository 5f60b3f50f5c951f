"""Steady-state moments, as exact expectations over the mid-month distribution: see docs/moments.md."""

import numpy as np

from hankui.models.hank.economy import firms, government
from hankui.models.hank.economy.revaluation import equity_shares
from hankui.models.hank.economy.states import EMPLOYED, LONG_TERM
from hankui.models.hank.household.cross_section import CrossSection
from hankui.models.hank.steady.spells import spell_moments
from hankui.models.hank.steady.state import SteadyState
from hankui.numerics.grids import interpolate, quantile_shares

# A $500 rebate, and $75,000 a year, against the mean monthly income of $6,761 in the 2004 SCF.
_REBATE = 500 / 6761
_LOW_INCOME = 0.92

Moments = dict[str, float | list[float] | None]


def moments(steady: SteadyState) -> Moments:
    """A moment of a group with nobody in it is None."""
    economy, output, grid = steady.economy, steady.output, steady.grid
    section = CrossSection(steady.inputs, steady.households.policies)
    mass = section.after_search(steady.households.distribution)
    duration = economy.states.duration[:, None, None]
    employed, unemployed = duration < 0, duration >= 0
    on_ui = economy.coverage[0, :, None, None] > 0

    def mean(values: np.ndarray, group: np.ndarray | bool = True) -> float:
        weights = mass * group
        return float((weights * values).sum() / weights.sum()) if weights.sum() > 0 else np.nan

    def slope(outcome: np.ndarray, regressor: np.ndarray) -> float:
        centred = regressor - mean(regressor, employed)
        variance = mean(centred**2, employed)
        return mean(centred * outcome, employed) / variance if variance > 1e-20 else np.nan

    def propensity(spending: np.ndarray, windfall: float) -> np.ndarray:
        return (interpolate(grid, spending, grid + windfall) - spending) / windfall

    spending, jobless = [section.consumption], np.broadcast_to(unemployed * 1.0, mass.shape)
    for _ in range(12):
        spending.append(section.consumption + section.ahead(section.before_search(spending[-1])))
        jobless = section.ahead(section.before_search(jobless))
    mpc, annual_mpc = propensity(spending[2], _REBATE * output), propensity(spending[11], output)

    wage = steady.prices.wage[0, :, :, None, :, None]
    insured_pay = government.insured_pay(economy, steady.prices.wage)[0, ..., None, None]
    equity = steady.equity * equity_shares(grid, mass, economy.structure.assets.equity_cutoff)
    pre_tax = section.income + employed * steady.prices.tax + (1 - steady.prices.bond_price) * equity
    filling = float(firms.filling_rate(economy, steady.prices.log_tightness)[0])
    hires, unemployment = float(steady.aggregates.hires[0]), float(1 - steady.aggregates.employment[0])
    quintiles = quantile_shares(mass.sum(axis=(0, 1, 2, 3)), 5)

    found: dict[str, float | list[float]] = {
        "real_rate": 12 * steady.rate,
        "unemployment_rate": unemployment,
        "wealth_to_income": mean(grid) / output,
        "wealth_gap": (mean(grid, unemployed) - mean(grid, employed)) / output,
        "share_negative_wealth": mean(grid < 0),
        "share_receiving_ui": mean(on_ui, unemployed),
        "share_long_term": mean(duration >= LONG_TERM, unemployed),
        "mpc": mean(mpc),
        "mpc_employed": mean(mpc, employed),
        "mpc_unemployed": mean(mpc, unemployed),
        "mpc_short_term": mean(mpc, unemployed & (duration < 3)),
        "mpc_medium_term": mean(mpc, (duration >= 3) & (duration < LONG_TERM)),
        "mpc_long_term": mean(mpc, duration >= LONG_TERM),
        "mpc_low_income": mean(mpc, pre_tax <= _LOW_INCOME * output),
        "annual_mpc_gap": mean(annual_mpc, unemployed) - mean(annual_mpc, employed),
        "job_loss_on_log_wage": slope(jobless, np.log(wage)),
        "job_loss_on_wealth": slope(jobless, grid / output),
        "cap_to_wage": float(economy["ui.cap"][0]) / mean(insured_pay, on_ui),
        "vacancies_per_unemployed": hires / filling / (unemployment + hires),
        "hiring_cost": float(
            economy["labor.vacancy_cost"][0] / filling / (1 - economy["income.other_earner_share"][0])
        ),
        **spell_moments(
            steady, section, mass, mass[:, :, EMPLOYED] * economy.separation[0, :, :, None, None]
        ),
        "mpc_by_wealth_quintile": [mean(mpc, share) for share in quintiles],
        "consumption_share_by_wealth_quintile": [
            mean(section.consumption * share) / mean(section.consumption) for share in quintiles
        ],
    }
    return {name: value if np.isfinite(value).all() else None for name, value in found.items()}
