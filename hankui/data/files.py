"""A file as grids of text cells, whatever its format, encoding and separator."""

import codecs
import csv
import datetime
import io
import re
import unicodedata
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from hankui.data.dates import is_date
from hankui.errors import InputError

# FRED-MD, the largest file in real use, is under 1 MB and has about 100,000 cells.
MAX_BYTES = 50_000_000
MAX_CELLS = 5_000_000

SPACES = " "
_WIDE_SPACES = "  "
_SEPARATORS = ("\t", ";", "|", ",", _WIDE_SPACES, SPACES)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
# Invisible marks go, and the full-width characters of East Asian keyboards become ASCII.
_PLAIN_CHARACTERS = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060")) | {
    code + 0xFEE0: code for code in range(0x21, 0x7F)
}


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The non-empty rows of a text file or of one sheet, which has no separator."""

    source: str
    rows: list[Row]
    separator: str = ""

    def at(self, row: Row) -> str:
        return f"{self.source}, {'line' if self.separator else 'row'} {row.line}"


def read_grids(path: Path) -> list[Grid]:
    """One grid for a text or Stata file, and one for each sheet of a workbook or file of an archive."""
    content = _read_bytes(path)
    if content.startswith(_ZIP_SIGNATURE):
        return _archive_grids(str(path), content)
    if content.startswith(_XLS_SIGNATURE):
        return _workbook_grids(str(path), content)
    if path.suffix.lower() == ".dta":
        return [_stata_grid(str(path), content)]
    return [text_grid(str(path), content)]


def text_grid(source: str, content: bytes) -> Grid:
    text = _decode(source, content)
    if re.match(r"\s*(<[!?a-zA-Z]|\{|\[\s*[{\[]|%PDF)", text):
        raise InputError(
            f"{source} is a web page, XML, JSON or PDF, not a table. Download the data as CSV or Excel."
        )
    lines = re.split(r"\r\n|\r|\n", text)
    separator = _separator(lines[:: len(lines) // 200 + 1])
    _check_size(source, sum(len(line.split(separator.strip(" ") or None)) for line in lines))
    try:
        return Grid(source, _tidy(_split(lines, separator)), SPACES if " " in separator else separator)
    except csv.Error as error:
        raise InputError(f"{source} is not a readable table ({error}). Look for an unclosed quote.") from None


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"The data file {path} does not exist. `hankui data fetch` downloads one.") from None
    except OSError as error:
        raise InputError(f"Cannot read the data file {path}: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise _too_large(str(path), f"{MAX_BYTES // 10**6} MB")
    return content


def _too_large(source: str, limit: str) -> InputError:
    return InputError(f"{source} is over the limit of {limit}. Save only the series that you need.")


def _check_size(source: str, cells: int) -> None:
    if cells > MAX_CELLS:
        raise _too_large(source, f"{MAX_CELLS:,} cells")


def _decode(source: str, content: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), "utf-8")
    start = content[:400]
    if encoding == "utf-8" and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # Digits and separators are the same in every legacy code page, so only a label can suffer.
        text = content.decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{source} is not text, Excel or Stata data. Save it as CSV.")
    return text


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
        rows = _tidy([row for line in lines for row in _split([line], separator)])
    except csv.Error:
        return 0
    return sum(len(row.cells) > 1 and any(map(is_date, row.cells[:12] + row.cells[-1:])) for row in rows)


def _tidy(rows: list[Row]) -> list[Row]:
    tidy = (Row(row.line, [_tidy_cell(cell) for cell in row.cells]) for row in rows)
    return [row for row in tidy if any(row.cells)]


def _tidy_cell(cell: str) -> str:
    """The cell without padding, or the marks that make a spreadsheet keep it as text."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_PLAIN_CHARACTERS)
    cell = " ".join(cell.split())
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell.strip("'")


def _archive_grids(source: str, content: bytes) -> list[Grid]:
    """An .xlsx workbook, or the zip of CSV files that FRED sends for series of several frequencies."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 4 * MAX_BYTES:
                raise _too_large(source, f"{4 * MAX_BYTES // 10**6} MB unpacked")
            names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
            tables = [name for name in names if name.lower().endswith((".csv", ".txt"))]
            if tables:
                return [text_grid(f"{source} ({name})", archive.read(name)) for name in tables]
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(f"{source} is damaged ({error}). Download or save it again.") from None
    return _workbook_grids(source, content)


def _workbook_grids(source: str, content: bytes) -> list[Grid]:
    grids = []
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            _check_size(source, (last_row + 1) * (last_column + 1))
            grids.append(_typed_grid(f"{source} (sheet {name})", sheet.to_python(skip_empty_area=False)))
    except CalamineError as error:
        raise InputError(f"{source} is no readable workbook ({error}). Save it again, or as CSV.") from None
    return grids


def _stata_grid(source: str, content: bytes) -> Grid:
    try:
        frame = pd.read_stata(io.BytesIO(content))
    except Exception as error:  # pandas lets a damaged file raise almost anything
        raise InputError(f"Cannot open the Stata file {source} ({error}). Export it as CSV.") from None
    _check_size(source, frame.size)
    # Stata stores single precision; its shortest decimal form is the number that was typed.
    single = frame.select_dtypes("float32").columns
    frame[single] = frame[single].astype(str)
    return _typed_grid(source, [list(frame.columns), *frame.to_numpy(object).tolist()])


def _typed_grid(source: str, rows: list[list]) -> Grid:
    return Grid(source, _tidy([Row(number, list(map(_as_text, row))) for number, row in enumerate(rows, 1)]))


def _as_text(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value)
