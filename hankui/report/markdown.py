"""Tables as Markdown, to paste into a document."""

import re
from collections.abc import Iterable, Sequence

from hankui.report.formatting import format_cell, numeric_columns, printable
from hankui.results import Table

# An underscore inside a word is plain text already, and setting names are full of them.
_MARKUP = re.compile(r"[\\`*|<>\[\]&$~]|(?<!\w)_|_(?![^\W_])")


def markdown_document(title: str, opening: str, tables: Sequence[Table]) -> str:
    blocks = [f"# {_literal(title)}", _literal(opening)]
    for table in tables:
        rule = ["---:" if numeric else "---" for numeric in numeric_columns(table)]
        lines = [_row(table.columns), f"|{'|'.join(rule)}|", *(_row(row, table.digits) for row in table.rows)]
        blocks += [f"## {_literal(table.title)}", "\n".join(lines), *map(_literal, table.note.splitlines())]
    return "\n\n".join(block for block in blocks if block) + "\n"


def _row(cells: Iterable[object], digits: int | None = None) -> str:
    return f"| {' | '.join(_literal(format_cell(cell, digits or 4)) for cell in cells)} |"


def _literal(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(printable(text).split()))
