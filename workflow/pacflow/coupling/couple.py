"""Every coupling measure of a recording's segments, as plain arrays and with their axes named."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling.distribution import BIN_CENTRES
from pacflow.coupling.estimators import PACTOOLS_METHODS, WITH_SURROGATES, pactools_measure, vector_measure
from pacflow.coupling.grid import Grid
from pacflow.coupling.modulation import modulation
from pacflow.coupling.pieces import Pieces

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
    """Every measure for the `usable` pairs. All channels, pairs and estimators share a segment's shifts."""
    if surrogates != int(surrogates) or surrogates < 0 or surrogates == 1:
        raise ValueError(f"surrogates must be 0, or a whole number from 2 up, not {surrogates!r}.")
    if unknown := set(estimators) - {"mi", *WITH_SURROGATES, *PACTOOLS_METHODS}:
        known = ", ".join((*WITH_SURROGATES, *PACTOOLS_METHODS))
        raise ValueError(f"Unknown estimators {sorted(unknown)}; choose from {known}.")
    if pieces.length < round(pieces.sfreq / grid.phase_freqs.min()):
        raise ValueError(
            f"Segments of {pieces.length / pieces.sfreq:g} s hold less than one cycle of "
            f"{grid.phase_freqs.min():g} Hz. Use longer segments or higher phase frequencies."
        )
    shifts = pieces.shifts(int(surrogates), seed, max_shift)
    arrays = modulation(pieces, grid, usable, shifts)
    for name in estimators:
        if name in WITH_SURROGATES:
            arrays |= vector_measure(name, pieces, grid, usable, shifts)
        elif name in PACTOOLS_METHODS:
            arrays[name] = pactools_measure(name, pieces, grid, usable, seed)
    return arrays
