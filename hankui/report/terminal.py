"""A result on the terminal. Every string is wrapped in `Text`, so none is read as markup."""

import re

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from hankui.report.formatting import digits_for, format_cell, numeric_columns, printable
from hankui.results import Result, Table

# A file or a pipe has no width of its own, and folded rows would defeat grep.
PIPE_WIDTH = 160
# Not after an initial, as in "U.S. Treasury".
_SENTENCE_BREAK = re.compile(r"(?<=[^A-Z]\.)\s+(?=[A-Z])")


def print_result(result: Result, console: Console | None = None) -> None:
    """Print the title, the tables and, last so that it stays in view, the answer.

    Warnings belong on standard error, also under --json, so they are left to the caller.
    """
    console = console or _standard_output()
    console.print(Text(printable(result.title), style="bold"))
    for table in result.tables:
        console.print()
        print_table(table, console)
    if result.assumptions:
        console.print()
        console.print(Text("Assumptions", style="bold cyan"))
        console.print(_assumptions(result))
    if result.highlights:
        console.print()
        console.print(_highlights(result))
    console.print()
    console.print(Text(printable(result.answer)), soft_wrap=not console.is_terminal)


def print_table(table: Table, console: Console | None = None) -> None:
    console = console or _standard_output()
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name, numeric in zip(table.columns, numeric_columns(table), strict=True):
        # Folding, unlike the default ellipsis, drops no digit on a narrow terminal.
        grid.add_column(Text(printable(name)), justify="right" if numeric else "left", overflow="fold")
    for row in table.rows:
        grid.add_row(*(Text(format_cell(cell, digits_for(cell, table, 4))) for cell in row))
    if table.title:
        console.print(Text(printable(table.title), style="bold cyan"))
    console.print(grid)
    if table.note:
        console.print(Text(printable(table.note), style="dim"))


def _assumptions(result: Result) -> RichTable:
    grid = RichTable.grid(padding=(0, 2))
    grid.add_column(overflow="fold")
    grid.add_column(overflow="fold")
    for label, text in result.assumptions.items():
        grid.add_row(Text(printable(label)), Text(_SENTENCE_BREAK.split(printable(text))[0]))
    return grid


def _highlights(result: Result) -> RichTable:
    grid = RichTable.grid(padding=(0, 2))
    grid.add_column(overflow="fold")
    grid.add_column(justify="right", style="bold", no_wrap=True)
    for label, value in result.highlights.items():
        grid.add_row(Text(printable(label)), Text(format_cell(value, digits=None)))
    return grid


def _standard_output() -> Console:
    console = Console()
    if not console.is_terminal:
        console.width = max(console.width, PIPE_WIDTH)
    return console
