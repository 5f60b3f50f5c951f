"""Text as a grid, whatever separates its cells."""

import csv
import re

from hankui.data.dates import is_date
from hankui.data.grid import SPACES, Grid, Row, check_size, tidy
from hankui.errors import InputError

_WIDE_SPACES = "  "
_SEPARATORS = ("\t", ";", "|", ",", _WIDE_SPACES, SPACES)


def delimited_grid(source: str, text: str) -> Grid:
    lines = re.split(r"\r\n|\r|\n", text)
    separator = _separator(lines[:: len(lines) // 200 + 1])
    check_size(source, sum(len(line.split(separator.strip(" ") or None)) for line in lines))
    try:
        return Grid(source, tidy(_split(lines, separator)), SPACES if " " in separator else separator)
    except csv.Error as error:
        raise InputError(f"{source} is not a readable table ({error}). Look for an unclosed quote.") from None


def _split(lines: list[str], separator: str) -> list[Row]:
    if separator == _WIDE_SPACES:
        return [Row(number, re.split(r"\s{2,}", line.strip())) for number, line in enumerate(lines, 1)]
    if separator == SPACES:
        lines = [" ".join(line.split()) for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    line_of_data = rf"\n\W*\d.*{re.escape(separator)}"
    rows, first_line = [], 1
    for cells in reader:
        # A heading may wrap, but a cell that runs over many lines has swallowed data.
        if reader.line_num > first_line and any(re.search(line_of_data, cell) for cell in cells):
            raise csv.Error(f"a quote opens on line {first_line} and runs over the next lines")
        rows.append(Row(first_line, cells))
        first_line = reader.line_num + 1
    return rows


def _separator(lines: list[str]) -> str:
    """The separator that sets most dates apart or, if none does, the commonest."""
    scores = {candidate: _dated_lines(lines, candidate) for candidate in _SEPARATORS}
    if not any(scores.values()):
        scores = {candidate: sum(candidate in line for line in lines) for candidate in _SEPARATORS}
    return max(scores, key=scores.__getitem__)


def _dated_lines(lines: list[str], separator: str) -> int:
    """How many lines this separator splits into a date and something more."""
    try:
        rows = tidy([row for line in lines for row in _split([line], separator)])
    except csv.Error:
        return 0
    return sum(len(row.cells) > 1 and any(map(is_date, row.cells[:12] + row.cells[-1:])) for row in rows)
