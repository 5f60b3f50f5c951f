"""The first-order equilibrium under the policy rule, as one small linear system.

None of the parameters in `Dynamics` moves the steady state, so households are differentiated once.
Three reductions then make a solution cheap: paths are written in a time basis, the wages of all types
in a few patterns, and the effect of stickiness as a polynomial.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import lu_factor, lu_solve
from scipy.signal import lfilter

from hankui.errors import InputError
from hankui.models.hank.economy.states import EMPLOYED
from hankui.models.hank.linear.basis import jacobians_in_basis, time_basis
from hankui.models.hank.linear.conditions import MARKETS, SERIES, Conditions
from hankui.models.hank.linear.news import PRICES, FakeNews, fake_news
from hankui.models.hank.settings.bayesian import MOST_STICKINESS
from hankui.models.hank.settings.parameters import TIME_VARYING
from hankui.models.hank.steady.state import SteadyState
from hankui.progress import Progress, silent

RESPONSES = ("unemployment", "output", "consumption", "real_rate", "real_wage", "separation_rate")
_WAGE_PATTERNS = 10
_STICKINESS_NODES = 13
_MOST_TYPES = 150
# These change the states that households can be in, which the fake-news matrices take as given.
_NOT_LINEARISED = ("ui.duration", "assets.borrowing_limit")
_NAMED_ROWS = (*MARKETS, *SERIES)
_PRICE_COLUMNS = len(PRICES) + 1  # with the input price


class Dynamics(NamedTuple):
    """The parameters that leave the steady state alone."""

    rigidity: float
    adjustment_cost: float
    inflation_response: float
    output_response: float
    smoothing: float
    stickiness: float = 0.0


@dataclass(frozen=True, eq=False)
class LinearModel:
    """Responses to shocks from the steady state, under the policy rule with no lower bound.

    Attributes:
        shocks: The config keys of the parameters that can be shocked.
        basis: [month, function]
        derivatives: [node of stickiness, row, function, column]. The rows are `MARKETS`, `SERIES`, and a
            bargain for each pattern of wages. The columns are the functions of `PRICES`, of the input
            price and of each pattern; then month 0's equity; then the functions of each shock.
        nodes: The values of log(1 − stickiness) at which they were taken.
    """

    shocks: tuple[str, ...]
    basis: np.ndarray
    derivatives: np.ndarray
    nodes: np.ndarray
    bond_price: float

    @classmethod
    def around(
        cls, steady: SteadyState, horizon: int, shocks: Sequence[str], progress: Progress = silent
    ) -> "LinearModel":
        """Differentiate the model at `steady`, over `horizon` months, for shocks to the given parameters."""
        _check(steady, shocks)
        progress("Linear model", 0, 3)
        basis, news = time_basis(horizon), fake_news(steady, horizon, shocks)
        progress("Linear model", 1, 3)
        conditions = Conditions(steady, basis)
        parts = _Parts(news, conditions.by_inputs(shocks), conditions.by_outputs(), basis)
        progress("Linear model", 2, 3)

        def with_patterns(patterns: np.ndarray, weights: np.ndarray, nodes: np.ndarray) -> "LinearModel":
            derivatives = parts.total(patterns, weights, -np.expm1(nodes))
            return cls(tuple(shocks), basis, derivatives, nodes, float(steady.prices.bond_price[0]))

        employed = steady.households.totals.mass[0, ..., EMPLOYED].ravel()
        scale = np.sqrt(np.maximum(employed, 1e-3 * employed.max()))[:, None]
        every_type = with_patterns(np.eye(scale.size), np.ones_like(scale), np.log([1, 0.03]))
        patterns = np.linalg.svd(scale * every_type._typical_wages(), full_matrices=False).U
        spread = (1 - np.cos(np.linspace(0, np.pi, _STICKINESS_NODES))) / 2
        return with_patterns(
            patterns[:, :_WAGE_PATTERNS] / scale, scale**2, spread * np.log(1 - MOST_STICKINESS)
        )

    def at(self, dynamics: Dynamics) -> "Equilibrium":
        """The equilibrium under `dynamics`, whose rule must be determinate: that is not tested here."""
        rows = np.tensordot(self._interpolation(dynamics.stickiness), self.derivatives, 1)
        named, size = dict(zip(_NAMED_ROWS, rows, strict=False)), self.basis.shape[1]
        columns = rows.shape[-1]

        inflation = named["inflation"] / dynamics.adjustment_cost
        expected = named["expected_inflation"] / dynamics.adjustment_cost
        nominal_rate = named["real_rate"] + expected / self.bond_price
        rule = dynamics.inflation_response * inflation + dynamics.output_response * named["output"]
        smoothed = lfilter([1], [1, -dynamics.smoothing], self.basis.T) @ self.basis
        policy = nominal_rate - smoothed.T @ ((1 - dynamics.smoothing) * rule + named["rate_shock"])  # (12)

        wages = (dynamics.rigidity - 1) * rows[len(_NAMED_ROWS) :].reshape(-1, columns)
        own = np.arange(len(wages))
        wages[own, _PRICE_COLUMNS * size + own] += dynamics.rigidity  # (9)
        equity = self.basis[:1] @ named["equity"]
        equity[0, _PRICE_COLUMNS * size + len(wages)] -= 1

        system = np.concatenate([*(named[name] for name in MARKETS), policy, wages, equity])
        series = {name: named[name] for name in RESPONSES}
        return Equilibrium(self, system, {**series, "inflation": inflation, "nominal_rate": nominal_rate})

    def _interpolation(self, stickiness: float) -> np.ndarray:
        """Lagrange's weights on the nodes."""
        if not 0 <= stickiness <= MOST_STICKINESS:
            raise ValueError(f"Stickiness must lie between 0 and {MOST_STICKINESS}.")
        itself = np.eye(self.nodes.size, dtype=bool)
        gaps = np.where(itself, 1, self.nodes[:, None] - self.nodes)
        return np.where(itself, 1, (np.log1p(-stickiness) - self.nodes) / gaps).prod(axis=1)

    def _typical_wages(self) -> np.ndarray:
        """[pattern, case] wages after quick and slow shocks of each kind, each response scaled to one."""
        size, months = self.basis.shape[1], np.arange(len(self.basis))
        cases = []
        for stickiness in -np.expm1(self.nodes):
            equilibrium = self.at(Dynamics(0.9, 360, 1.5, 1 / 12, 0, stickiness))
            for persistence in (0.5, 0.97):
                solved = equilibrium.solve(dict.fromkeys(self.shocks, persistence**months))
                wages = solved[_PRICE_COLUMNS * size : -len(self.shocks) * size - 1]
                wages /= np.linalg.norm(wages, axis=0).clip(1e-300)
                cases.append(wages.reshape(len(wages) // size, -1))
        return np.hstack(cases)


class Equilibrium:
    """A `LinearModel` at given dynamics, factorised and ready for any shock."""

    def __init__(self, model: LinearModel, system: np.ndarray, series: dict[str, np.ndarray]) -> None:
        self._model, self._series, self._by_shocks = model, series, system[:, len(system) :]
        self._factors = lu_factor(system[:, : len(system)].T, check_finite=False)

    def responses(self, paths: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        """The response [shock, month] of each series to each of `paths`, taken one at a time.

        Args:
            paths: The change in a parameter in each month, by its key, announced in month 0.

        Returns:
            `RESPONSES`, `inflation` and `nominal_rate`. Rates are monthly shares, and the rest are in logs.
        """
        solved = self.solve(paths)
        return {name: (row @ solved).T @ self._model.basis.T for name, row in self._series.items()}

    def solve(self, paths: Mapping[str, np.ndarray]) -> np.ndarray:
        """[column, shock] the unknowns, and below them the shocks themselves."""
        shocks, basis = self._model.shocks, self._model.basis
        given = np.zeros((len(shocks), basis.shape[1], len(paths)))
        for column, (key, path) in enumerate(paths.items()):
            given[shocks.index(key), :, column] = path @ basis
        stacked = given.reshape(-1, len(paths))
        unknowns = lu_solve(self._factors, -self._by_shocks @ stacked, trans=1, check_finite=False)
        return np.concatenate([unknowns, stacked])


class _Parts(NamedTuple):
    """The derivatives that the chain rule joins, with each type's wage apart."""

    news: FakeNews
    by_inputs: np.ndarray
    by_outputs: np.ndarray
    basis: np.ndarray

    def total(self, patterns: np.ndarray, weights: np.ndarray, stickiness: np.ndarray) -> np.ndarray:
        """`LinearModel.derivatives`, for `patterns` [type, pattern] that are orthonormal under `weights`."""
        size, first = self.basis.shape[1], len(PRICES)

        def merged(values: np.ndarray, axis: int, start: int, mix: np.ndarray) -> np.ndarray:
            before, types, after = np.split(values, [start, start + len(patterns)], axis)
            mixed = np.moveaxis(np.tensordot(types, mix, (axis, 0)), -1, axis)
            return np.concatenate([before, mixed, after], axis)

        by_outputs, by_inputs = (
            merged(each, 0, len(_NAMED_ROWS), weights * patterns)
            for each in (self.by_outputs, self.by_inputs)
        )
        by_inputs, news = (
            merged(by_inputs, 2, first, patterns),
            merged(self.news.matrices, 1, first, patterns),
        )
        by_equity = np.tensordot(by_outputs, self.news.by_equity @ self.basis, 2)
        last = first + patterns.shape[1]
        found = []
        for value in stickiness:
            households = jacobians_in_basis(news, self.news.weights, self.basis, value)
            total = by_inputs[:, :, :-1] + np.tensordot(by_outputs, households, ([2, 3], [0, 2]))
            blocks = (
                total[:, :, :first],
                by_inputs[:, :, -1],
                total[:, :, first:last],
                by_equity,
                total[:, :, last:],
            )
            found.append(np.concatenate([each.reshape(len(total), size, -1) for each in blocks], axis=-1))
        return np.array(found)


def _check(steady: SteadyState, shocks: Sequence[str]) -> None:
    for key in shocks:
        if key not in TIME_VARYING or key in _NOT_LINEARISED:
            raise InputError(f"The matrices cannot take a shock to {key}. Use `hankui irf --linear` for it.")
    if (types := steady.prices.wage.size) > _MOST_TYPES:
        raise InputError(
            f"The linear model follows each worker type's wage, and takes up to {_MOST_TYPES} types; there"
            f" are {types}. Lower preferences.types, income.states or income.transitory_states."
        )
