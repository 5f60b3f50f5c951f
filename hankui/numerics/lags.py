"""Operations along time: discounted sums, leads, and sampling a sequence that grows smooth."""

from typing import NamedTuple

import numpy as np

from hankui.numerics.compile import kernel


def lead(series: np.ndarray, last: float) -> np.ndarray:
    """Next period's values along the last axis, ending with `last`."""
    shifted = np.empty_like(series)
    shifted[..., :-1], shifted[..., -1] = series[..., 1:], last
    return shifted


def present_value(flow: np.ndarray, discount: np.ndarray, last: float) -> np.ndarray:
    """v_t = flow_t + discount_t · v_{t+1} along the last axis, where v after the end is `last`."""
    shape = np.broadcast(flow, discount).shape
    values = rows_of(flow, shape)
    _accumulate_backward(values, rows_of(discount, shape), float(last))
    return values.reshape(shape)


def rows_of(series: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """A fresh [row, time] copy of `series` broadcast to `shape`, as a kernel takes it."""
    rows = np.empty(shape)
    rows[...] = series
    return rows.reshape(-1, shape[-1])


@kernel
def _accumulate_backward(values: np.ndarray, discount: np.ndarray, last: float) -> None:
    for row in range(values.shape[0]):
        later = last
        for t in range(values.shape[1] - 1, -1, -1):
            later = values[row, t] + discount[row, t] * later
            values[row, t] = later


class LagSample(NamedTuple):
    """Some lags, and the weights [lag, sample] that rebuild all lags from them."""

    lags: np.ndarray
    weights: np.ndarray


def sample_lags(horizon: int, exact: int, nodes: int = 10) -> LagSample:
    """The first `exact` lags, then Chebyshev nodes on spans that double in length.

    A sum of decaying exponentials, which is what iterating a Markov chain gives, is close to a
    polynomial on each such span.
    """
    exact = min(max(exact, 2), horizon)
    columns = dict(enumerate(np.eye(exact, horizon)))
    start = exact - 1
    while start < horizon - 1:
        stop = min(2 * start, horizon - 1)
        spread = (1 - np.cos(np.linspace(0, np.pi, nodes))) / 2
        knots = np.unique(np.round(start + (stop - start) * spread).astype(int))
        span = np.arange(start, stop + 1)
        for knot in knots:
            others = knots[knots != knot]
            lagrange = np.prod((span[:, None] - others) / (knot - others), axis=1)
            columns.setdefault(int(knot), np.zeros(horizon))[span] = lagrange
        start = stop
    return LagSample(np.array(list(columns)), np.stack(list(columns.values()), axis=1))
