"""Reading published numbers: digits as printed, and curves from the `--sources` folder."""

import csv
from collections import defaultdict
from decimal import Decimal

import numpy as np

from hankui.errors import InputError
from hankui.experiments.replicate.checks import Check, Workbench

Curves = dict[tuple[str, ...], tuple[list[str], np.ndarray]]


def to_last_digit(name: str, ours: float, printed: str, note: str = "") -> Check:
    """A check to within one unit of the last digit that was printed."""
    return Check(name, ours, float(printed), 10.0 ** int(Decimal(printed).as_tuple().exponent), note)


def read_curves(workbench: Workbench, name: str) -> Curves:
    """A file whose last two columns are a month and a value, by its other columns. Empty when absent."""
    if (path := workbench.source(name)) is None:
        return {}
    points = defaultdict(list)
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            for *key, month, value in filter(any, list(csv.reader(file))[1:]):
                points[tuple(key)].append((month, float(value)))
    except ValueError as error:
        raise InputError(f"{path}: not a table of curves ({error}). Use the file as published.") from None
    return {
        key: ([month for month, _ in rows], np.array([y for _, y in rows])) for key, rows in points.items()
    }
