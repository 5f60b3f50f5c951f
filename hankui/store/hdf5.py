"""results.h5: arrays with named dimensions and units, readable with h5py alone."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from hankui.errors import InputError
from hankui.results import Array, Result
from hankui.store.plain import json_ready

_UNIT_OF_SUFFIX = {"pp": "percentage points", "pct": "percent"}


def write_hdf5(path: Path, result: Result, attributes: Mapping[str, Any]) -> None:
    # Built in memory, because the HDF5 library can crash the process when a write to disk fails.
    image = io.BytesIO()
    with h5py.File(image, "w") as file:
        file.attrs.update(attributes)
        for name, array in (_series_arrays(result) | dict(result.arrays)).items():
            values = np.asarray(array.values)
            if values.dtype.kind in "UO":
                values = values.astype(str).astype(h5py.string_dtype())
            dataset = file.create_dataset(name, data=values)
            dataset.attrs["units"] = array.unit
            dataset.attrs["dims"] = np.array(array.dims, dtype=h5py.string_dtype())
            for dimension, label in zip(dataset.dims, array.dims, strict=True):
                dimension.label = label
    path.write_bytes(image.getbuffer())


def _series_arrays(result: Result) -> dict[str, Array]:
    index = next(iter(result.series), "")
    arrays = {}
    for name, column in result.series.items():
        cells = json_ready(column)
        if all(cell is None or isinstance(cell, int | float) for cell in cells):
            values = np.array([np.nan if cell is None else cell for cell in cells])
        else:
            values = np.array(["" if cell is None else str(cell) for cell in cells])
        unit = _UNIT_OF_SUFFIX.get(name.rpartition("_")[2], "")
        arrays[f"series/{name}"] = Array(values, (index,), unit)
    return arrays


class StoredArrays(Mapping[str, Array]):
    """The arrays of a results.h5 by path, each read only when asked for."""

    def __init__(self, path: Path) -> None:
        self._path = path

    @contextmanager
    def _open(self) -> Iterator[Any]:
        try:
            with h5py.File(self._path, "r", locking=False) as file:
                yield file
        except (OSError, RuntimeError):
            raise InputError(
                f"{self._path} is missing or damaged. Rerun the config.yaml beside it."
            ) from None

    def format_version(self) -> Any:
        with self._open() as file:
            return json_ready(file.attrs.get("format_version"))

    @cached_property
    def _names(self) -> list[str]:
        with self._open() as file:
            names: list[str] = []
            file.visit(names.append)
            return [name for name in names if isinstance(file[name], h5py.Dataset)]

    def __getitem__(self, name: str) -> Array:
        if name not in self._names:
            raise KeyError(name)
        with self._open() as file:
            dataset = file[name]
            is_text = h5py.check_string_dtype(dataset.dtype) is not None
            values = np.asarray(dataset.asstr()[()], dtype=str) if is_text else np.asarray(dataset[()])
            return Array(values, tuple(dataset.attrs["dims"]), dataset.attrs["units"])

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
