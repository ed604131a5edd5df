"""EGI's simple binary files."""

import struct
from collections.abc import Sequence
from pathlib import Path

import mne
import numpy as np
from numpy.typing import NDArray

from pacflow.eeg.formats.source import Source, from_raw, multiplexed
from pacflow.errors import Unusable

_HEADER = struct.Struct(">i16x5hih")
_TYPES = {2: ">i2", 4: ">f4", 6: ">f8"}


def open_simple_binary(path: Path) -> Source:
    with path.open("rb") as file:
        version, _, channels, _, bits, reach, samples, codes = _HEADER.unpack(file.read(_HEADER.size))
    if version - 1 in _TYPES:
        raise Unusable(f"{path.name} is segmented, which is not supported. Export the continuous recording.")
    source = from_raw(mne.io.read_raw_egi(path))
    source.kinds = ["misc" if kind == "stim" else kind for kind in source.kinds]  # already among the events
    source.scale = [1e-6] * len(source.labels)
    if reach and bits:
        # Some versions of MNE turn the converter's steps into microvolts, not volts, so none is asked.

        def read(picks: Sequence[int]) -> NDArray[np.float64]:
            offset = _HEADER.size + 4 * codes
            data = multiplexed(path, _TYPES[version], offset, (samples, channels + codes), picks)
            data *= reach / 2.0**bits * 1e-6
            return data

        source.read = read
    return source
