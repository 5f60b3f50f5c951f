"""A model as its nonlinear equations, and its first-order solution around a given steady state."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from hankui.dsge.derivatives import Derivatives, differentiate
from hankui.dsge.solution import Solution
from hankui.dsge.terms import Equations, Terms
from hankui.errors import NoSolutionError

if TYPE_CHECKING:
    from hankui.dsge.qz import Pencil

Values = Mapping[str, float]

_STEADY_TOLERANCE = 1e-8
_UNDEFINED = (
    "The equations cannot be evaluated at this steady state ({}): a quantity that must be positive is not."
)


class System:
    """Equations `E f(past, now, future, steady, shock, parameters) = 0`, with one lead and one lag.

    Args:
        equations: Returns each equation's residual by name. It is written in the variables
            themselves, and may not branch on the value of a variable or parameter.
        logs: Variables whose deviations are in logs.
        levels: Variables whose deviations are in levels.
        shocks: Independent standard normal innovations.
        unseen: Shocks that arrive after the period's decisions. For each, the only variables
            that move on impact, with the equation that sets each of them.
    """

    def __init__(
        self,
        equations: Equations,
        *,
        logs: Sequence[str] = (),
        levels: Sequence[str] = (),
        shocks: Sequence[str],
        unseen: Mapping[str, Mapping[str, str]] | None = None,
    ) -> None:
        self.equations = equations
        self.logs = tuple(logs)
        self.variables = (*logs, *levels)
        self.shocks = tuple(shocks)
        self.unseen = dict(unseen or {})
        self.index = {name: position for position, name in enumerate(self.variables)}
        if repeated := [name for name in self.index if self.variables.count(name) > 1]:
            raise ValueError(f"variables declared twice: {', '.join(repeated)}")

    def __getstate__(self) -> dict[str, Any]:
        # Generated code cannot be pickled; another process generates its own.
        return {key: value for key, value in vars(self).items() if not key.startswith("_")}

    def residuals(self, parameters: Values, steady: Values) -> dict[str, float]:
        """Each equation's residual with every variable at `steady` and no shocks."""
        at_rest = Terms(steady.__getitem__)
        no_shocks = Terms(dict.fromkeys(self.shocks, 0.0).__getitem__)
        try:
            found = self.equations(
                at_rest, at_rest, at_rest, at_rest, no_shocks, Terms(parameters.__getitem__)
            )
        except (ArithmeticError, ValueError) as error:
            raise NoSolutionError(_UNDEFINED.format(error)) from error
        return {
            name: math.nan if isinstance(value, complex) else float(value) for name, value in found.items()
        }

    def check_steady(self, parameters: Values, steady: Values) -> float:
        """The largest residual, which must be negligible."""
        residuals = self.residuals(parameters, steady)
        return _largest_residual(list(residuals), np.array(list(residuals.values())))

    def solve(self, parameters: Values, steady: Values) -> Solution:
        """The unique stable solution of the model linearised around `steady`."""
        jacobian = self.jacobian(parameters, steady)
        policy, impact, current = self._pencil.solve(jacobian)
        for shock, moved in self.unseen.items():
            column = self.shocks.index(shock)
            rows = [self._derivatives.equations.index(name) for name in moved.values()]
            variables = [self.index[name] for name in moved]
            direct = jacobian[rows, 3 * len(self.variables) + column]
            impact[:, column] = 0
            try:
                impact[variables, column] = np.linalg.solve(current[rows][:, variables], -direct)
            except np.linalg.LinAlgError:
                raise NoSolutionError(
                    f"The equations {', '.join(moved.values())} do not determine the impact of `{shock}`."
                ) from None
        return Solution(self.index, self.shocks, self._pencil.lagged, policy, impact)

    def jacobian(self, parameters: Values, steady: Values) -> np.ndarray:
        """Derivatives `[past | now | future | shocks]`, each row over its largest entry for a variable."""
        derivatives, count = self._derivatives, len(self.variables)
        at_rest = [float(steady[name]) for name in self.variables]
        for name, value in zip(self.logs, at_rest, strict=False):
            if not value > 0:
                raise NoSolutionError(f"The steady state has `{name}` = {value:.4g}, which must be positive.")
        arguments = [float(parameters[name]) for name in derivatives.parameters]
        try:
            # A negative number to a fractional power is complex, which is the TypeError.
            values = np.array(derivatives.evaluate(at_rest, arguments), dtype=float)
        except (ArithmeticError, ValueError, TypeError) as error:
            raise NoSolutionError(_UNDEFINED.format(error)) from error
        jacobian = np.zeros((count, 3 * count + len(self.shocks)))
        jacobian[derivatives.rows, derivatives.columns] = values[count:]
        scale = np.abs(jacobian[:, : 3 * count]).max(axis=1)
        if not (usable := np.isfinite(scale) & (scale > 0)).all():
            name = derivatives.equations[usable.argmin()]
            raise NoSolutionError(f"The derivatives of equation `{name}` are all zero, or not finite.")
        _largest_residual(derivatives.equations, values[:count] / np.maximum(scale, 1))
        return jacobian / scale[:, None]

    @cached_property
    def _derivatives(self) -> Derivatives:
        return differentiate(self.equations, self.variables, self.logs, self.shocks)

    @cached_property
    def _pencil(self) -> "Pencil":
        # Imported here so that a steady state does not wait for scipy.
        from hankui.dsge.qz import Pencil

        date, variable = np.divmod(self._derivatives.columns, len(self.variables))
        lagged, forward = np.unique(variable[date == 0]), np.unique(self._derivatives.rows[date == 2])
        return Pencil(len(self.variables), lagged, forward)


def _largest_residual(names: Sequence[str], residuals: np.ndarray) -> float:
    worst = int(np.abs(residuals).argmax())  # argmax picks a NaN first
    if not abs(residuals[worst]) <= _STEADY_TOLERANCE:
        raise NoSolutionError(
            f"The steady state does not satisfy equation `{names[worst]}`: "
            f"its residual is {residuals[worst]:.2e}."
        )
    return float(abs(residuals[worst]))
