"""Exact first derivatives of a model's equations at its steady state, generated once by sympy."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hankui.dsge.terms import Equations, Terms


@dataclass(frozen=True)
class Derivatives:
    """The residuals and the nonzero entries of the Jacobian `[past | now | future | shocks]`.

    Attributes:
        evaluate: From the steady values of the variables and the values of `parameters`, to the
            residuals followed by the entries at `rows` and `columns`.
    """

    equations: tuple[str, ...]
    parameters: tuple[str, ...]
    rows: np.ndarray
    columns: np.ndarray
    evaluate: Callable[[Sequence[float], Sequence[float]], Sequence[float]]


def differentiate(
    equations: Equations, variables: Sequence[str], logs: Collection[str], shocks: Sequence[str]
) -> Derivatives:
    """Differentiate with respect to the log of each variable in `logs` and the level of the rest."""
    import sympy

    def symbols(prefix: str, names: Sequence[str]) -> dict[str, Any]:
        # Numbered, so that no name clashes with Python's or sympy's own in the generated code.
        return {name: sympy.Symbol(f"{prefix}_{number}") for number, name in enumerate(names)}

    dated = [symbols(date, variables) for date in ("past", "now", "future")]
    steady, innovations = symbols("steady", variables), symbols("shock", shocks)
    parameters: dict[str, Any] = {}

    def parameter(name: str) -> Any:
        return parameters.setdefault(name, sympy.Symbol(f"parameter_{len(parameters)}"))

    past, now, future = (Terms(date.__getitem__) for date in dated)
    residuals = equations(
        past, now, future, Terms(steady.__getitem__), Terms(innovations.__getitem__), Terms(parameter)
    )
    if len(residuals) != len(variables):
        raise ValueError(f"{len(residuals)} equations cannot determine {len(variables)} variables")

    at_rest = {date[name]: steady[name] for date in dated for name in variables}
    at_rest |= dict.fromkeys(innovations.values(), sympy.S.Zero)
    chain_rule = {date[name]: steady[name] for date in dated for name in logs}
    expressions = [sympy.sympify(residual, strict=True) for residual in residuals.values()]
    rows, columns, entries = [], [], []
    for row, expression in enumerate(expressions):
        present = expression.free_symbols
        for column, symbol in enumerate(at_rest):
            if symbol in present and (entry := expression.diff(symbol).xreplace(at_rest)) != 0:
                rows.append(row)
                columns.append(column)
                entries.append(entry * chain_rule.get(symbol, 1))
    evaluate = sympy.lambdify(
        [list(steady.values()), list(parameters.values())],
        [expression.xreplace(at_rest) for expression in expressions] + entries,
        modules="math",
        cse=True,
        docstring_limit=0,
    )
    return Derivatives(tuple(residuals), tuple(parameters), np.array(rows), np.array(columns), evaluate)
