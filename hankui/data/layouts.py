"""Find the table in a grid: where its headings, dates and values are."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from hankui.data.dates import is_date, is_spelt_date, month_number
from hankui.data.grid import SPACES, Grid, Row
from hankui.data.numbers import is_number
from hankui.errors import InputError

_DATE_HEADINGS = {
    *("date", "dates", "observationdate", "sasdate", "time", "timeperiod", "period", "month", "quarter"),
    *("yearmonth", "yearmon", "ym", "yyyymm", "daten", "datestr", "datem", "mdate", "datum", "monat"),
}
_YEAR_HEADINGS = {"year", "yr", "jahr", "année", "año"}
_PERIOD_HEADINGS = {"month", "mon", "mo", "monat", "mois", "mes", "period", "periodname", "quarter", "qtr"}
_SERIES_HEADINGS = {"seriesid", "series", "symbol", "id", "variable", "name", "ticker", "seriescode"}
_NOT_DATA_HEADINGS = {"day", "footnotecodes", "footnotes", "realtimestart", "realtimeend", "unnamed0"}
_CALENDAR_HEADINGS = _DATE_HEADINGS | _YEAR_HEADINGS | _PERIOD_HEADINGS
# FRED-MD and FRED-QD put these rows between the headings and the data.
_CODE_ROWS = {"factors", "transform"}
_ANNUAL_PERIODS = {"m13", "q05", "annual"}
_LONGEST_PREAMBLE = 500


class Entry(NamedTuple):
    """One value as the file spells it; `record` indexes the table's rows and dates."""

    record: int
    text: str


@dataclass(frozen=True)
class Table:
    """A table in one form for all layouts. Headings may repeat, and may be empty."""

    grid: Grid
    preamble: list[Row]
    rows: list[Row]
    dates: list[str]
    columns: list[tuple[str, list[Entry]]]


def find_tables(grid: Grid) -> list[Table]:
    """The tables of a grid; none if it holds only text, as the first sheet of a FRED workbook does."""
    tables: list[Table | None] = []
    for block in _stacked_blocks(grid):
        table = _year_by_month(block) or _dates_across(block)
        tables += [table] if table else map(_dates_down, _side_by_side(block))
    return list(filter(None, tables))


def _stacked_blocks(grid: Grid) -> list[Grid]:
    """The BLS stacks one block for each series, and opens each with the series' id."""
    starts = [index for index, row in enumerate(grid.rows) if row.cells[0].lower().startswith("series id:")]
    return [replace(grid, rows=grid.rows[start:end]) for start, end in pairwise([0, *starts[1:], None])]


def _side_by_side(grid: Grid) -> list[Grid]:
    """Series that were pasted beside each other, each with its own column of dates."""
    found = _find_header(grid)
    if found is None:
        return []
    preamble, header, first = found
    starts: list[int | None] = []
    after_values = True
    for position, cell in enumerate(grid.rows[first].cells):
        key = _key(header.cell(position))
        if is_spelt_date(cell) and after_values and (key.rstrip("0123456789") in _DATE_HEADINGS or not key):
            starts.append(position)
            after_values = False
        elif starts and key not in _CALENDAR_HEADINGS and not is_spelt_date(cell):
            after_values = True
    starts = starts if after_values else starts[:-1]
    blocks = []
    for start, end in pairwise([0, *starts[1:], None]):
        rows = (Row(row.line, row.cells[start:end]) for row in grid.rows[len(preamble) :])
        blocks.append(replace(grid, rows=preamble + [row for row in rows if any(row.cells)]))
    return blocks


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())


def _whole(text: str) -> str:
    """A year or month that was saved as 2008.0."""
    return re.sub(r"[.,]0+$", "", text)


def _year_by_month(grid: Grid) -> Table | None:
    """The BLS's layout, and R's for a printed series: a row for each year and a column for each month."""
    index = next((at for at, row in enumerate(grid.rows[:_LONGEST_PREAMBLE]) if _period_headings(row)), None)
    if index is None:
        return None
    header = grid.rows[index]
    periods = _period_headings(header)
    keys = list(map(_key, header.cells))
    year_position = next((position for position, key in enumerate(keys) if key in _YEAR_HEADINGS), 0)
    if year_position in periods:
        periods = {position + 1: period for position, period in periods.items()}
        header = Row(header.line, ["year", *header.cells])
    rows: list[Row] = []
    dates, entries = [], []
    for row in _records(grid, index + 1, header, year_position):
        _check_width(grid, row, header, may_end_early=row.line == grid.rows[-1].line)
        for position, period in periods.items():
            entries.append(Entry(len(rows), row.cell(position)))
            rows.append(row)
            dates.append(f"{_whole(row.cell(year_position))} {period}")
    return Table(grid, grid.rows[:index], rows, dates, [("", entries)]) if rows else None


