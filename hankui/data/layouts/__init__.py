"""Find the tables in a grid: where their headings, dates, labels and values are."""

from dataclasses import replace
from itertools import pairwise

from hankui.data.grid import Grid, Row
from hankui.data.layouts.across import dates_across, year_by_month
from hankui.data.layouts.down import dates_down
from hankui.data.layouts.table import Table


def find_tables(grid: Grid) -> list[Table]:
    """The tables of a grid; none if it holds only text, as the first sheet of a FRED workbook does."""
    tables: list[Table] = []
    for block in _stacked_blocks(_without_margin(grid)):
        table = dates_across(block) or year_by_month(block)
        tables += [table] if table else dates_down(block)
    return tables


def _without_margin(grid: Grid) -> Grid:
    """The grid less the empty columns on its left."""
    margin = min((next(at for at, cell in enumerate(row.cells) if cell) for row in grid.rows), default=0)
    return replace(grid, rows=[Row(row.line, row.cells[margin:]) for row in grid.rows]) if margin else grid


def _stacked_blocks(grid: Grid) -> list[Grid]:
    """The BLS stacks one block for each series, and opens each with the series' id."""
    starts = [index for index, row in enumerate(grid.rows) if row.cells[0].lower().startswith("series id:")]
    return [replace(grid, rows=grid.rows[start:end]) for start, end in pairwise([0, *starts[1:], None])]
