"""Every coupling measure of a recording's segments, as plain arrays and with their axes named."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling.averaging import over_draws
from pacflow.coupling.distribution import BIN_CENTRES
from pacflow.coupling.grid import Grid
from pacflow.coupling.measures import chosen
from pacflow.coupling.request import Request

DIMS = ("channel", "phase_freq", "amplitude_freq")
_ANGLES = ("phase_max", "preferred_phase")
Variables = dict[str, tuple[tuple[str, ...], Any, dict[str, str]]]  # dimensions, values and attributes


def _dims(name: str) -> tuple[str, ...]:
    return (*DIMS, {"half": "half", "jackknife": "block"}.get(name.rpartition("_")[2], "phase_bin"))


def labelled(arrays: Mapping[str, NDArray], channels: Sequence[str], grid: Grid) -> Variables:
    """Name the axes of arrays over (channel, phase, amplitude), and of a fourth that the name implies."""
    hertz, degrees = {"units": "Hz"}, {"units": "degrees"}
    return {
        "channel": (("channel",), np.array(channels, object), {}),
        "phase_freq": (("phase_freq",), grid.phase_freqs, hertz),
        "amplitude_freq": (("amplitude_freq",), grid.amplitude_freqs, hertz),
        "phase_bin": (("phase_bin",), BIN_CENTRES, degrees),
        **{
            name: (_dims(name)[: array.ndim], array, degrees if name in _ANGLES else {})
            for name, array in arrays.items()
        },
    }


def couple(request: Request, estimators: Sequence[str] = ()) -> dict[str, NDArray]:
    """The measures that are always computed, and the `estimators`."""
    arrays: dict[str, NDArray] = {}
    for measure in chosen(estimators):
        if measure.name not in arrays:  # one computation can give several
            arrays |= measure.compute(request) if measure.rescales else over_draws(measure, request)
    return arrays
