"""What equations are written with. The same code runs on numbers and on sympy's symbols."""

import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any


class Terms:
    """Variables at one date, shocks or parameters, read as attributes: `now.consumption`."""

    def __init__(self, look_up: Callable[[str], Any]) -> None:
        self._look_up = look_up

    def __getattr__(self, name: str) -> Any:
        try:
            return self._look_up(name)
        except KeyError:
            raise AttributeError(f"the equations use `{name}`, which was not declared or given") from None


Equations = Callable[[Terms, Terms, Terms, Terms, Terms, Terms], Mapping[str, Any]]
"""`(past, now, future, steady, shock, parameters)` to each equation's residual, by name."""


def _elementary(name: str, value: Any) -> Any:
    if isinstance(value, Real):
        return getattr(math, name)(value)
    import sympy

    return getattr(sympy, name)(value)


def exp(value: Any) -> Any:
    return _elementary("exp", value)


def log(value: Any) -> Any:
    return _elementary("log", value)


def sqrt(value: Any) -> Any:
    return _elementary("sqrt", value)
