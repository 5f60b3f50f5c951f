"""A file as grids of text cells, whatever its format."""

import io
import re
import zipfile
import zlib
from pathlib import Path

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from hankui.config.decoding import decode
from hankui.data.delimited import delimited_grid
from hankui.data.frames import frame_grid
from hankui.data.grid import Grid, check_size, too_large, typed_grid
from hankui.errors import InputError

MAX_BYTES = 50_000_000

_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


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


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"The data file {path} does not exist. `hankui data fetch` downloads one.") from None
    except OSError as error:
        raise InputError(f"Cannot read the data file {path}: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise too_large(str(path), f"{MAX_BYTES // 10**6} MB")
    return content


def text_grid(source: str, content: bytes) -> Grid:
    text = decode(content).text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{source} is not text, Excel or Stata data. Save it as CSV.")
    if re.match(r"\s*(<[!?a-zA-Z]|\{|\[\s*[{\[]|%PDF)", text):
        raise InputError(
            f"{source} is a web page, XML, JSON or PDF, not a table. Download the data as CSV or Excel."
        )
    return delimited_grid(source, text)


def _archive_grids(source: str, content: bytes) -> list[Grid]:
    """An .xlsx workbook, or the zip of CSV files that FRED sends for series of several frequencies."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 4 * MAX_BYTES:
                raise too_large(source, f"{4 * MAX_BYTES // 10**6} MB unpacked")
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
            check_size(source, (last_row + 1) * (last_column + 1))
            grids.append(typed_grid(f"{source} (sheet {name})", sheet.to_python(skip_empty_area=False)))
    except CalamineError as error:
        raise InputError(f"{source} is no readable workbook ({error}). Save it again, or as CSV.") from None
    return grids


def _stata_grid(source: str, content: bytes) -> Grid:
    try:
        frame = pd.read_stata(io.BytesIO(content))
    except Exception as error:  # pandas lets a damaged file raise almost anything
        raise InputError(f"Cannot open the Stata file {source} ({error}). Export it as CSV.") from None
    return frame_grid(source, frame)
