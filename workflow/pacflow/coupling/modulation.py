"""Tort's modulation index and the phase measures, with surrogates, over channels and frequency pairs."""

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling import filters, kernel
from pacflow.coupling.distribution import (
    against_surrogates,
    modulation_index,
    phase_bias,
    phase_bins,
    phase_max,
    preferred_phase,
)
from pacflow.coupling.request import Request

_NAMES = ("mi", "mi_surrogate", "mi_z", "phase_bias", "phase_bias_surrogate")


def modulation(request: Request) -> dict[str, NDArray]:
    """Arrays over (channel, phase, amplitude), NaN outside `usable`. `distribution` has the bins last."""
    pieces, grid, usable, shape = request.pieces, request.grid, request.usable, request.shape
    out = {name: np.full(shape, np.nan) for name in _NAMES}
    distribution = np.full((kernel.N_BINS, *shape), np.nan)
    rows = np.flatnonzero(usable.any(axis=1))
    # A fixed band's envelopes serve every phase frequency; a variable band has its own for each.
    columns = {row: np.flatnonzero(usable[row] if grid.variable else usable.any(axis=0)) for row in rows}
    taps = {
        row: kernel.pack(grid.amplitude_bank(pieces.sfreq, row, columns[row]))
        for row in (rows if grid.variable else rows[:1])
    }
    phase_bank = grid.phase_bank(pieces.sfreq, rows)
    margin = pieces.margin(grid)
    distinct, slots = kernel.plan_shifts(request.shifts())

    for channel in range(shape[0]):
        signal, live = pieces.cut(channel, margin)
        if not live.size or not rows.size:
            continue
        for row, slow in zip(rows, filters.analytic(signal, phase_bank, margin), strict=True):
            if row in taps:
                amplitude = kernel.envelopes(signal, taps[row], margin)
            shares = kernel.distributions(amplitude, phase_bins(slow), distinct[live], slots[live])
            values = (
                *against_surrogates(modulation_index(shares)),
                *against_surrogates(phase_bias(shares))[:2],
            )
            bands = len(columns[row])
            for name, value in zip(_NAMES, values, strict=True):
                out[name][channel, row, columns[row]] = value[:bands]
            distribution[:, channel, row, columns[row]] = shares[:, 0, :bands]

    for array in (*out.values(), distribution):
        array[..., ~usable] = np.nan
    return {
        **out,
        "phase_max": phase_max(distribution),
        "preferred_phase": preferred_phase(distribution),
        "distribution": np.moveaxis(distribution, 0, -1),
    }
