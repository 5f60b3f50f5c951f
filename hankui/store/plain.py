"""Results as JSON and CSV."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np


def json_ready(value: Any) -> Any:
    """`value` in JSON's own types. JSON has no NaN or infinity, so these become null."""
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind in "biuf" and np.isfinite(value).all():
            return value.tolist()
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): json_ready(child) for key, child in value.items()}
    if is_dataclass(value):
        return {field.name: json_ready(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Path):
        return str(value)
    return [json_ready(child) for child in value]


def json_text(value: Any, indent: int | None = 2) -> str:
    return json.dumps(json_ready(value), indent=indent) + "\n"


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """CSV with numbers in full precision, gaps left blank, and text that no spreadsheet runs."""
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in json_ready(row)] for row in [header, *rows])
    return text.getvalue()


def columns_csv(columns: Mapping[str, Any]) -> str:
    return csv_text(list(columns), zip_longest(*columns.values()))


def _inert(cell: Any) -> Any:
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell
