"""The columns of a file as dated numbers, each with what the file says about it."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hankui.data.dates import DateError, Dates, read_dates
from hankui.data.files import read_grids
from hankui.data.frames import frame_grid
from hankui.data.grid import Grid, Row
from hankui.data.layouts import Entry, Table, find_tables
from hankui.data.numbers import is_ambiguous, proven_marks, readings
from hankui.data.sources import Origin, Source
from hankui.errors import InputError

MONTHLY, QUARTERLY, ANNUAL, DAILY = "monthly", "quarterly", "annual", "daily or weekly"
FREQUENCIES = (MONTHLY, QUARTERLY, ANNUAL, DAILY)
_PERIOD_CODES = {MONTHLY: "M", QUARTERLY: "Q", ANNUAL: "Y", DAILY: "D"}
_DESCRIBING_LINE = re.compile(
    r"(series )?title\b|units\b|seasonal adjustment|(not )?seasonally adjusted"
    r"|\d+.month (percent|net) change",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Column:
    """One series of one file.

    Attributes:
        heading: What stands above the values.
        stated_id: The series' id, where a preamble gives one.
        description: The title, units and seasonal adjustment, as far as the file gives them.
        values: The numbers on a sorted PeriodIndex, with missing ones left out.
        notes: What was assumed in reading it.
        problem: Why it cannot be used. A fault in one column does not bar the file's others.
    """

    origin: Origin
    heading: str
    frequency: str
    values: pd.Series
    stated_id: str = ""
    description: str = ""
    notes: tuple[str, ...] = ()
    problem: str = ""

    @property
    def label(self) -> str:
        """What `--column` calls it."""
        return self.stated_id or self.heading or "VALUE"

    def noting(self, note: str) -> "Column":
        return replace(self, notes=(*self.notes, note))


def read_columns(source: Source, origin: Origin) -> list[Column]:
    return columns_of(origin, read_grids(origin.path) if origin.path else [frame_grid(origin.name, source)])


def columns_of(origin: Origin, grids: list[Grid]) -> list[Column]:
    found = [(grid, find_tables(grid)) for grid in grids]
    prose = [row for grid, tables in found if not tables for row in grid.rows]
    columns = [column for _, tables in found for table in tables for column in _columns(origin, table, prose)]
    if not columns:
        raise InputError(
            f"{origin} holds no dated numbers. It needs a column of dates (such as 2008-04) beside columns "
            "of values, or a row for each year and a column for each month."
        )
    return columns


def _columns(origin: Origin, table: Table, prose: list[Row]) -> list[Column]:
    try:
        dates = read_dates(table.dates)
    except DateError as error:
        place, text = table.grid.at(table.rows[error.position]), table.dates[error.position]
        raise InputError(f"{place}: {text[:50]!r} {error}. Write dates as YYYY-MM-DD.") from None
    days = np.array(dates.days, dtype="datetime64[D]")
    cells = [[readings(entry.text) for entry in entries] for _, entries in table.columns]
    table_marks = proven_marks(cell for column in cells for cell in column)
    columns = []
    for (heading, entries), column_cells in zip(table.columns, cells, strict=True):
        numbers = sum(any(map(math.isfinite, cell.values())) for cell in column_cells)
        if numbers == 0 or numbers < sum(not cell for cell in column_cells):
            continue
        stated_id, description = _metadata(heading, table.preamble + prose, alone=len(table.columns) == 1)
        notes = [f"{origin}: {dates.note}."] if dates.note else []
        try:
            values = _numbers(table, heading, entries, column_cells, table_marks, notes)
            frequency, series = _dated(table, heading, entries, values, days, dates)
            problem = ""
        except InputError as error:
            frequency, series, problem = MONTHLY, pd.Series(dtype=float), str(error)
        columns.append(
            Column(origin, heading, frequency, series, stated_id, description, tuple(notes), problem)
        )
    return columns


def _metadata(heading: str, rows: list[Row], alone: bool) -> tuple[str, str]:
    """The series' id and description, from a preamble or a sheet of notes."""
    lines = [" ".join(filter(None, row.cells)) for row in rows]
    described = [line for line in lines if heading and line.lower().startswith(f"{heading.lower()} ")]
    if not alone:
        return "", "; ".join(described)
    ids = [match[1] for line in lines if (match := re.match(r"series id:? +(\w+)", line, re.IGNORECASE))]
    described += filter(_DESCRIBING_LINE.match, lines)
    return (ids[0] if ids else ""), "; ".join(described)


