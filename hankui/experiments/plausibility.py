"""Warnings that the companion models share, for results that solve but describe no real economy."""

import numpy as np

# U.S. unemployment has ranged from about 1%, in 1944, to about 25%, in 1933.
_LOWEST_UNEMPLOYMENT, _HIGHEST_UNEMPLOYMENT = 0.01, 0.25


def implausible_unemployment(rate: float, remedy: str) -> list[str]:
    """A warning if the steady-state `rate`, a fraction, is one that no economy sustains."""
    if _LOWEST_UNEMPLOYMENT <= rate <= _HIGHEST_UNEMPLOYMENT:
        return []
    return [
        f"This economy is implausible: its steady-state unemployment rate is {100 * rate:.3g}%, outside "
        f"{_LOWEST_UNEMPLOYMENT:.0%} to {_HIGHEST_UNEMPLOYMENT:.0%}. The numbers solve the model, but say "
        f"little about a real economy. {remedy}"
    ]


def impossible_rate(name: str, steady_rate: float, response_pp: np.ndarray) -> list[str]:
    """A warning if a first-order response takes a rate, given as a fraction, outside 0 to 100%."""
    level = 100 * steady_rate + response_pp
    quarter = int(np.abs(level - 50).argmax())
    if 0 <= level[quarter] <= 100:
        return []
    room = 100 * (steady_rate if level[quarter] < 0 else 1 - steady_rate)
    return [
        f"The shock is too large for a first-order solution: it takes {name} to {level[quarter]:.3g}% in "
        f"quarter {quarter}. Reduce shock.size to under {room / abs(response_pp[quarter]):.0%} of what it is."
    ]
