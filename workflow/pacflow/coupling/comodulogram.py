"""Phase-amplitude coupling over a grid of frequency pairs, as a labelled dataset."""

from collections.abc import Sequence
from typing import Any

import xarray as xr
from numpy.typing import ArrayLike

from pacflow.coupling.couple import couple, labelled
from pacflow.coupling.diagnostics import diagnose
from pacflow.coupling.grid import Grid
from pacflow.coupling.inputs import as_pieces
from pacflow.coupling.request import Request


def comodulogram(
    data: Any,
    sfreq: float | None = None,
    *,
    phase_freqs: ArrayLike,
    amplitude_freqs: ArrayLike,
    phase_width: float = 2.0,
    amplitude_width: float | str = 20.0,
    segment_length: float = 2.0,
    surrogates: int = 200,
    mask_overlap: bool = True,
    seed: int = 0,
    estimators: Sequence[str] = (),
    count: int | None = None,
) -> xr.Dataset:
    """Tort's modulation index and the phase measures, against time-shift surrogates.

    Parameters
    ----------
    data
        An MNE Raw or a (channels, times) array is filtered whole and then cut into consecutive segments; a
        Raw's bad channels and BAD spans are left out. MNE Epochs or a (segments, channels, times) array are
        filtered one by one, and keep their own length. Filters see zeros beyond the ends, so high-pass data
        that drifts. Any unit will do.
    sfreq
        Sampling rate in Hz. Needed for arrays only.
    phase_freqs, amplitude_freqs
        Centres of the bands, in Hz.
    phase_width, amplitude_width
        Widths in Hz. ``amplitude_width="variable"`` runs from 2 Hz below each amplitude frequency to one
        phase frequency above it.
    segment_length
        Seconds. Each segment's distribution is normalised before they are averaged.
    surrogates
        Number of time-shifted copies. With 0, the variables that need them are NaN.
    mask_overlap
        Give NaN where the amplitude band's centre is less than 1.4 of its widths above the phase frequency.
        A band that passes the Nyquist frequency is always NaN.
    seed
        Seeds the shifts.
    estimators
        Further variables: any of "mvl", "plv", "ozkurt", "glm" and "dar".
    count
        Use every segment, but give what draws of this many would on average, so that data of any length
        can be compared. ``mi_z_pooled`` is then the z of all segments together, which tests for coupling.

    Returns
    -------
    ``mi``, ``mi_surrogate``, ``mi_z``, ``phase_bias``, ``phase_bias_surrogate``, ``phase_max`` and
    ``preferred_phase`` over (channel, phase_freq, amplitude_freq), and ``distribution`` with phase_bin too.
    Angles are degrees, with 0 at the slow wave's peak. A flat channel is NaN. ``harmonic`` and
    ``no_peak`` are 1 where the coupling should be doubted; see `pacflow.coupling.diagnostics`.
    """
    grid = Grid.build(phase_freqs, amplitude_freqs, phase_width, amplitude_width)
    pieces, channels = as_pieces(data, sfreq, segment_length, grid.reach)
    usable = grid.usable(pieces.sfreq / 2, mask_overlap)
    arrays = couple(Request(pieces, grid, usable, surrogates, seed, count=count), estimators)
    variables = labelled(arrays, channels, grid) | diagnose(pieces, grid, usable)
    return xr.Dataset(variables).assign_attrs(
        sfreq=pieces.sfreq,
        n_segments=len(pieces.starts),
        segment_length=pieces.length / pieces.sfreq,
        surrogates=surrogates,
    )
