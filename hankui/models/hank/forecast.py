"""A cheap forecast of what a household pass would find at other prices.

It starts from the steady state's Jacobians, with the wages and the worker surplus of all types
moving in proportion, and corrects them by what earlier passes really found. It only guides the
search: the solution is defined by the full pass alone.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import toeplitz

from hankui.models.hank.aggregates import Aggregates, mean_of_hires, worker_surplus
from hankui.models.hank.equilibrium import Path, offer_at
from hankui.models.hank.jacobian import INPUTS, OUTPUTS, Jacobians
from hankui.models.hank.kernels.arrays import EMPLOYED
from hankui.models.hank.problem import Problem, Unknowns, resting_unknowns
from hankui.models.hank.steady import SteadyState

_STEP = 1e-7
# One unit of each unknown in the series that it moves most: points a year, or percent.
_UNITS = (1200, 100, 100, 100, 1, 1, 1)
SURPLUS = OUTPUTS.index("worker_surplus")


def pack(unknowns: Unknowns) -> np.ndarray:
    return np.concatenate([unit * values.ravel() for unit, values in zip(_UNITS, unknowns, strict=True)])


def unpack(point: np.ndarray, like: Unknowns) -> Unknowns:
    blocks, first = [], 0
    for unit, values in zip(_UNITS, like, strict=True):
        blocks.append(point[first : first + values.size].reshape(values.shape) / unit)
        first += values.size
    return Unknowns(*blocks)


def first_month(step: np.ndarray, like: Unknowns) -> np.ndarray:
    """The entries of a packed step that belong to month 0."""
    return pack(Unknowns(*(values[:1] for values in unpack(step, like))))


def moved(unknowns: Unknowns, step: np.ndarray) -> Unknowns:
    return Unknowns(*(level + change for level, change in zip(unknowns, unpack(step, unknowns), strict=True)))


class Reading(NamedTuple):
    """What households do at some unknowns."""

    unknowns: Unknowns
    aggregates: np.ndarray  # [output, t]
    worker_surplus: np.ndarray  # [t, b, p, k]

    @classmethod
    def of(cls, path: Path) -> "Reading":
        return cls(path.unknowns, np.array(path.aggregates), worker_surplus(path.totals))

    def lasting(self, unknowns: Unknowns) -> "Reading":
        """This reading, of one month or of all, over all the months of `unknowns`."""
        months = np.ones_like(unknowns.tax)
        return Reading(unknowns, self.aggregates * months, self.worker_surplus * months[:, None, None, None])

    def a_month_on(self, equity: float) -> "Reading":
        """The same path, seen from its second month. Its last months stay put: the horizon shapes them."""
        months = self.unknowns.tax.size
        shift = np.clip(np.linspace(3, 0, months), 0, 1)

        def onward(series: np.ndarray) -> np.ndarray:
            return series + shift * np.diff(series, append=0)

        prices, surplus = map(onward, self.unknowns[:4]), onward(self.unknowns.worker_surplus.T).T.copy()
        unknowns = Unknowns(*prices, np.array([equity]), np.zeros(1), surplus)  # type: ignore[call-arg]
        return Reading(unknowns, onward(self.aggregates), onward(self.worker_surplus.T).T.copy())

    @property
    def totals(self) -> Aggregates:
        return Aggregates(*self.aggregates)


class Responses:
    """How the aggregates respond to the unknowns near the steady state.

    `matrix` is [unknown and its month, output, month], in single precision since it is only a
    guide. The worker surplus counts as one unknown a month, and as none when wages are rigid.
    """

    def __init__(self, steady: SteadyState, jacobians: Jacobians, resting: Problem, rigidity: float) -> None:
        months = jacobians.by_month.shape[-1]
        self.steady, self.bargained = steady, rigidity < 1
        self.resting = resting.facing(
            resting.economy_at(0).changed({"wages.rigidity": np.full(months, rigidity)})
        )
        self.surplus_shape = steady.worker_surplus / steady.aggregates.worker_surplus[0]
        sizes = {
            "bond_price": months,
            "log_tightness": months,
            "tax": months,
            "input_price": months,
            "equity": 1,
            "size": 1,
        }
        if self.bargained:
            sizes["worker_surplus"] = months
        self.matrix = np.zeros((sum(sizes.values()), len(OUTPUTS), months), dtype=np.float32)
        self.edges = np.cumsum(list(sizes.values()))[:-1]
        self.blocks = dict(zip(sizes, np.split(self.matrix, self.edges), strict=True))

        household = dict(zip(INPUTS, jacobians.by_month.transpose(1, 3, 0, 2), strict=True))
        for name in ("bond_price", "log_tightness", "tax"):
            self.blocks[name][:] = household[name]
        self.blocks["equity"][0] = jacobians.by_equity
        for name in {"bond_price", "input_price", "worker_surplus"} & sizes.keys():
            log_wage, firm_surplus = self._bargain(name)
            self.blocks[name][:, OUTPUTS.index("firm_surplus")] += firm_surplus
            if self.bargained:
                by_wage = household["log_wage"].astype(np.float32).reshape(months, -1)
                self.blocks[name] += (log_wage @ by_wage).reshape(months, -1, months)

    def mean(self, by_type: np.ndarray) -> np.ndarray:
        return mean_of_hires(self.steady.households.totals, by_type)

    def _bargain(self, name: str) -> list[np.ndarray]:
        """How the mean log wage and firm surplus respond.

        The bargain looks only forward, so one step in the last month gives every lag.
        """
        economy, unknowns = self.resting.economy_at(0), resting_unknowns(self.resting)
        moved = getattr(unknowns, name).copy()
        moved[-1] += _STEP * (self.surplus_shape[0] if name == "worker_surplus" else 1)
        offer, firm_surplus = offer_at(self.resting, economy, unknowns)
        new_offer, new_firm_surplus = offer_at(self.resting, economy, unknowns._replace(**{name: moved}))
        employed = self.steady.households.totals.mass[..., EMPLOYED]
        log_wage = ((new_offer.wage - offer.wage) * employed).sum(
            axis=(1, 2, 3)
        ) / self.steady.aggregates.wage_bill
        changes = (log_wage, self.mean(new_firm_surplus - firm_surplus))
        return [
            toeplitz(change[::-1] / _STEP, np.zeros(change.size)).astype(np.float32) for change in changes
        ]

    def __call__(self, change: Unknowns) -> tuple[np.ndarray, np.ndarray]:
        """The change in the aggregates, and in the worker surplus by type."""
        reduced = np.concatenate([*change[:-1], self.mean(change.worker_surplus)])[: len(self.matrix)]
        aggregates = (reduced.astype(np.float32) @ self.matrix.reshape(len(reduced), -1)).reshape(
            self.matrix.shape[1:]
        )
        return aggregates.astype(float), aggregates[SURPLUS, :, None, None, None] * self.surplus_shape


class Lessons(NamedTuple):
    """Earlier steps, each scaled to length one, and by how much `Responses` misjudged them."""

    steps: np.ndarray  # [lesson, packed unknown]
    errors: np.ndarray  # [lesson, aggregates and then worker surplus]
    doubt: np.ndarray  # [lesson] how far it may be from holding here, as a relative variance

    @classmethod
    def none(cls) -> "Lessons":
        return cls(np.empty((0, 0)), np.empty((0, 0)), np.empty(0))


_KEPT = 40
_DOUBT_A_PASS = 3e-3  # relative error of a lesson, per point that the path has moved since
_DOUBT_A_PROBLEM = 1e-2


class Forecast:
    """`Responses` with a multi-secant correction, in which doubtful lessons count for less."""

    def __init__(self, responses: Responses, lessons: Lessons | None = None) -> None:
        self.responses = responses
        self.remember(Lessons.none() if lessons is None else lessons)

    def remember(self, lessons: Lessons) -> None:
        self.lessons = lessons
        self._weights = np.linalg.inv(lessons.steps @ lessons.steps.T + np.diag(lessons.doubt))

    def move_on(self) -> None:
        """A new problem begins, in which the lessons hold only roughly."""
        self.remember(self.lessons._replace(doubt=self.lessons.doubt + _DOUBT_A_PROBLEM))

    def learn(self, before: Reading, after: Reading) -> None:
        step = pack(after.unknowns) - pack(before.unknowns)
        if not (length := np.linalg.norm(step)) > 0:
            return
        aggregates, surplus = self.responses(unpack(step, after.unknowns))
        misses = (
            after.aggregates - before.aggregates - aggregates,
            after.worker_surplus - before.worker_surplus - surplus,
        )
        error = np.concatenate([miss.ravel() for miss in misses])
        # Curvature blurs what a long step teaches, and what was learnt before it.
        blur = (_DOUBT_A_PASS * np.abs(step).max()) ** 2
        steps, errors, doubt = (old[1 - _KEPT :] for old in self.lessons)
        self.remember(
            Lessons(
                np.vstack([steps.reshape(-1, step.size), step / length]),
                np.vstack([errors.reshape(-1, error.size), error / length]),
                np.append(doubt, 1e-8) + blur,
            )
        )

    def __call__(self, known: Reading, step: np.ndarray) -> Reading:
        """The reading at the packed `step` from `known`."""
        change = unpack(step, known.unknowns)
        aggregates, surplus = self.responses(change)
        if self.lessons.doubt.size:
            error = (self._weights @ (self.lessons.steps @ step)) @ self.lessons.errors
            aggregates += error[: aggregates.size].reshape(aggregates.shape)
            surplus += error[aggregates.size :].reshape(surplus.shape)
        unknowns = Unknowns(*(level + move for level, move in zip(known.unknowns, change, strict=True)))
        return Reading(unknowns, known.aggregates + aggregates, known.worker_surplus + surplus)
