"""The policy rate under each regime: equation (12) of docs/model.md."""

import numpy as np

from hankui.models.hank.economy.parameters import Economy
from hankui.numerics.compile import kernel
from hankui.numerics.lags import rows_of


def taylor_rate(
    economy: Economy, neutral_rate: np.ndarray, inflation: np.ndarray, output_gap: np.ndarray
) -> np.ndarray:
    response = (
        economy["monetary.inflation_response"] * inflation + economy["monetary.output_response"] * output_gap
    )
    return neutral_rate + response


def rate_in_force(economy: Economy, rule: np.ndarray, peg: np.ndarray, previous: float) -> np.ndarray:
    """`peg` for as many months as it has, then the smoothed `rule`, shocked and held above the bound."""
    rate = rows_of(rule, rule.shape)
    rate.reshape(rule.shape)[..., : peg.shape[-1]] = peg
    smoothing, shock, bound = (
        economy[f"monetary.{key}"] for key in ("smoothing", "rate_shock", "lower_bound")
    )
    _smooth_and_bound(rate, peg.shape[-1], previous, smoothing, shock, bound)
    return rate.reshape(rule.shape)


@kernel
def _smooth_and_bound(
    rate: np.ndarray,
    pegged: int,
    previous: float,
    smoothing: np.ndarray,
    shock: np.ndarray,
    bound: np.ndarray,
) -> None:
    for row in range(rate.shape[0]):
        last = previous
        for t in range(rate.shape[1]):
            if t < pegged:
                last = rate[row, t] + shock[t]
            else:
                last = smoothing[t] * last + (1.0 - smoothing[t]) * rate[row, t] + shock[t]
                last = bound[t] if last < bound[t] else last
            rate[row, t] = last
