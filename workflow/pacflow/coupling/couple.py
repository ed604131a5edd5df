"""Every coupling measure of a recording's segments, as plain arrays and with their axes named."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling.distribution import BIN_CENTRES
from pacflow.coupling.grid import Grid
from pacflow.coupling.measures import chosen
from pacflow.coupling.pieces import Pieces
from pacflow.coupling.request import Request

DIMS = ("channel", "phase_freq", "amplitude_freq")
_ANGLES = ("phase_max", "preferred_phase")
Variables = dict[str, tuple[tuple[str, ...], Any, dict[str, str]]]  # dimensions, values and attributes


def labelled(arrays: Mapping[str, NDArray], channels: Sequence[str], grid: Grid) -> Variables:
    """Name the axes of arrays over (channel, phase, amplitude[, bin]), or over (channel, phase)."""
    hertz, degrees = {"units": "Hz"}, {"units": "degrees"}
    return {
        "channel": (("channel",), np.array(channels, object), {}),
        "phase_freq": (("phase_freq",), grid.phase_freqs, hertz),
        "amplitude_freq": (("amplitude_freq",), grid.amplitude_freqs, hertz),
        "phase_bin": (("phase_bin",), BIN_CENTRES, degrees),
        **{
            name: ((*DIMS, "phase_bin")[: array.ndim], array, degrees if name in _ANGLES else {})
            for name, array in arrays.items()
        },
    }


def couple(
    pieces: Pieces,
    grid: Grid,
    usable: NDArray,
    *,
    surrogates: int,
    seed: int,
    estimators: Sequence[str] = (),
    max_shift: float | None = None,
) -> dict[str, NDArray]:
    """Every measure for the `usable` pairs."""
    request = Request(pieces, grid, usable, surrogates, seed, max_shift)
    arrays: dict[str, NDArray] = {}
    for measure in chosen(estimators):
        if measure.name not in arrays:  # one computation can give several
            arrays |= measure.compute(request)
    return arrays