def _period_headings(row: Row) -> dict[int, str]:
    """The months or quarters by position, if the row is mostly made of them."""
    periods = {
        position: cell
        for position, cell in enumerate(row.cells)
        if month_number(cell) or re.fullmatch(r"m(0[1-9]|1[0-2])|q(tr)? ?0?[1-4]", cell.lower())
    }
    return periods if len(periods) >= 4 and 2 * len(periods) > sum(map(bool, row.cells)) else {}


def _dates_across(grid: Grid) -> Table | None:
    """A row for each series and a column for each date."""
    for index, header in enumerate(grid.rows[:_LONGEST_PREAMBLE]):
        dated = [position for position, cell in enumerate(header.cells) if is_spelt_date(cell)]
        if len(dated) >= 4 and 2 * len(dated) > sum(map(bool, header.cells)):
            columns = []
            for row in grid.rows[index + 1 :]:
                _check_width(grid, row, header, may_end_early=False)
                entries = [Entry(record, row.cell(position)) for record, position in enumerate(dated)]
                columns.append((row.cell(0) if dated[0] else "", entries))
            dates = [header.cells[position] for position in dated]
            return Table(grid, grid.rows[:index], [header] * len(dated), dates, columns)
        if dated and any(map(is_number, header.cells)):
            break
    return None


def _dates_down(grid: Grid) -> Table | None:
    """A row for each date, which stands in one column or in two: the year, and the month or quarter."""
    found = _find_header(grid)
    if found is None:
        return None
    preamble, header, first = found
    header = _over_row_names(header, grid, first)
    keys = list(map(_key, header.cells))
    position, period_position = _date_positions(keys, grid.rows[first])
    rows = _records(grid, first, header, position)
    for row in rows:
        _check_width(grid, row, header, may_end_early=False)
    if period_position is None:
        dates = [row.cell(position) for row in rows]
    else:
        rows = [row for row in rows if row.cell(period_position).lower() not in _ANNUAL_PERIODS]
        prefix = "Q" if keys[period_position] in ("quarter", "qtr") else "M"
        periods = [re.sub(r"^(?=\d+$)", prefix, _whole(row.cell(period_position))) for row in rows]
        dates = [f"{_whole(row.cell(position))} {period}" for row, period in zip(rows, periods, strict=True)]
    columns = _value_columns(header, rows, position)
    return Table(grid, preamble, rows, dates, columns) if rows else None


def _find_header(grid: Grid) -> tuple[list[Row], Row, int] | None:
    """The preamble, the headings, and the index of the first row of data."""
    rows = grid.rows[:_LONGEST_PREAMBLE]
    first = next((index for index in range(len(rows)) if _starts_data(rows, index)), None)
    if first is None:
        return None
    width = len(_without_trailing_blanks(rows[first]))
    above = [index for index in range(first) if _could_head(rows[index], width)]
    # A row of units or descriptions may lie between the headings and the data.
    named = [index for index in above[-3:] if _CALENDAR_HEADINGS & set(map(_key, rows[index].cells))]
    if named or (above and above[-1] >= first - 2):
        index = (named or above)[-1]
        data = (later for later in range(index + 1, first) if _meant_as_data(rows[later]))
        return rows[:index], rows[index], next(data, first)
    return rows[:first], Row(0, [""] * max(len(row.cells) for row in rows[first:])), first


def _meant_as_data(row: Row) -> bool:
    """Whether the row has a date, or what may be a mistyped one: such a row is never passed over."""
    mistyped = row.cells[0][:1].isdigit() and any(map(is_number, row.cells[1:]))
    return mistyped or any(map(is_spelt_date, row.cells))


def _could_head(row: Row, width: int) -> bool:
    filled = [cell for cell in row.cells if cell]
    if _key(filled[0]) in _CODE_ROWS or filled[0].endswith(":") or not any(map(_key, filled)):
        return False
    if _meant_as_data(row) or is_number(filled[0]):
        return False
    return len(filled) > 1 or (width == 2 and " " not in filled[0])


def _starts_data(rows: list[Row], index: int) -> bool:
    """Whether this row and the next hold a date in one column, and this one a number too."""
    row = rows[index]
    if row.cells[0].endswith(":") or _key(row.cells[0]) in _CODE_ROWS:
        return False
    following = rows[min(index + 1, len(rows) - 1)]
    numbers = sum(map(is_number, row.cells))
    if 2 * numbers < sum(map(bool, row.cells)) - 8:
        return False
    return any(
        is_date(cell) and is_date(following.cell(position)) and len(row.cells) > 1 and _beside_data(row, cell)
        for position, cell in enumerate(row.cells)
    ) or (index > 0 and numbers > 1 and _key(rows[index - 1].cells[0]) in _DATE_HEADINGS)


def _beside_data(row: Row, date: str) -> bool:
    """Whether the row has a number other than the date, or else no prose."""
    others = [cell for cell in row.cells if cell != date]
    return any(map(is_number, others)) or all(len(cell) <= 4 for cell in others)


