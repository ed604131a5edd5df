"""Plain .mat files with a channels x samples matrix."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pacflow.eeg.formats.matrix import is_hdf5, read_rows
from pacflow.eeg.formats.source import Source, joins
from pacflow.errors import Unusable
from pacflow.problems import listing
from pacflow.tabular.units import VOLTS

NUMERIC = ("double", "single", "int", "uint")


def _load(path: Path, name: str) -> Any:
    """A variable, or a field of one as `variable.field`."""
    from pymatreader import read_mat

    top, *fields = name.split(".")
    value = read_mat(path, variable_names=[top])
    for part in (top, *fields):
        if not isinstance(value, dict) or part not in value:
            raise Unusable(f"{path.name} has no variable '{name}'. Correct input.mat.")
        value = value[part]
    return value


def variables_of(path: Path) -> dict[str, tuple[tuple[int, ...], str]]:
    from pymatreader import whosmat

    found = {name: (tuple(shape), kind) for name, shape, kind in whosmat(str(path)) if name[0] != "#"}
    if is_hdf5(path):
        import h5py

        with h5py.File(path, "r", locking=False) as file:
            found = {
                name: (getattr(file[name], "shape", ())[::-1], kind) for name, (_, kind) in found.items()
            }
    return found


def open_mat(path: Path, settings: Mapping[str, Any], sfreq: float | None) -> Source:
    """`settings` is the config's input.mat, and `sfreq` the sheet's rate for this file."""
    variables = variables_of(path)
    name = next((name for name in settings["variable"] if name.split(".")[0] in variables), None)
    if name is None:
        held = listing(f"{name} ({'x'.join(map(str, shape))})" for name, (shape, _) in variables.items())
        raise Unusable(f"{path.name}: name the EEG's variable in input.mat.variable. The file holds: {held}.")
    rate = sfreq or settings["rate"]
    if rate is None:
        raise Unusable(f"{path.name}: give its sampling rate in input.mat.rate, or in a column 'sfreq'.")
    stated = np.squeeze(_load(path, rate) if isinstance(rate, str) else rate)
    if stated.ndim or stated.dtype.kind not in "fiu":
        raise Unusable(f"{path.name}: '{rate}' is not one number. Correct input.mat.rate.")
    rate = float(stated)

    shape, kind = variables.get(name, ((), ""))
    blocks: list[NDArray] = []
    if not kind.startswith(NUMERIC) or len(shape) != 2 or shape[0] > shape[1]:
        blocks = _blocks(path, name)
        shape = (len(blocks[0]), sum(block.shape[1] for block in blocks))
    labels = list(settings["channels"]) or [str(row + 1) for row in range(shape[0])]
    if len(labels) != shape[0]:
        raise Unusable(
            f"{path.name}: '{name}' has {shape[0]} channels; input.mat.channels names {len(labels)}. "
            "Name each row once."
        )
    scale = VOLTS[settings["unit"]]

    def read(picks: Sequence[int]) -> NDArray[np.float64]:
        data = None if blocks else read_rows(path, name, picks)
        if data is None:
            data = np.concatenate(
                [block[list(picks)] for block in blocks or _blocks(path, name)], 1, dtype=float
            )
        data *= scale
        return data

    breaks = joins([block.shape[1] for block in blocks], rate)
    return Source(labels, ["eeg"] * len(labels), rate, shape[1], read, breaks, scale=[scale] * len(labels))


def _blocks(path: Path, name: str) -> list[NDArray]:
    """A matrix, or a cell of them with one per recording period, each as (channels, samples)."""
    value = _load(path, name)
    blocks = [np.atleast_2d(block) for block in (value if isinstance(value, list) else [value])]
    blocks = [block.T if len(block) > block.shape[-1] else block for block in blocks if block.size]
    if not blocks or any(
        b.ndim != 2 or b.dtype.kind not in "fiu" or len(b) != len(blocks[0]) for b in blocks
    ):
        raise Unusable(
            f"{path.name}: '{name}' is not a channels x samples matrix, nor a cell of them. "
            "Correct input.mat.variable."
        )
    return blocks
