"""How the model compares with the sample: the draft's Tables 2 and 3, and what the shocks do."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hankui.dsge import Solution
from hankui.dsge.kalman import smooth
from hankui.dsge.moments import autocorrelations, standard_deviations, variance_decomposition
from hankui.models.precautionary.dynamics import solve
from hankui.models.precautionary.settings import OBSERVABLES, SHOCKS
from hankui.results import Array, Table

LAGS = 5
_FORECAST_HORIZON = 8


class Fit(NamedTuple):
    summary: dict[str, Any]
    tables: list[Table]
    arrays: dict[str, Array]


def model_correlations(solution: Solution) -> dict[str, list[float]]:
    """Serial correlations of the observables and of employment, at lags 1 to 5."""
    correlations = autocorrelations(solution, LAGS)
    return {name: correlations[:, solution.index[name]].tolist() for name in (*OBSERVABLES, "employment")}


def sample_correlations(table: pd.DataFrame) -> dict[str, list[float]]:
    return {name: [float(table[name].autocorr(lag)) for lag in range(1, LAGS + 1)] for name in OBSERVABLES}


def measure_fit(parameters: Mapping[str, float], table: pd.DataFrame, where: str) -> Fit:
    """The fit at `parameters`, which `where` describes for the notes."""
    steady, solution = solve(parameters)
    rows = {name: solution.index[name] for name in OBSERVABLES}
    spread, shares = standard_deviations(solution), variance_decomposition(solution, _FORECAST_HORIZON)
    correlations = {"model": model_correlations(solution), "data": sample_correlations(table)}
    deviations = {
        "model": {name: float(spread[row]) for name, row in rows.items()},
        "data": table.std().to_dict(),
    }
    means = [steady.variables[name] for name in OBSERVABLES]
    shocks = smooth(solution, tuple(OBSERVABLES), table.to_numpy(), means).shocks
    pair, correlation = _most_correlated(shocks)
    summary = {
        "serial_correlation": correlations,
        "standard_deviation": deviations,
        "variance_shares": {
            name: dict(zip(SHOCKS, shares[row].tolist(), strict=True)) for name, row in rows.items()
        },
        "most_correlated_shocks": {"shocks": pair, "correlation": correlation},
    }
    moments = Table(
        "Volatility and serial correlation",
        ("Observable", "Source", "SD", *(f"Lag {lag}" for lag in range(1, LAGS + 1))),
        [
            (label, source, deviations[source][name], *np.round(correlations[source][name], 4))
            for name, label in OBSERVABLES.items()
            for source in correlations
        ],
        note=f"The model is at {where}. It takes its shocks to be independent; in the sample, the smoothed "
        f"{pair[0]} and {pair[1]} shocks have a correlation of {correlation:.2f}.",
    )
    variance = Table(
        f"Variance of the {_FORECAST_HORIZON}-quarter forecast error, % by shock",
        ("Shock", "Output", "Investment", "Prices", "Rate", "Wages", "Separation", "Finding"),
        [
            (shock, *(100 * shares[list(rows.values()), column]).round(1))
            for column, shock in enumerate(SHOCKS)
        ],
        note="The columns are the observables, the first three and wages as growth rates.",
    )
    arrays = {
        f"smoothed_shocks/{name}": Array(path, ("quarter",), "standard deviations")
        for name, path in zip(SHOCKS, shocks.T, strict=True)
    }
    return Fit(summary, [moments, variance], arrays)


def _most_correlated(shocks: np.ndarray) -> tuple[list[str], float]:
    # A shock that is switched off is constant, and has no correlation.
    correlations = np.triu(pd.DataFrame(shocks).corr().fillna(0).to_numpy(), 1)
    first, second = np.unravel_index(np.abs(correlations).argmax(), correlations.shape)
    return [SHOCKS[first], SHOCKS[second]], float(correlations[first, second])
