"""A second of two sines, in each format."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.io import savemat

from pacflow.eeg.samples import by_hand, by_library

_RATE = 100
_DATA = 2e-5 * np.sin(np.arange(_RATE) * np.array([[0.3], [0.5]]))
_NAMED: dict[str, Callable[..., Path]] = {
    "ant.cnt": by_library.ant,
    "bdf.bdf": by_library.edf,
    "brainvision.vhdr": by_library.brainvision,
    "curry.cdt": by_hand.curry,
    "edf.edf": by_library.edf,
    "eeglab.set": by_library.eeglab,
    "gdf.gdf": by_hand.gdf,
    "mne_raw.fif": by_library.fif,
    "neuroscan.cnt": by_hand.neuroscan,
    "nihon.eeg": by_hand.nihon,
    "persyst.lay": by_hand.persyst,
}
SAMPLES = (*_NAMED, "egi.mff", "egi.raw", "matrix.mat")


def write_sample(folder: Path, name: str) -> Path:
    """`name` is one of SAMPLES."""
    path = folder / name
    match name:
        case "egi.mff":
            by_library.mff(path, _DATA, _RATE, "hydrocel-32")
            for part in ("coordinates.xml", "sensorLayout.xml"):  # they describe 33 channels
                (path / part).unlink()
        case "egi.raw":
            by_hand.egi_raw(path, _DATA, _RATE, bits=16)
        case "matrix.mat":
            savemat(path, {"eeg": _DATA * 1e6, "rate": float(_RATE)})
        case _:
            _NAMED[name](path, _DATA, _RATE, ["C3", "C4"])
    return path
