"""Named arrays in one checksummed file: the format of cache entries and checkpoints."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from hankui.store.atomic import replacing

SUFFIX = ".npz"


def write_archive(path: Path, arrays: Mapping[str, np.ndarray]) -> None:
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        # Zip checksums each member but not the list of members, so the count is kept as well.
        archive.comment = str(len(arrays)).encode()
        for name, values in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(values), allow_pickle=False)


def read_archive(path: Path) -> dict[str, np.ndarray] | None:
    """The arrays in `path`, or None if it is absent or damaged."""
    try:
        with zipfile.ZipFile(path) as archive:
            # Reading a member whole checks its checksum before NumPy trusts its header.
            arrays = {
                name.removesuffix(".npy"): np.lib.format.read_array(io.BytesIO(archive.read(name)))
                for name in archive.namelist()
            }
            return arrays if int(archive.comment) == len(arrays) else None
    except Exception:  # Damage surfaces as any of a dozen errors, and all mean the same here.
        return None
