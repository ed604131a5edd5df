"""Measures that are the length of a mean vector: the slow wave's phase times something of the envelope."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling import distribution, filters
from pacflow.coupling.grid import Grid
from pacflow.coupling.request import Request

# From envelopes (band, segment, time), the phase filter and the margin to drop at each end.
Fast = Callable[[NDArray, NDArray, int], NDArray]


def unit(analytic: NDArray) -> NDArray:
    """The phase alone, as complex numbers of length 1."""
    return analytic / np.maximum(np.abs(analytic), 1e-30)


def _shifted_means(slow: NDArray, fast: NDArray, shifts: NDArray) -> NDArray:
    """|mean over segments and t of conj(slow[t]) fast[t + shift]|, from both spectra: (shift, band).

    One inverse FFT gives the circular cross-correlation at every shift, so surrogates cost almost nothing.
    """
    correlation = np.fft.ifft(slow.conj() * fast) / slow.shape[-1]
    return np.abs(np.take_along_axis(correlation, shifts[None], axis=-1).mean(axis=1)).T


def _envelopes(signal: NDArray, grid: Grid, usable: NDArray, sfreq: float, trim: int) -> Iterator[tuple]:
    """For each phase frequency with a usable pair: its row, its columns, and their (band, segment, time)."""
    cache: dict[int, NDArray] = {}
    for row in np.flatnonzero(usable.any(axis=1)).tolist():
        columns = np.flatnonzero(usable[row]).tolist()
        if grid.variable:
            cache.clear()
        if new := [column for column in columns if column not in cache]:
            bands = filters.analytic(signal, grid.amplitude_bank(sfreq, row, np.array(new)), trim)
            cache.update(zip(new, map(np.abs, bands), strict=True))
        yield row, columns, np.array([cache[column] for column in columns])


def vector_length(name: str, request: Request, fast_of: Fast) -> dict[str, NDArray]:
    pieces, grid, shifts = request.pieces, request.grid, request.shifts()
    out = np.full((3, *request.shape), np.nan)
    margin = pieces.margin(grid)
    for channel in range(len(pieces.data)):
        signal, live = pieces.cut(channel, 2 * margin)  # the envelope may be filtered a second time
        if not live.size:
            continue
        signal = signal.astype(np.float32)
        for row, columns, envelope in _envelopes(signal, grid, request.usable, pieces.sfreq, margin):
            bank = grid.phase_bank(pieces.sfreq, np.array([row]))
            slow = unit(next(filters.analytic(signal, bank, 2 * margin)))
            fast = fast_of(envelope, bank[0], margin)
            values = _shifted_means(np.fft.fft(slow), np.fft.fft(fast), shifts[live]).astype(float)
            out[:, channel, row, columns] = distribution.against_surrogates(values)
    return dict(zip((name, f"{name}_surrogate", f"{name}_z"), out, strict=True))
