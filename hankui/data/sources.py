"""Where data come from: a file, or a pandas table in memory."""

import hashlib
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import NamedTuple, TypeAlias

import pandas as pd

from hankui.errors import InputError

Source: TypeAlias = str | Path | pd.DataFrame | pd.Series


class Origin(NamedTuple):
    """A source as messages and `--column` call it. `path` is None for a table in memory."""

    name: str
    path: Path | None = None

    def __str__(self) -> str:
        return self.name

    @property
    def short_name(self) -> str:
        return self.path.name if self.path else self.name

    @property
    def stem(self) -> str:
        return self.path.stem if self.path else ""

    def column_option(self, series: str, column: str) -> str:
        """How the user says that `column` holds `series`. Only Python can have given a table in memory."""
        if not self.path:
            return f'columns={{"{series}": "{column}"}}'
        plain = all(character.isalnum() or character in "_.:-" for character in column)
        return f"--column {series}={column}" if plain else f'--column "{series}={column}"'

    @property
    def fill_option(self) -> str:
        return "--fill" if self.path else "fill=True"


def as_sources(given: Source | Iterable[Source]) -> list[Source]:
    """One source or several as a list of Paths and pandas tables, with none repeated."""
    single = isinstance(given, str | bytes | PathLike | pd.DataFrame | pd.Series | dict)
    sources: dict[object, Source] = {}
    for source in given if isinstance(given, Iterable) and not single else [given]:
        if isinstance(source, pd.DataFrame | pd.Series):
            sources[id(source)] = source
        elif isinstance(source, str | PathLike):
            sources[Path(source)] = Path(source)
        else:
            raise InputError(
                f"Data must be a file's path, a pandas DataFrame or a Series, not {type(source).__name__}."
            )
    return list(sources.values())


def origins(sources: Iterable[Source]) -> list[Origin]:
    """The name of each source. Where there are several, a table in memory is numbered by its place."""
    sources = list(sources)
    return [
        Origin(str(source), Path(source))
        if isinstance(source, str | PathLike)
        else Origin(type(source).__name__ + (f" {number}" if len(sources) > 1 else ""))
        for number, source in enumerate(sources, 1)
    ]


def content_hash(source: Source) -> str:
    """The SHA-256 of a file's bytes, or of a table's labels and values written as CSV."""
    if isinstance(source, pd.DataFrame | pd.Series):
        return hashlib.sha256(source.to_csv(lineterminator="\n").encode(errors="replace")).hexdigest()
    try:
        with Path(source).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"Cannot read the data file {source}: {error.strerror}.") from None
