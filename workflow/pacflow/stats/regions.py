"""Means of a recording's maps over regions and band pairs."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pacflow.eeg.channels.montage import electrode_key

# The 10-20 sites on a sphere, in degrees: from the vertex, and from the nose towards the right ear.
_SITES = {
    "Fp1": (90, -18), "Fp2": (90, 18), "F7": (90, -54), "F3": (60, -39), "Fz": (45, 0), "F4": (60, 39),
    "F8": (90, 54), "T7": (90, -90), "C3": (45, -90), "Cz": (0, 0), "C4": (45, 90), "T8": (90, 90),
    "P7": (90, -126), "P3": (60, -141), "Pz": (45, 180), "P4": (60, 141), "P8": (90, 126), "O1": (90, -162),
    "O2": (90, 162),
}  # fmt: skip
CENTRE = np.array([0, 0.01, 0.04])  # of that sphere, in metres in the head frame


def nearest_sites(channels: Sequence[str], positions: NDArray) -> list[str | None]:
    """The 10-20 site that each channel lies nearest to. A site that the cap has lies where the cap has it."""
    directions = (positions - CENTRE) / np.linalg.norm(positions - CENTRE, axis=1, keepdims=True)
    down, around = np.radians(list(_SITES.values())).T
    sites = np.column_stack([np.sin(down) * np.sin(around), np.sin(down) * np.cos(around), np.cos(down)])
    placed = np.isfinite(directions).all(axis=1)
    keys, names = [electrode_key(site) for site in _SITES], list(_SITES)
    for channel, direction in zip(np.array(channels)[placed], directions[placed], strict=True):
        if electrode_key(channel) in keys:
            sites[keys.index(electrode_key(channel))] = direction
    nearest = np.argmax(np.nan_to_num(directions) @ sites.T, axis=1)
    return [names[index] if known else None for index, known in zip(nearest, placed, strict=True)]


def cell_masks(
    channels: Sequence[str],
    phase_freqs: NDArray,
    amplitude_freqs: NDArray,
    regions: Mapping[str, Sequence[str]],
    band_pairs: Mapping[str, Mapping[str, Any]],
) -> NDArray[np.bool_]:
    """Which points belong to each cell, as (region, band pair, channel, phase, amplitude)."""

    def within(freqs: NDArray, limits: Sequence[float]) -> NDArray:
        return (freqs >= limits[0] - 1e-6) & (freqs <= limits[1] + 1e-6)

    rows = np.array([np.isin(channels, list(members)) for members in regions.values()])
    pairs = np.array(
        [
            np.outer(within(phase_freqs, p["phase"]), within(amplitude_freqs, p["amplitude"]))
            for p in band_pairs.values()
        ]
    )
    return rows[:, None, :, None, None] & pairs[None, :, None]


def cell_means(values: NDArray, masks: NDArray[np.bool_]) -> NDArray:
    """Over the points that have a value; NaN where none has. Further axes of `values` come last."""
    weights = masks.reshape(masks.shape[0] * masks.shape[1], -1).astype(float)
    flat = values.reshape(weights.shape[1], -1)
    known = np.isfinite(flat)
    counts = weights @ known
    means = weights @ np.where(known, flat, 0) / np.where(counts > 0, counts, np.nan)
    return means.reshape(*masks.shape[:2], *values.shape[3:])
