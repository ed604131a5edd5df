"""Where each channel's tile goes: on the scalp if its name or position says where it is, else in rows."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pacflow.eeg.channels.montage import electrode_key
from pacflow.report.content import Figure
from pacflow.stats.regions import CENTRE

_ROWS = {"fp": 4, "af": 3, "f": 2, "fc": 1, "ft": 1, "c": 0, "t": 0, "cp": -1, "tp": -1, "p": -2, "po": -3,
         "o": -4, "i": -5}  # fmt: skip
_NARROWING = {4: 1.1, 3: 0.75, 5: 1.1}  # of the rows near the nose and the neck
_HEAD = 5.6  # radius, in 10-10 steps
_CLOSEST = 0.7  # tiles any nearer would be too small to read
_DENSE = 25  # channels with positions: from here on they are packed, whatever their names
_SLOTS = 1.12  # of the lattice, for each channel: the spare ones let tiles stay near their electrodes
XYZ = ["head_x", "head_y", "head_z"]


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


def placed(figure: Figure, places: pd.DataFrame | None) -> Figure:
    """A scalp map, with its channels' positions among its numbers."""
    if places is None or not {"channel", "outlined"} <= set(figure.numbers):
        return figure
    towards = ("the right ear", "the nose", "the vertex")
    about = {
        name: f"The electrode's position towards {to}, in metres."
        for name, to in zip(XYZ, towards, strict=True)
    }
    numbers = figure.numbers.join(places.round(4).set_axis(XYZ, axis=1), on="channel")
    return replace(figure, numbers=numbers, described={**figure.described, **about})


def _packed(positions: NDArray) -> tuple[NDArray, float]:
    """The places on a square lattice in a disc that lie nearest to the electrodes, as seen from above."""
    from scipy.optimize import linear_sum_assignment

    x, y, z = (positions - CENTRE).T
    flat = np.column_stack([x, y]) * (np.arctan2(np.hypot(x, y), z) / (np.hypot(x, y) + 1e-12))[:, None]
    flat[:, 1] -= flat[:, 1].mean()
    side = np.arange(-len(flat), len(flat) + 1.0)
    lattice = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    radii = np.hypot(*lattice.T)
    lattice = lattice[radii <= np.sort(radii)[int(_SLOTS * len(flat))] + 1e-9]
    flat *= np.sqrt((lattice**2).mean() / max((flat**2).mean(), 1e-12))
    centres = lattice[linear_sum_assignment(((flat[:, None] - lattice) ** 2).sum(axis=-1))[1]]
    return centres, np.hypot(*centres.T).max() + 0.8


def _on_head(centres: NDArray, known: NDArray, head: float) -> Layout:
    centres[~known] = _in_rows((~known).sum(), int(2 * head) - 1) + np.array([1.7 - head, -head - 0.7])
    return Layout(centres, head, np.full(2, -0.707 * head - 0.42))


def layout(channels: Sequence[str], places: pd.DataFrame | None = None) -> Layout:
    """Channels without a place go below the head. With few or crowded places there is no head.

    `places` has three coordinates by channel.
    """
    if places is not None:
        positions = places.reindex(channels).to_numpy(float)
        if (known := np.isfinite(positions).all(axis=1)).sum() >= _DENSE:
            centres = np.empty((len(channels), 2))
            centres[known], head = _packed(positions[known])
            return _on_head(centres, known, head)
    centres = np.array([_position(str(name)) for name in channels])
    known = np.isfinite(centres[:, 0])
    if known.sum() >= max(5, len(channels) / 2):
        apart = np.abs(centres[known, None] - centres[known]).max(axis=-1)
        pitch = min(apart[np.triu_indices(len(apart), 1)].min(), 2.0)
        if pitch >= _CLOSEST:
            return _on_head(centres / pitch, known, _HEAD / pitch)
    columns = len(channels) if len(channels) <= 4 else math.ceil(math.sqrt(1.2 * len(channels)))
    centres = _in_rows(len(channels), columns)
    return Layout(centres, 0.0, centres[(len(channels) - 1) // columns * columns])
