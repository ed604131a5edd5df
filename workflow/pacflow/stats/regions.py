"""Means of a recording's maps over regions and band pairs."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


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
