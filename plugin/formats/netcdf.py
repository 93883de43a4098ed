"""Datasets in NetCDF, laid out as Capytaine saves them."""

from hashlib import sha256
from pathlib import Path

import numpy as np
import xarray as xr

from wetmodes.formats.writing import replacing
from wetmodes.meshing.errors import InputError

_CHECKSUM = "wetmodes_checksum"


def check_ours(path: Path) -> None:
    """A file may be replaced only while it holds what wetmodes wrote."""
    if not path.exists():
        return
    try:
        with xr.open_dataset(path, engine="scipy") as old:
            ours = old.attrs.get(_CHECKSUM) == _checksum(old)
    except Exception:  # whatever cannot be read is not ours
        ours = False
    if not ours:
        raise InputError(f"{path}: it exists, and is not as wetmodes wrote it. Choose another name")


def write_dataset(path: Path, dataset: xr.Dataset) -> None:
    """NetCDF has no complex numbers, so they get a first dimension of "re" and "im"."""
    parts = xr.DataArray(["re", "im"], dims="complex", name="complex")
    split = {
        name: xr.concat([values.real, values.imag], parts)
        for name, values in dataset.data_vars.items()
        if np.iscomplexobj(values)
    }
    dataset = dataset.assign(split)
    check_ours(path)
    with replacing(path) as draft:
        # Version 3 holds names as arrays of characters, which is how BEMIO reads them.
        dataset.assign_attrs({_CHECKSUM: _checksum(dataset)}).to_netcdf(draft, engine="scipy")


def _checksum(dataset: xr.Dataset) -> str:
    contents = sorted((str(name), values.to_numpy().tolist()) for name, values in dataset.variables.items())
    return sha256(repr(contents).encode()).hexdigest()
