"""What was read from the files, for `hankui data show`."""

from typing import Any, NamedTuple

import pandas as pd

from hankui.data.catalogue import UNRATE
from hankui.data.columns import DAILY, MONTHLY, QUARTERLY
from hankui.data.dataset import Dataset, describe_periods
from hankui.errors import InputError
from hankui.results import Cell, Table

_HEADINGS = ("Series", "Frequency", "From", "To", "Values", "First value", "Last value", "Gaps")


class Overview(NamedTuple):
    summary: dict[str, Any]
    table: Table
    notes: list[str]


def overview(data: Dataset, fill: bool = False) -> Overview:
    """Every series by month. A quarter or a year stands under its first month."""
    series, gaps, notes = {}, {}, []
    rows: list[list[Cell]] = []
    for name in data.names:
        values, frequency = data.as_read(name), data.frequency(name)
        if frequency == DAILY:
            values = values.groupby(values.index.asfreq("M")).mean()
            notes.append(f"{name} is {DAILY}. Its monthly means are shown, but no model will use them.")
        elif fill and frequency in (MONTHLY, QUARTERLY):
            values = (data.monthly if frequency == MONTHLY else data.quarterly)(name, fill=True)
        first, last = values.index[[0, -1]]
        missing = pd.period_range(first, last).difference(values.index)
        series[name] = dict(zip(_months(values.index), values.tolist(), strict=True))
        if len(missing):
            gaps[name] = _months(missing)
        ends = values.iloc[[0, -1]].tolist()
        rows.append([name, frequency, str(first), str(last), len(values), *ends, describe_periods(missing)])
    try:
        data.monthly(UNRATE)
    except InputError as error:
        notes.append(f"For `hankui recession`: {error}")
    notes = data.notes + notes
    frequencies = {name: data.frequency(name) for name in data.names}
    summary = {"series": series, "frequency": frequencies, "gaps": gaps, "notes": notes}
    titles = {name: data.title(name) for name in data.names}
    if any(titles.values()):
        rows = [[*row, title] for row, title in zip(rows, titles.values(), strict=True)]
        return Overview(summary | {"titles": titles}, Table("", (*_HEADINGS, "Title"), rows), notes)
    return Overview(summary, Table("", _HEADINGS, rows), notes)


def _months(periods: pd.PeriodIndex) -> list[str]:
    return [f"{1970 + month // 12}-{month % 12 + 1:02}" for month in periods.asfreq("M", "start").asi8]
