"""Dates in any common spelling. A column is read as a whole, which is what settles 01/02/2008."""

import calendar
import datetime
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

Date = datetime.date

FIRST_YEAR, LAST_YEAR = 1800, 2199
# Two-digit years run from 1940 to 2039, which holds every post-war series.
_CENTURY_PIVOT = 40
# English, German, French and Spanish; any unambiguous start of three letters or more will do.
_MONTH_NAMES = (
    "january januar janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
_MONTH_STARTS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # juin or juillet
}
_TIME = re.compile(r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[+-]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_DAY_COUNT_ORIGINS = {"Excel": Date(1899, 12, 30), "Stata": Date(1960, 1, 1), "R": Date(1970, 1, 1)}


class DateError(ValueError):
    """The date at `position` of a column cannot be read."""

    def __init__(self, position: int, reason: str) -> None:
        super().__init__(reason)
        self.position = position


class Dates(NamedTuple):
    """`quarters` is set when the spelling itself says that the dates are quarters."""

    days: list[Date]
    quarters: bool = False
    note: str = ""


def month_number(text: str) -> int | None:
    """The month that a name such as `Sept.` stands for."""
    return _MONTH_STARTS.get(text.lower().rstrip("."))


def is_date(text: str) -> bool:
    """Whether the text could be a date; a bare year or a count of days could."""
    return bool(_readings(text)) or bool(re.fullmatch(r"\d{5}(\.0+)?|(19|20)\d\d[.,]\d+", text))


def is_spelt_date(text: str) -> bool:
    """Whether the text is a date and could not be a number."""
    return not re.fullmatch(r"[\d ]*[.,]?\d*", text) and bool(_readings(text))


def read_dates(texts: Sequence[str]) -> Dates:
    """The dates of a column, under the one spelling that fits all of it."""
    if all(re.fullmatch(r"\d{4}([.,]\d+)?", text) for text in texts) and not all(map(str.isdigit, texts)):
        return _decimal_years(texts)
    if all(re.fullmatch(r"-?\d{1,5}(\.0+)?", text) for text in texts) and not all(map(_readings, texts)):
        return _day_counts([int(float(text)) for text in texts])
    readings = [_readings(text) for text in texts]
    for position, reading in enumerate(readings):
        if not reading:
            raise DateError(position, "is not a date")
        if ("year" in reading) != ("year" in readings[0]):
            raise DateError(position, f"is not a date like the first one, {texts[0]!r}")
    if all("year-month" in reading for reading in readings):
        days = [reading["year-month"] for reading in readings]
        if {day.month for day in days} == {1, 2, 3, 4} and len({day.year for day in days}) > 1:
            quarters = [day.replace(month=3 * day.month - 2) for day in days]
            return Dates(quarters, True, "the periods of each year run from 1 to 4, and are read as quarters")
    return Dates(_settle_order(readings), all("quarter" in reading for reading in readings))


def _settle_order(readings: list[dict[str, Date]]) -> list[Date]:
    """Choose between month-day-year, day-month-year and year-month-day."""
    orders = {"mdy", "dmy", "ymd"}
    doubtful = [position for position, reading in enumerate(readings) if orders & reading.keys()]
    for position in doubtful:
        orders &= readings[position].keys()
        if not orders:
            raise DateError(position, "has its day and month in another order than the dates above it")
    candidates = {
        tuple(reading.get(order) or next(iter(reading.values())) for reading in readings) for order in orders
    }
    # Monthly data fall on one day of the month, or on its last.
    regular = [days for days in candidates if len({day.day for day in days}) == 1 or _month_ends(days)]
    # First working days do not, but they still come once a month.
    once_a_month = [days for days in candidates if len({day.replace(day=1) for day in days}) == len(days)]
    chosen = regular or once_a_month or list(candidates)
    if len(chosen) > 1:
        position = next(position for position in doubtful if chosen[0][position] != chosen[1][position])
        raise DateError(position, f"could be {chosen[0][position]} or {chosen[1][position]}")
    return list(chosen[0])


def _month_ends(days: Sequence[Date]) -> bool:
    return all(day.day == calendar.monthrange(day.year, day.month)[1] for day in days)


def _decimal_years(texts: Sequence[str]) -> Dates:
    """R's 2008.25 for April, or 2008.04, whose October a spreadsheet shortens to 2008.1."""
    years = [float(text.replace(",", ".")) for text in texts]
    if all(abs(12 * year - round(12 * year)) < 0.07 for year in years):
        parts = [(round(12 * year) // 12, round(12 * year) % 12 + 1) for year in years]
    elif all(len(text) <= 7 for text in texts) and any(text[5:6] == "0" for text in texts):
        parts = [(int(year), round(100 * (year % 1))) for year in years]
    else:
        return read_dates([f"{text[:4]}-{text[5:]}" for text in texts])
    return read_dates([f"{year}-{month}-1" for year, month in parts])


def _day_counts(counts: list[int]) -> Dates:
    """Dates that lost their format. Only the right origin puts every one on the first of a month."""
    for program, origin in _DAY_COUNT_ORIGINS.items():
        days = [origin + datetime.timedelta(count) for count in counts]
        if (
            len(set(days)) > 2
            and all(day.day == 1 for day in days)
            and max(days).year < 2000 + _CENTURY_PIVOT
        ):
            return Dates(days, note=f"the dates are numbers, read as {program}'s count of days")
    raise DateError(0, "is a number, not a date")


@lru_cache(maxsize=4096)
def _readings(text: str) -> dict[str, Date]:
    """Every date that the text could be, by the order of its parts."""
    if len(text) > 50:
        return {}
    text = _TIME.sub("", _WEEKDAY.sub("", text.lower()))
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)
    if not re.fullmatch(r"\w[\w ./:,'\-\u2010-\u2015\u2212]*", text):
        return {}
    if re.fullmatch(r"\d{6}(\d\d)?", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:] or 1}"
    numbers = re.findall(r"[0-9]+", text)
    words = re.findall(r"[^\W\d_]+", text)
    dates = {order: _date(*parts) for order, parts in _arrangements(text, numbers, words).items()}
    return {order: date for order, date in dates.items() if date}


def _arrangements(text: str, numbers: list[str], words: list[str]) -> dict[str, tuple[str, int, int]]:
    """The (year, month, day) that each possible order gives."""
    month = month_number(words[0]) if len(words) == 1 else None
    match numbers, words:
        case [year], [] if len(year) == 4 and year == text:
            return {"year": (year, 1, 1)}
        case [year], [_] if month:
            return {"named": (year, month, 1)}
        case [first, second], [_] if month:
            if len(first) == 4:
                return {"named": (first, month, int(second))}
            return {"named": (second, month, int(first))}
        case [first, second], ["q" | "qtr"]:
            year, quarter = (first, second) if len(first) > len(second) else (second, first)
            return {"quarter": (year, 3 * int(quarter) - 2, 1)}
        case [year, period], ["m"] if len(year) == 4:
            return {"named": (year, int(period), 1)}
        case [first, second], [] if 4 in (len(first), len(second)) and min(map(len, numbers)) <= 2:
            year, period = (first, second) if len(first) == 4 else (second, first)
            return {"year-month": (year, int(period), 1)}
        case [first, second, third], [] if len(first) == 4:
            return {"iso": (first, int(second), int(third))}
        case [first, second, third], []:
            return {
                "mdy": (third, int(first), int(second)),
                "dmy": (third, int(second), int(first)),
                "ymd": (first, int(second), int(third)),
            }
    return {}


def _date(year_text: str, month: int, day: int) -> Date | None:
    year = int(year_text)
    if len(year_text) == 2:
        year += 2000 if year < _CENTURY_PIVOT else 1900
    try:
        return Date(year, month, day) if FIRST_YEAR <= year <= LAST_YEAR else None
    except (ValueError, OverflowError):
        return None
