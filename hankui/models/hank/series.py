"""The series that are reported, and the checks on a solved path."""

from collections.abc import Callable, Mapping

import numpy as np

from hankui.models.hank import firms, government
from hankui.models.hank.aggregates import worker_surplus
from hankui.models.hank.equilibrium import Path, worst_residual
from hankui.models.hank.household import consumption
from hankui.models.hank.states import LONG_TERM

Series = dict[str, np.ndarray]


def levels(path: Path) -> Series:
    """Each reported variable in its own units; rates are monthly."""
    economy, totals, markets, log_tightness = (
        path.economy,
        path.aggregates,
        path.markets,
        path.offer.log_tightness,
    )
    unemployment = 1 - totals.employment
    searchers = unemployment + totals.hires
    vacancies = totals.hires / firms.filling_rate(economy, log_tightness)
    by_state = path.totals.mass.sum(axis=(1, 2, 3))
    return {
        "unemployment": unemployment,
        "output": markets.output,
        "consumption": consumption(path.inputs, path.totals, path.distribution).sum(axis=1),
        "real_rate": 1 / path.offer.bond_price - 1,
        "nominal_rate": markets.policy_rate,
        "inflation": markets.inflation,
        "real_wage": totals.wage_bill / totals.employment,
        "tightness": np.exp(log_tightness),
        "vacancies": vacancies,
        "search": vacancies / np.exp(log_tightness) / searchers,
        "vacancies_per_unemployed": vacancies / searchers,
        "job_finding": totals.hires / searchers,
        "long_term_share": by_state[:, economy.states.duration >= LONG_TERM].sum(axis=1) / unemployment,
        "tax": path.offer.tax,
        "equity": markets.equity,
    }


_POINTS = {
    "unemployment": 100,
    "real_rate": 1200,
    "nominal_rate": 1200,
    "inflation": 1200,
    "job_finding": 100,
    "long_term_share": 100,
}


def deviations(shocked: Mapping[str, np.ndarray], base: Mapping[str, np.ndarray]) -> Series:
    """Distances from `base`, in the unit that ends each name."""
    shocked, base = _with_nominal(shocked), _with_nominal(base)
    series = {}
    for name, values in shocked.items():
        if name in _POINTS:
            series[f"{name}_pp"] = _POINTS[name] * (values - base[name])
        elif name == "tax":  # it may be zero or negative, so it is measured against the wage
            series["tax_pct_of_wage"] = 100 * (values - base[name]) / base["real_wage"]
        else:
            series[f"{name}_pct"] = 100 * (values / base[name] - 1)
    return series


def _with_nominal(series: Mapping[str, np.ndarray]) -> Series:
    price_level = np.cumprod(1 + series["inflation"])
    return {**series, "price_level": price_level, "nominal_wage": series["real_wage"] * price_level}


def mechanical_cost(shocked: Path, base: Path) -> np.ndarray:
    """[t] what the new rules would cost at the wages and distribution of `base`, plus new purchases."""
    outlays = (
        government.outlays(path.economy, base.offer.wage, base.totals.mass) for path in (shocked, base)
    )
    return next(outlays) - next(outlays) + shocked.markets.spending - base.markets.spending


def policy_window(cost: np.ndarray) -> slice | None:
    """From month 0 to the last month with a cost; None for a shock that costs nothing."""
    costly = np.flatnonzero(np.abs(cost) > 1e-9 * np.abs(cost).max())
    if not costly.size or not abs(cost.sum()) > 1e-9 * np.abs(cost).sum():
        return None
    return slice(0, int(costly[-1]) + 1)


def output_multiplier(output_change: np.ndarray, cost: np.ndarray) -> float | None:
    window = policy_window(cost)
    return None if window is None else float(output_change[window].sum() / cost[window].sum())


def diagnostics(path: Path) -> dict[str, float]:
    """The largest residual, the goods market (which is never imposed), and the smallest surpluses."""
    return _checks(
        path,
        abs(worst_residual(path)[2]),
        _excess_demand(path),
        path.firm_surplus,
        worker_surplus(path.totals),
    )


def linear_diagnostics(up: Path, down: Path, scale: float) -> dict[str, float]:
    """The same to first order, from the paths after a tiny shock and after its opposite."""

    def change(measure: Callable[[Path], np.ndarray]) -> np.ndarray:
        return scale * (measure(up) - measure(down))

    def level(measure: Callable[[Path], np.ndarray]) -> np.ndarray:
        return (measure(up) + measure(down)) / 2 + change(measure)

    residual = np.abs(change(lambda path: np.concatenate(list(path.markets.residuals.values())))).max()
    surpluses = level(lambda path: path.firm_surplus), level(lambda path: worker_surplus(path.totals))
    return _checks(up, float(residual), change(_excess_demand), *surpluses)


def _excess_demand(path: Path) -> np.ndarray:
    spent = consumption(path.inputs, path.totals, path.distribution).sum(axis=1) + path.markets.spending
    return spent - path.markets.output


def _checks(
    path: Path, residual: float, excess_demand: np.ndarray, firm: np.ndarray, worker: np.ndarray
) -> dict[str, float]:
    found = {
        "max_residual": residual,
        "goods_market_residual": float(np.abs(excess_demand).max()),
        "min_firm_surplus": float(firm.min()),
        "min_worker_surplus": float(worker.min()),
    }
    if path.problem.regime == "partial":  # prices are held, so goods are not meant to clear
        del found["goods_market_residual"]
    return found
