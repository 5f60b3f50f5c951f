"""`hankui replicate --build-sources`: the source files that can be made from a FRED download."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from hankui.data import Dataset, read_series
from hankui.data.catalogue import NEEDS
from hankui.errors import InputError
from hankui.models.precautionary.observables import SOURCES, source_columns
from hankui.store.atomic import check_writable, replacing

MONTHLY, QUARTERLY = "data/fred.csv", "data/fred_qd.csv"
_FETCH = "hankui data fetch replicate --out download.csv"
# FRED-QD may have these over a longer span than the monthly file does.
_AT_EITHER_FREQUENCY = ("FEDFUNDS", "CNP16OV")


class Built(NamedTuple):
    """The files that were written, and the FRED series that each of the others lacks."""

    written: list[Path]
    lacking: dict[str, list[str]]


def build_sources(folder: Path, downloads: Sequence[Path]) -> Built:
    """Write each file whose series are all in `downloads`. No file is replaced."""
    if not downloads:
        raise InputError(f"--build-sources needs --data with a FRED download, which `{_FETCH}` makes.")
    dataset = read_series([path.expanduser() for path in downloads])
    monthly = NEEDS["separations"]
    wanted: dict[str, dict[str, tuple[str, ...]]] = {
        MONTHLY: {name: (name,) if name in dataset else () for name in monthly},
        QUARTERLY: {name: source_columns(dataset, name) for name in SOURCES if name not in monthly},
    }
    lacking = {file: [name for name, found in series.items() if not found] for file, series in wanted.items()}
    contents = {
        folder.expanduser() / file: _as_csv(
            dataset, [column for found in series.values() for column in found], file
        )
        for file, series in wanted.items()
        if not lacking[file]
    }
    if not contents:
        needs = "; ".join(f"{file} needs {', '.join(names)}" for file, names in lacking.items())
        raise InputError(f"No source file can be built from these data: {needs}. `{_FETCH}` gets them all.")
    for path in contents:
        if path.exists():
            raise InputError(f"{path} exists. Remove it, or give --build-sources another folder.")
        check_writable(path.parent)
    for path, content in contents.items():
        with replacing(path) as file:
            file.write(content)
    return Built(list(contents), {file: names for file, names in lacking.items() if names})


def _as_csv(dataset: Dataset, names: Sequence[str], file: str) -> bytes:
    """In the layout of a FRED download. A missing period stays missing."""
    columns = {name: dataset.as_read(name) for name in names}
    for name, series in columns.items():
        if file == MONTHLY and series.index.freqstr != "M":
            raise InputError(f"{file} needs {name} by month, and the data do not have it so. Use `{_FETCH}`.")
    if file == QUARTERLY:
        for name in _AT_EITHER_FREQUENCY:
            with suppress(InputError):
                columns[name] = dataset.quarterly(name)
    table = pd.DataFrame({name: series.to_timestamp() for name, series in columns.items()}).sort_index()
    return table.to_csv(index_label="observation_date", float_format="%.15g", lineterminator="\n").encode()
