"""The derivatives of everything outside the households, taken from `economy/` by finite differences."""

from collections.abc import Sequence

import numpy as np

from hankui.models.hank.economy import firms, government
from hankui.models.hank.economy.aggregates import Aggregates, mean_of_hires
from hankui.models.hank.economy.markets import markets
from hankui.models.hank.economy.parameters import NO_BOUND, Economy
from hankui.models.hank.linear.news import PRICES, SUMS, outputs_of
from hankui.models.hank.path.resting import at_rest, resting_unknowns
from hankui.models.hank.settings.shock import Deficit
from hankui.models.hank.steady.state import SteadyState
from hankui.numerics.lags import lead

MARKETS = ("asset market", "free entry", "government budget")
# Rates are monthly and the others are in logs. Inflation is that of an adjustment cost of one.
SERIES = (
    "equity",
    "real_rate",
    "inflation",
    "expected_inflation",
    "rate_shock",
    "output",
    "consumption",
    "unemployment",
    "real_wage",
    "separation_rate",
)
_STEP = 1e-7


class Conditions:
    """How `MARKETS`, `SERIES` and each type's bargain respond, in a time basis.

    Every derivative is [row, function, function of the cause]. A bargain's row is the firm's surplus
    less its Nash share, over the type's steady wage.
    """

    def __init__(self, steady: SteadyState, basis: np.ndarray) -> None:
        self._steady, self._basis = steady, basis
        months = len(basis)
        constant = Economy.constant(steady.economy.structure, months)
        # Wages are taken as given here, and the policy rule is added later.
        given = {"wages.rigidity": np.ones(months), "monetary.lower_bound": np.full(months, NO_BOUND)}
        self._problem = at_rest(steady, constant.changed(given), "flexible", Deficit())
        self._economy, self._unknowns = self._problem.economy_at(0), resting_unknowns(self._problem)
        self._outputs = outputs_of(steady, steady.economy, steady.households.totals, steady.prices.wage)
        self._usual = self._rows(None, np.zeros(months))

    def by_inputs(self, shocks: Sequence[str]) -> np.ndarray:
        """[row, function, input, function] directly, for households' inputs and then the input price."""
        types = np.ndindex(self._steady.prices.wage.shape[1:])
        return np.stack(
            [self._derivative(each) for each in (*PRICES, *types, *shocks, "input_price")], axis=2
        )

    def by_outputs(self) -> np.ndarray:
        """[row, function, output, function] for households' outputs."""
        return np.stack([self._derivative(each) for each in range(len(self._outputs))], axis=2)

    def _derivative(self, cause: str | int | tuple[int, ...]) -> np.ndarray:
        changes = [self._rows(cause, _STEP * function) - self._usual for function in self._basis.T]
        return np.moveaxis(np.array(changes) @ self._basis, 0, -1) / _STEP

    def _rows(self, cause: str | int | tuple[int, ...] | None, change: np.ndarray) -> np.ndarray:
        """[row, month] after a `change` in an output (a number), a wage (a type), a price or a parameter."""
        steady, problem, economy, unknowns = self._steady, self._problem, self._economy, self._unknowns
        wage, outputs = problem.anchor.wage.copy(), self._outputs * np.ones_like(change)
        if isinstance(cause, int):
            outputs[cause] += change
        elif isinstance(cause, tuple):
            np.moveaxis(wage, 0, -1)[cause] *= np.exp(change)
        elif cause in unknowns._fields:
            unknowns = unknowns._replace(**{cause: getattr(unknowns, cause) + change})
        elif cause is not None:
            economy = economy.changed({cause: economy[cause] + change})

        bond_price, input_price = unknowns.bond_price, unknowns.input_price
        worker_surplus = outputs[len(SUMS) :].T.reshape(wage.shape)
        _, firm_surplus = firms.wage_path(
            economy, input_price, bond_price, problem.anchor.worker_surplus, wage, problem.end.firm_surplus
        )
        bargain = firm_surplus - firms.surplus_ratio(economy)[:, None, None, None] * worker_surplus
        totals = Aggregates(*outputs[: len(Aggregates._fields)])
        revalued = mean_of_hires(steady.households.totals, firm_surplus - steady.firm_surplus)
        found = markets(
            problem, economy, unknowns, totals._replace(firm_surplus=totals.firm_surplus + revalued)
        )
        cost = economy["prices.adjustment_cost"]
        inflation = cost * firms.inflation(economy, input_price, bond_price, found.output)
        series = {
            "equity": found.equity,
            "real_rate": 1 / bond_price - 1,
            "inflation": inflation,
            "expected_inflation": lead(inflation, 0),
            "rate_shock": economy["monetary.rate_shock"],
            "output": np.log(found.output),
            "consumption": np.log(found.output - government.purchases(economy)),
            "unemployment": 1 - totals.employment,
            "real_wage": np.log(totals.wage_bill / totals.employment),
            "separation_rate": outputs[SUMS.index("job_losses")] / totals.employment,
        }
        by_type = (bargain / steady.prices.wage).reshape(len(wage), -1).T
        return np.array([*(found.residuals[name] for name in MARKETS), *map(series.get, SERIES), *by_type])