def _numbers(
    table: Table,
    heading: str,
    entries: list[Entry],
    cells: list[dict[str, float]],
    table_marks: set[str],
    notes: list[str],
) -> np.ndarray:
    """The column's values, under the decimal mark that it, its table or its separator shows."""

    def quoted(entry: Entry) -> str:
        return f"{table.grid.at(table.rows[entry.record])}: {entry.text[:50]!r} in {heading or 'the table'}"

    for entry, cell in zip(entries, cells, strict=True):
        if not cell:
            raise InputError(f"{quoted(entry)} is not a number. Correct it, or leave the cell empty.")
    marks = proven_marks(cells) or table_marks
    doubtful = next((entry for entry, cell in zip(entries, cells, strict=True) if is_ambiguous(cell)), None)
    if doubtful and len(marks) != 1:
        separator = table.grid.separator
        if marks or ("," in doubtful.text and separator not in (",", ";")):
            raise InputError(
                f"{quoted(doubtful)} could hold a decimal mark or a thousands separator. "
                "Save the file with decimal points and no thousands separators."
            )
        marks = {"," if separator == ";" and "," in doubtful.text else "."}
        if "," in doubtful.text or separator == ";":
            notes.append(f"{quoted(doubtful)} is read as {readings(doubtful.text)[min(marks)]:g}.")
    mark = min(marks, default=".")
    return np.array([cell.get(mark, next(iter(cell.values()))) for cell in cells])


def _dated(
    table: Table, heading: str, entries: list[Entry], values: np.ndarray, days: np.ndarray, dates: Dates
) -> tuple[str, pd.Series]:
    """The column's frequency, and its values by period."""
    records = np.array([entry.record for entry in entries])[np.isfinite(values)]
    values = values[np.isfinite(values)]
    frequency = QUARTERLY if dates.quarters else _frequency(days[records])
    periods = pd.DatetimeIndex(days[records]).to_period(_PERIOD_CODES[frequency])
    series = pd.Series(values, periods)
    if clash := first_clash(series):
        first, second = (table.rows[records[position]] for position in clash)
        raise InputError(
            f"{table.grid.at(second)}: {heading or 'the table'} gives {periods[clash[0]]} twice, as "
            f"{values[clash[1]]:g} here and as {values[clash[0]]:g} on {table.grid.place(first)}. "
            "Remove one of them."
        )
    return frequency, series[~periods.duplicated()].sort_index()


def first_clash(series: pd.Series) -> tuple[int, int] | None:
    """The positions of the first two different values for one period."""
    if series.index.is_unique:
        return None
    _, first_positions, groups = np.unique(series.index.asi8, return_index=True, return_inverse=True)
    earlier, values = first_positions[groups], series.to_numpy()
    clashes = np.flatnonzero(~np.isclose(values, values[earlier], rtol=1e-9, atol=0))
    return (int(earlier[clashes[0]]), int(clashes[0])) if clashes.size else None


def _frequency(days: np.ndarray) -> str:
    months = np.unique(days.astype("datetime64[M]")).astype(int)
    if len(np.unique(days)) > 2 * len(months):
        return DAILY
    step = np.gcd.reduce(np.diff(months)) if len(months) > 2 else 1
    if step % 12 == 0:
        return ANNUAL
    return QUARTERLY if step % 3 == 0 else MONTHLY
