"""Labelled arrays, as NetCDF."""

from pathlib import Path

import h5py
import xarray as xr

from pacflow.store.files import FORMAT_VERSION, atomic, check_version
from pacflow.store.parts import group_name, labels_of


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    with atomic(path) as partial:
        dataset.assign_attrs(format_version=FORMAT_VERSION).to_netcdf(partial, engine="h5netcdf")


def open_dataset(path: Path) -> xr.Dataset:
    """Open lazily, so that a step holds only the variables it uses. Use it in a `with` block."""
    group = None
    if labels := [group_name(label) for label in labels_of(path) if label is not None]:
        with h5py.File(path, "r", locking=False) as file:
            group = next((name for name in labels if isinstance(file.get(name), h5py.Group)), None)
    dataset = xr.open_dataset(Path(path), engine="h5netcdf", group=group, decode_timedelta=False)
    check_version(dataset.attrs.get("format_version"), path)
    return dataset


def read_dataset(path: Path) -> xr.Dataset:
    with open_dataset(path) as dataset:
        return dataset.load()
