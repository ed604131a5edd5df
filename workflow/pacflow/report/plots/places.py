"""Where each channel's tile goes: on the scalp if its name says where it is, else in rows."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pacflow.eeg.channels.montage import electrode_key

_ROWS = {"fp": 4, "af": 3, "f": 2, "fc": 1, "ft": 1, "c": 0, "t": 0, "cp": -1, "tp": -1, "p": -2, "po": -3,
         "o": -4, "i": -5}  # fmt: skip
_NARROWING = {4: 1.1, 3: 0.75, 5: 1.1}  # of the rows near the nose and the neck
_HEAD = 5.6  # radius, in 10-10 steps
_CLOSEST = 0.7  # tiles any nearer would be too small to read


class Layout(NamedTuple):
    """Centres are in units of the distance between neighbouring tiles, with y towards the nose."""

    centres: NDArray
    head: float  # its radius about the origin; 0 without one
    key: NDArray  # the centre of the tile that carries the axis labels


def _site(name: str) -> tuple[float, float] | None:
    match = re.fullmatch(r"([a-z]+?)(z|10|[1-9])", name)
    if not match or match[1] not in _ROWS:
        return None
    row, index = _ROWS[match[1]], 0 if match[2] == "z" else int(match[2])
    return (index + 1) // 2 * (-1) ** index * _NARROWING.get(abs(row), 1.0), row


def _position(channel: str) -> NDArray:
    """Of a 10-10 name, or midway between the two of a bipolar pair; NaN for any other."""
    sites = [site for site in map(_site, electrode_key(channel).split("-")) if site]
    return np.mean(sites, axis=0) if sites else np.full(2, np.nan)


def _in_rows(count: int, columns: int) -> NDArray:
    row, column = np.divmod(np.arange(count), columns)
    return np.column_stack([column, -row]).astype(float)


def layout(channels: Sequence[str]) -> Layout:
    """Channels without a place go below the head. With few or crowded places there is no head."""
    centres = np.array([_position(str(name)) for name in channels])
    known = np.isfinite(centres[:, 0])
    if known.sum() >= max(5, len(channels) / 2):
        apart = np.abs(centres[known, None] - centres[known]).max(axis=-1)
        pitch = min(apart[np.triu_indices(len(apart), 1)].min(), 2.0)
        if pitch >= _CLOSEST:
            centres, head = centres / pitch, _HEAD / pitch
            columns = int(2 * head) - 1
            centres[~known] = _in_rows((~known).sum(), columns) + np.array([1.7 - head, -head - 0.7])
            return Layout(centres, head, np.full(2, -0.707 * head - 0.42))
    columns = len(channels) if len(channels) <= 4 else math.ceil(math.sqrt(1.2 * len(channels)))
    centres = _in_rows(len(channels), columns)
    return Layout(centres, 0.0, centres[(len(channels) - 1) // columns * columns])
