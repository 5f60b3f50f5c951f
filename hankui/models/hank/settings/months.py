"""Calendar months, written YYYY-MM."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator


def month_number(month: str) -> int:
    return int(month[:4]) * 12 + int(month[5:]) - 1


def month_name(number: int) -> str:
    return f"{number // 12:04d}-{number % 12 + 1:02d}"


def as_month(value: Any) -> str:
    match = re.fullmatch(r"(\d{4})-(0?[1-9]|1[0-2])(-\d\d?)?", str(value).strip())
    if not match:
        raise ValueError(f"write a month as YYYY-MM, such as 2008-05, not `{value}`")
    return f"{match[1]}-{int(match[2]):02d}"


Month = Annotated[str, BeforeValidator(as_month)]
