"""EGI's simple binary files. MNE's reader misscales those that hold the converter's steps."""

import struct
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pacflow.eeg.formats.source import Source, cut_short, multiplexed
from pacflow.eeg.segments import to_ranges
from pacflow.errors import Unusable

_HEADER = struct.Struct(">i16x5hih")
_TYPES = {2: ">i2", 4: ">f4", 6: ">f8"}


def open_simple_binary(path: Path) -> Source:
    with path.open("rb") as file:
        version, sfreq, channels, _, bits, reach, stated, count = _HEADER.unpack(file.read(_HEADER.size))
        codes = [file.read(4).decode("latin-1") for _ in range(count)]
    if version - 1 in _TYPES:
        raise Unusable(f"{path.name} is segmented, which is not supported. Export the continuous recording.")
    if version not in _TYPES or min(sfreq, channels, stated) < 1 or min(count, bits) < 0:
        raise ValueError("this is not the header of a simple binary file")
    offset, width = _HEADER.size + 4 * count, channels + count  # each marker code is a further channel
    held = min(stated, max(path.stat().st_size - offset, 0) // (width * np.dtype(_TYPES[version]).itemsize))
    microvolts = reach / 2.0**bits if reach and bits else 1.0

    def read(picks: Sequence[int]) -> NDArray[np.float64]:
        data = multiplexed(path, _TYPES[version], offset, (held, width), picks)
        data *= microvolts * 1e-6
        return data

    labels = [f"E{number}" for number in range(1, channels + 1)]
    source = Source(labels, ["eeg"] * channels, float(sfreq), held, read, scale=[1e-6] * channels)
    if held < stated:
        source.notes.append(cut_short(path, held / sfreq, stated / sfreq))
    for code, lane in zip(codes, read(range(channels, width)) if count else (), strict=True):
        source.events += [
            (on / sfreq, (off - on - 1) / sfreq, code) for on, off in to_ranges(lane != 0).tolist()
        ]
    return source
