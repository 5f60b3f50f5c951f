"""How cells and users' text are spelt, the same in the terminal, in Markdown and on a page."""

import math
import re
from collections.abc import Iterable
from numbers import Integral, Real

from hankui.results import Cell, Table

MISSING = "–"
_NUMERAL = re.compile(r"[-+−]?[0-9.]+(e[-+]?[0-9]+)?%?")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text without control characters, which could drive a terminal or break an SVG."""
    return _CONTROL.sub("\ufffd", text.replace("\r\n", "\n"))


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def format_cell(cell: object) -> str:
    """Numbers get four significant digits, but never lose a digit before the point."""
    if cell is None:
        return MISSING
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, Integral) or not isinstance(cell, Real):
        return printable(str(cell))
    number = float(cell) + 0.0  # turns -0.0 into 0.0
    if math.isnan(number):
        return MISSING
    if 1000 <= abs(number) < 1e9:
        return f"{number:.1f}".removesuffix(".0")
    return f"{number:.2e}" if 0 < abs(number) < 1e-4 else f"{number:.4g}"


def _all_numbers(cells: Iterable[Cell]) -> bool:
    present = [cell for cell in cells if cell is not None and cell != ""]
    return bool(present) and all(not isinstance(cell, str) or _NUMERAL.fullmatch(cell) for cell in present)


def numeric_columns(table: Table) -> list[bool]:
    """Which columns hold only numbers, and so are aligned right."""
    return [
        _all_numbers(row[index] for row in table.rows if index < len(row))
        for index in range(len(table.columns))
    ]
