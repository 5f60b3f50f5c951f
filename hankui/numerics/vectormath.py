"""Logarithms and exponentials of eight numbers at once.

numba calls the C library for one number at a time. These use only arithmetic and bit operations,
so they run in lanes on any processor, and they are accurate to about one unit in the last place.
"""

import numpy as np

from hankui.numerics.compile import kernel, ordered_step
from hankui.numerics.lanes import Lanes, blocks, reinterpreted, where

# log 2 in two parts; the first has trailing zeros, so its product with an exponent is exact.
_LOG2_HIGH = 0.6931471803691238
_LOG2_LOW = 1.9082149292705877e-10
# Adding this rounds a number to an integer and leaves that integer in the lowest bits.
_ROUNDER = 1.5 * 2.0**52
_ROUNDER_BITS = np.float64(_ROUNDER).view(np.int64)
_ONE_BITS = np.float64(1).view(np.int64)
_ROOT_HALF_BITS = np.float64(np.sqrt(0.5)).view(np.int64)
_FRACTION_WIDTH = 52
_FRACTION_MASK = 2**52 - 1


@ordered_step
def log_of(x: Lanes) -> Lanes:
    """log(x), for positive normal x; other inputs give a finite, meaningless number.

    With x = 2^k f and f in [√½, √2), log f = 2 (s + s³/3 + s⁵/5 + …) for s = (f − 1)/(f + 1).
    """
    shifted = reinterpreted(x) + (_ONE_BITS - _ROOT_HALF_BITS)
    k = reinterpreted((shifted >> _FRACTION_WIDTH) + _ROUNDER_BITS) - (_ROUNDER + 1023.0)
    f = reinterpreted((shifted & _FRACTION_MASK) + _ROOT_HALF_BITS)
    s = (f - 1.0) / (f + 1.0)
    s2 = s * s
    s4 = s2 * s2
    # Two interleaved Horner chains halve the latency.
    even = 2 / 3 + s4 * (2 / 7 + s4 * (2 / 11 + s4 * (2 / 15 + s4 * (2 / 19))))
    odd = 2 / 5 + s4 * (2 / 9 + s4 * (2 / 13 + s4 * (2 / 17)))
    return k * _LOG2_HIGH + (s * (2.0 + s2 * (even + s2 * odd)) + k * _LOG2_LOW)


@ordered_step
def exp_of(y: Lanes) -> Lanes:
    """exp(y), with y held within ±708.

    With y = k log 2 + r, the result is 2^k times the Taylor series of exp(r).
    """
    y = where(y < -708.0, -708.0, y)
    y = where(y > 708.0, 708.0, y)
    rounded = y * 1.4426950408889634 + _ROUNDER
    k = rounded - _ROUNDER
    r = (y - k * _LOG2_HIGH) - k * _LOG2_LOW
    r2 = r * r
    even = 1 / 40320 + r2 * (1 / 3628800 + r2 * (1 / 479001600))
    odd = 1 / 362880 + r2 * (1 / 39916800 + r2 * (1 / 6227020800))
    even = 1 / 2 + r2 * (1 / 24 + r2 * (1 / 720 + r2 * even))
    odd = 1 / 6 + r2 * (1 / 120 + r2 * (1 / 5040 + r2 * odd))
    power_of_two = reinterpreted((reinterpreted(rounded) << _FRACTION_WIDTH) + _ONE_BITS)
    return (1.0 + (r + r2 * (even + r * odd))) * power_of_two


@kernel
def log_into(out: np.ndarray, x: np.ndarray) -> None:
    for i in blocks(x.size):
        out[i] = log_of(x[i])


@kernel
def exp_into(out: np.ndarray, x: np.ndarray, scale: float) -> None:
    for i in blocks(x.size):
        y = scale * x[i]
        out[i] = exp_of(y)


def log(x: np.ndarray) -> np.ndarray:
    out = np.empty(x.shape)
    log_into(out.ravel(), x.ravel())
    return out


def power(x: np.ndarray, exponent: float) -> np.ndarray:
    """x^exponent for positive x. Zero to a power above one gives 3e-308."""
    out = np.empty(x.shape)
    exp_into(out.ravel(), log(x).ravel(), float(exponent))
    return out
