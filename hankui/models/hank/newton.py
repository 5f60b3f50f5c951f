"""An approximate Newton step for the path, from the steady state's household Jacobians.

Households are taken to respond as they do in the steady state, and wages and worker surplus to
move in proportion across types. The markets, the lower bound included, are differentiated where
the path stands. None of this touches the solution, which only the full pass defines.
"""

import numpy as np
from scipy.linalg import lu_factor, lu_solve, toeplitz

from hankui.models.hank.aggregates import Aggregates, mean_of_hires, worker_surplus
from hankui.models.hank.equilibrium import Path, markets, offer_at
from hankui.models.hank.jacobian import INPUTS, OUTPUTS, Jacobians
from hankui.models.hank.kernels.arrays import EMPLOYED
from hankui.models.hank.problem import Problem, Unknowns, resting_unknowns
from hankui.models.hank.steady import SteadyState

_STEP = 1e-8
_SURPLUS = OUTPUTS.index("worker_surplus")


class Responses:
    """How the aggregates respond to each unknown near the steady state: [output, unknown's month, month]."""

    def __init__(self, steady: SteadyState, jacobians: Jacobians, resting: Problem, rigidity: float) -> None:
        months = jacobians.by_month.shape[-1]
        self.steady = steady
        self._household = {
            name: jacobians.by_month[:, column].swapaxes(1, 2) for column, name in enumerate(INPUTS)
        }
        self._resting = resting.facing(
            resting.economy_at(0).changed({"wages.rigidity": np.full(months, rigidity)})
        )
        self.surplus_shape = steady.worker_surplus / steady.aggregates.worker_surplus[0]
        self.blocks = {
            "bond_price": self._household["bond_price"] + self._through_wages("bond_price"),
            "log_tightness": self._household["log_tightness"],
            "tax": self._household["tax"],
            "input_price": self._through_wages("input_price"),
            "equity": jacobians.by_equity[:, None, :],
            "size": np.zeros((len(OUTPUTS), 1, months)),
        }
        if rigidity < 1:
            self.blocks["worker_surplus"] = self._through_wages("worker_surplus")

    def _through_wages(self, name: str) -> np.ndarray:
        """The effect by way of the wage bargain. It looks only forward, so one step in the last month gives it all."""
        problem, totals = self._resting, self.steady.households.totals
        economy, unknowns = problem.economy_at(0), resting_unknowns(problem)
        moved = getattr(unknowns, name).copy()
        moved[-1] += _STEP * (self.surplus_shape[0] if name == "worker_surplus" else 1)
        (offer, firm_surplus), (new_offer, new_firm_surplus) = (
            offer_at(problem, economy, each) for each in (unknowns, unknowns._replace(**{name: moved}))
        )
        bill = ((new_offer.wage - offer.wage) * totals.mass[..., EMPLOYED]).sum(axis=(1, 2, 3))
        log_wage, surplus = (
            toeplitz(change[::-1] / _STEP, np.zeros(change.size))
            for change in (
                bill / self.steady.aggregates.wage_bill,
                mean_of_hires(totals, new_firm_surplus - firm_surplus),
            )
        )
        by_wage = self._household["log_wage"]
        response = log_wage @ by_wage if log_wage.any() else np.zeros(by_wage.shape)
        response[OUTPUTS.index("firm_surplus")] += surplus
        return response


class NewtonStep:
    """The factorised derivative of the conditions around `path`."""

    def __init__(self, responses: Responses, path: Path, size_effect: np.ndarray | None = None) -> None:
        """`size_effect` [residual] is the direct effect of the shock's size, when that is unknown."""
        self._responses = responses
        self._sizes = [block.shape[1] for block in responses.blocks.values()]
        derivative = np.empty((sum(self._sizes), sum(self._sizes)))
        base = np.concatenate(list(path.markets.residuals.values()))
        for (name, block), rows in zip(
            responses.blocks.items(), np.split(derivative, np.cumsum(self._sizes)[:-1]), strict=True
        ):
            # Small batches stay in the processor's cache.
            for first in range(0, len(rows), 48):
                batch = slice(first, first + 48)
                rows[batch, : base.size] = (
                    self._residuals_after(path, name, block[:, batch], first) - base
                ) / _STEP
            if "worker_surplus" in responses.blocks:
                rows[:, base.size :] = (np.eye(len(rows)) if name == "worker_surplus" else 0) - block[
                    _SURPLUS
                ]
            if name == "size" and size_effect is not None:
                rows[0] = size_effect
        self._factors = lu_factor(derivative.T, overwrite_a=True, check_finite=False)

    @staticmethod
    def _residuals_after(path: Path, name: str, response: np.ndarray, first: int) -> np.ndarray:
        count, unknowns = response.shape[1], path.unknowns
        if name != "worker_surplus":
            values = getattr(unknowns, name)
            unknowns = unknowns._replace(**{name: values + _STEP * np.eye(count, values.size, first)})
        totals = Aggregates(
            *(level + _STEP * change for level, change in zip(path.aggregates, response, strict=True))
        )
        residuals = markets(path.problem, path.economy, unknowns, totals).residuals.values()
        return np.concatenate([np.broadcast_to(each, (count, each.shape[-1])) for each in residuals], axis=1)

    def __call__(self, gaps: "Gaps") -> Unknowns:
        change = -lu_solve(self._factors, gaps.stacked(self._responses), check_finite=False)
        blocks = np.split(change, np.cumsum(self._sizes)[:-1])
        surplus = -gaps.surplus
        if "worker_surplus" in self._responses.blocks:
            common = blocks.pop() + mean_of_hires(self._responses.steady.households.totals, gaps.surplus)
            surplus += common[:, None, None, None] * self._responses.surplus_shape
        else:
            surplus *= 0  # with rigid wages nothing depends on it
        return Unknowns(*blocks, surplus)  # type: ignore[call-arg]


class Gaps:
    """How far a path is from equilibrium: the markets' residuals, and assumed less actual worker surplus."""

    def __init__(self, markets: np.ndarray, surplus: np.ndarray) -> None:
        self.markets, self.surplus = markets, surplus

    @classmethod
    def of(cls, path: Path) -> "Gaps":
        surplus = path.unknowns.worker_surplus - worker_surplus(path.totals)
        return cls(np.concatenate(list(path.markets.residuals.values())), surplus)

    def slope_from(self, other: "Gaps", distance: float) -> "Gaps":
        return Gaps((self.markets - other.markets) / distance, (self.surplus - other.surplus) / distance)

    @property
    def finite(self) -> bool:
        return bool(np.isfinite(self.markets).all() and np.isfinite(self.surplus).all())

    def stacked(self, responses: Responses) -> np.ndarray:
        if "worker_surplus" not in responses.blocks:
            return self.markets
        return np.concatenate([self.markets, mean_of_hires(responses.steady.households.totals, self.surplus)])