def _over_row_names(header: Row, grid: Grid, first: int) -> Row:
    """R's write.table gives its first column no heading, so the others stand one place too far left."""
    row = grid.rows[first]
    if len(row.cells) != len(header.cells) + 1 or not row.cells[-1]:
        return header
    numbered = all(later.cells[0].isdigit() for later in grid.rows[first:]) and not is_date(row.cells[0])
    dated = is_spelt_date(row.cells[0]) and _key(header.cells[0]) not in _CALENDAR_HEADINGS
    # With commas, the cell too many may be the second half of 5,4.
    if numbered or (dated and (grid.separator != "," or len(header.cells) == 1)):
        return Row(header.line, ["", *header.cells])
    return header


def _date_positions(keys: list[str], first: Row) -> tuple[int, int | None]:
    """The column of dates, or the columns of years and of periods."""
    years = [position for position, key in enumerate(keys) if key in _YEAR_HEADINGS]
    periods = [position for position, key in enumerate(keys) if key in _PERIOD_HEADINGS]
    named = [position for position, key in enumerate(keys) if key in _DATE_HEADINGS]
    spelt = [position for position, cell in enumerate(first.cells) if is_spelt_date(cell)]
    if both := [position for position in named if position in spelt]:
        return min(both, key=lambda position: keys[position] == "quarter"), None
    if years and periods:
        return years[0], min(periods, key=lambda position: keys[position] in ("quarter", "qtr"))
    possible = [position for position, cell in enumerate(first.cells) if is_date(cell)]
    return (spelt or named or years or possible or [0])[0], None


def _records(grid: Grid, first: int, header: Row, date_position: int) -> list[Row]:
    """The rows of data, less comments, repeated headings and the notes below the table."""
    rows = [row for row in grid.rows[first:] if not row.cells[0].startswith("#") or row.cells[0] == "#N/A"]
    for row in rows:
        heading = row.cell(date_position)
        if row.cells != header.cells and _key(heading) in _CALENDAR_HEADINGS:
            raise InputError(
                f"{grid.at(row)}: a second table starts here. Give each table a file or sheet of its own."
            )
    rows = [row for row in rows if row.cells != header.cells]
    while rows and not re.fullmatch(r"-?\d+(\.\d+)?", date := rows[-1].cell(date_position)):
        mistyped = date[:1].isdigit() and len(date) <= 12 and any(map(is_number, rows[-1].cells))
        if is_date(date) or mistyped:
            break
        rows.pop()
    return [row for row in rows if any(map(is_number, row.cells)) or is_date(row.cell(date_position))]


def _without_trailing_blanks(row: Row) -> list[str]:
    return row.cells[: max(position for position, cell in enumerate(row.cells) if cell) + 1]


def _check_width(grid: Grid, row: Row, header: Row, may_end_early: bool) -> None:
    """Refuse a row whose values could have slid under the wrong headings."""
    cells, headings = len(_without_trailing_blanks(row)), len(header.cells)
    if cells > headings:
        raise InputError(
            f"{grid.at(row)} has {cells} cells under {headings} headings. "
            "Give every column a heading, and put quotes round any number that holds the separator."
        )
    if grid.separator == SPACES and 1 < cells < headings and not may_end_early:
        raise InputError(
            f"{grid.at(row)} has {cells} cells under {headings} headings, and spaces do not show which "
            "is missing. Write a full stop for each missing value."
        )


def _value_columns(header: Row, rows: list[Row], date_position: int) -> list[tuple[str, list[Entry]]]:
    """The columns of values. In the long layout, a column of names splits them into series."""
    keys = list(map(_key, header.cells))
    positions = [
        position
        for position, key in enumerate(keys)
        if position != date_position
        and key not in _CALENDAR_HEADINGS | _NOT_DATA_HEADINGS
        and any(is_number(row.cell(position)) for row in rows)
        and not _counts_rows(key, [row.cell(position) for row in rows])
    ]
    labels = [position for position, key in enumerate(keys) if key in _SERIES_HEADINGS]
    label = next((position for position in labels if position not in positions), None)
    if label is not None and not all(row.cell(label) and not is_number(row.cell(label)) for row in rows):
        label = None
    columns: dict[tuple[int, str], list[Entry]] = defaultdict(list)
    for position in positions:
        for record, row in enumerate(rows):
            heading = header.cells[position]
            if label is not None:
                plain = len(positions) == 1 or keys[position] == "value"
                heading = row.cell(label) if plain else f"{row.cell(label)} {heading}"
            columns[position, heading].append(Entry(record, row.cell(position)))
    return [(heading, entries) for (_, heading), entries in columns.items()]


def _counts_rows(key: str, cells: list[str]) -> bool:
    """Whether this is the column of row numbers that R and pandas add."""
    if key not in ("", "x", "id", "index", "row", "no", "obs", "n") or not all(map(str.isdecimal, cells)):
        return False
    return len(cells) > 1 and sorted(map(int, cells)) == list(
        range(low := min(map(int, cells)), low + len(cells))
    )
