"""The draws as a netCDF-4 file in the layout of ArviZ's `InferenceData`, written with h5py alone."""

import io
from collections.abc import Mapping

import h5py
import numpy as np

from hankui.estimation.posterior import Posterior


def posterior_file(posterior: Posterior) -> bytes:
    assert posterior.chains is not None
    statistics = {
        "lp": posterior.chains.log_posterior,
        "accepted": posterior.chains.accepted.astype(np.int8),
        "failure": posterior.chains.failure,
    }
    image = io.BytesIO()
    with h5py.File(image, "w", track_order=True) as file:
        _write_group(file, "posterior", posterior.draws)
        _write_group(file, "sample_stats", statistics)
    return image.getvalue()


def _write_group(file: h5py.File, name: str, variables: Mapping[str, np.ndarray]) -> None:
    group = file.create_group(name, track_order=True)
    group.attrs["inference_library"] = "hankui"
    # netCDF's dimensions are HDF5's dimension scales.
    scales = []
    for dimension, length in zip(("chain", "draw"), next(iter(variables.values())).shape, strict=True):
        scales.append(group.create_dataset(dimension, data=np.arange(length)))
        scales[-1].make_scale(dimension)
    for label, values in variables.items():
        dataset = group.create_dataset(label, data=values, compression="gzip", compression_opts=1)
        for axis, scale in zip(dataset.dims, scales, strict=True):
            axis.attach_scale(scale)
