"""Measures that are the length of a mean vector: the slow wave's phase times something of the envelope."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling import draws, filters
from pacflow.coupling.distribution import against_surrogates
from pacflow.coupling.grid import Grid
from pacflow.coupling.request import Request

# From envelopes (band, segment, time), the phase filter and the margin to drop at each end.
Fast = Callable[[NDArray, NDArray, int], NDArray]
_DRAWS = 100  # at least; their noise is a few hundredths of a z
_HALF_DRAWS = 20
_CHUNK = 40_000  # samples at a time, so that memory does not grow with the recording


def unit(analytic: NDArray) -> NDArray:
    """The phase alone, as complex numbers of length 1."""
    return analytic / np.maximum(np.abs(analytic), 1e-30)


def _shifted_means(slow: NDArray, fast: NDArray, shifts: NDArray) -> NDArray:
    """The mean over t of conj(slow[t]) fast[t + shift], as (band, segment, shift).

    One inverse FFT gives the circular cross-correlation at every shift, so surrogates cost almost nothing.
    """
    correlation = np.fft.ifft(np.fft.fft(slow).conj() * np.fft.fft(fast))
    return np.take_along_axis(correlation, shifts[None], axis=-1) / slow.shape[-1]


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


def _weights(request: Request, live: NDArray) -> tuple[NDArray[np.float32], list[slice]]:
    """(draw, live segment), and the draws that each result averages: pooled, drawn, and the two halves."""
    rng, everything = np.random.default_rng(request.seed), np.arange(len(live))
    count = request.count or len(live)
    kinds = [everything[None], draws.draws(everything, count, _DRAWS, rng)]
    if request.precision and len(live) > 1:
        kinds += [draws.draws(half, max(count // 2, 1), _HALF_DRAWS, rng) for half in draws.halves(len(live))]
    weights = np.zeros((sum(map(len, kinds)), len(live)), np.float32)
    for row, members in enumerate(members for kind in kinds for members in kind):
        weights[row, members] = 1 / len(members)
    ends = np.cumsum([len(kind) for kind in kinds])
    return weights, [slice(end - len(kind), end) for kind, end in zip(kinds, ends, strict=True)]


def _means(request: Request, signal: NDArray, shifts: NDArray, weights: NDArray, fast_of: Fast) -> dict:
    """For each row: its columns, and each draw's mean vector as (band, draw, shift)."""
    pieces, grid = request.pieces, request.grid
    margin, step = pieces.margin(grid), max(1, _CHUNK // pieces.length)
    means: dict[int, tuple[list[int], NDArray]] = {}
    for part in (slice(start, start + step) for start in range(0, len(signal), step)):
        chunk = signal[part].astype(np.float32)
        for row, columns, envelope in _envelopes(chunk, grid, request.usable, pieces.sfreq, margin):
            bank = grid.phase_bank(pieces.sfreq, np.array([row]))
            slow = unit(next(filters.analytic(chunk, bank, 2 * margin)))
            vectors = _shifted_means(slow, fast_of(envelope, bank[0], margin), shifts[part])
            parts = np.ascontiguousarray(vectors, np.complex64).view(np.float32)
            sums = (weights[:, part] @ parts).view(np.complex64)
            means[row] = columns, sums + means[row][1] if row in means else sums
    return means


def vector_length(name: str, request: Request, fast_of: Fast) -> dict[str, NDArray]:
    pieces, shifts = request.pieces, request.shifts()
    found = np.full((3, *request.shape, 4), np.nan)  # (value, surrogates' mean, z), ..., kind of draw
    for channel in range(len(pieces.data)):
        signal, live = pieces.cut(channel, 2 * pieces.margin(request.grid))  # the envelope is filtered again
        if not live.size:
            continue
        weights, kinds = _weights(request, live)
        for row, (columns, means) in _means(request, signal, shifts[live], weights, fast_of).items():
            values = np.array(against_surrogates(np.abs(means).astype(float).T))
            for index, kind in enumerate(kinds):
                found[:, channel, row, :, index][:, columns] = values[:, kind].mean(axis=1)
    out = dict(zip((name, f"{name}_surrogate", f"{name}_z"), found[..., 1], strict=True))
    if request.count or request.precision:
        out[f"{name}_z_pooled"] = found[2, ..., 0]
    if request.precision:
        out |= {f"{name}_half": found[0, ..., 2:], f"{name}_z_half": found[2, ..., 2:]}
    return out
