"""One power of eight numbers at once, from a table: half the work of a logarithm and an exponential.

The leading bits of x name a narrow interval with centre c. Then x^e = c^e (1 + u)^e for u = x/c − 1,
and eight terms of the binomial series are exact to rounding.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hankui.numerics.compile import ordered_step
from hankui.numerics.lanes import Lanes, anywhere, reinterpreted, where
from hankui.numerics.lookup import Intervals, ends
from hankui.numerics.vectormath import exp_of, log_of

_LOWEST, _HIGHEST = 2.0**-20, 2.0**12
_LARGEST_EXPONENT = 4  # beyond it, the series would need more terms
_DROPPED_BITS = 46  # which leaves 64 intervals to each doubling
_FIRST, _STOP = (int(np.float64(x).view(np.int64)) >> _DROPPED_BITS for x in (_LOWEST, _HIGHEST))


class PowerTable(NamedTuple):
    exponent: float  # NaN if the table is not to be used
    centres: np.ndarray  # 1/c and c^e of each interval in turn
    series: np.ndarray


@lru_cache(maxsize=8)
def power_table(exponent: float) -> PowerTable:
    if not abs(exponent) <= _LARGEST_EXPONENT:
        return PowerTable(np.nan, np.empty(0), np.empty(0))
    centres = ((2 * np.arange(_FIRST, _STOP, dtype=np.int64) + 1) << (_DROPPED_BITS - 1)).view(float)
    pairs = np.column_stack([1 / centres, centres**exponent]).ravel()
    binomials = np.cumprod([1, *((exponent - term) / (term + 1) for term in range(7))])
    return PowerTable(exponent, pairs, binomials)


@ordered_step
def power_of(x: Lanes, exponent: float, table: PowerTable) -> Lanes:
    """x^exponent, and one where x is not positive. It is fastest for the exponent of `table`."""
    x = where(x > 0.0, x, 1.0)
    if exponent != table.exponent or anywhere((x < _LOWEST) | (x >= _HIGHEST)):
        return exp_of(exponent * log_of(x))
    interval = (reinterpreted(x) >> _DROPPED_BITS) - _FIRST
    reciprocal, at_centre = ends(table.centres, Intervals(interval << 1, -1))
    u, c = x * reciprocal - 1.0, table.series
    u2 = u * u
    tail = (c[1] + c[2] * u) + u2 * (c[3] + c[4] * u) + (u2 * u2) * (c[5] + c[6] * u + c[7] * u2)
    return at_centre + (at_centre * u) * tail
