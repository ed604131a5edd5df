"""Estimators beside MI. All are free of the data's unit."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling import distribution, filters
from pacflow.coupling.grid import Grid
from pacflow.coupling.pieces import Pieces

WITH_SURROGATES = ("mvl", "plv")
PACTOOLS_METHODS = {"ozkurt": "ozkurt", "glm": "penny", "dar": "duprelatour"}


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


def vector_measure(
    name: str, pieces: Pieces, grid: Grid, usable: NDArray, shifts: NDArray
) -> dict[str, NDArray]:
    """`mvl`, the mean vector length with each segment's amplitude scaled to a mean of 1, or `plv`, the
    phase-locking value between the slow wave and the amplitude envelope filtered in the slow wave's band.
    """
    out = np.full((3, len(pieces.data), *usable.shape), np.nan)
    margin = pieces.margin(grid)
    for channel in range(len(pieces.data)):
        signal, live = pieces.cut(channel, 2 * margin)  # the envelope is filtered a second time
        if not live.size:
            continue
        signal = signal.astype(np.float32)
        for row, columns, envelope in _envelopes(signal, grid, usable, pieces.sfreq, margin):
            bank = grid.phase_bank(pieces.sfreq, np.array([row]))
            slow = unit(next(filters.analytic(signal, bank, 2 * margin)))
            if name == "plv":
                fast = unit(next(filters.analytic(envelope, bank, margin)))
            else:
                fast = envelope[..., margin:-margin]
                fast = fast / fast.mean(axis=-1, keepdims=True)
            values = _shifted_means(np.fft.fft(slow), np.fft.fft(fast), shifts[live]).astype(float)
            out[:, channel, row, columns] = distribution.against_surrogates(values)
    return dict(zip((name, f"{name}_surrogate", f"{name}_z"), out, strict=True))


def pactools_measure(name: str, pieces: Pieces, grid: Grid, usable: NDArray, seed: int) -> NDArray:
    """pactools' estimate over the pooled segments. Their margins are filtered but do not count."""
    from pactools import Comodulogram

    out = np.full((len(pieces.data), *usable.shape), np.nan)
    margin = pieces.margin(grid)
    rows = np.flatnonzero(usable.any(axis=1))
    for channel in range(len(pieces.data)):
        signal, live = pieces.cut(channel, margin)
        if not live.size or not rows.size:
            continue
        signal /= signal.std(axis=1, keepdims=True)
        skipped = np.ones(signal.shape, bool)
        skipped[:, margin:-margin] = False
        for together in rows[:, None] if grid.variable else [rows]:
            columns = np.flatnonzero(usable[together].any(axis=0))
            estimator = Comodulogram(
                fs=pieces.sfreq,
                low_fq_range=grid.phase_freqs[together],
                low_fq_width=grid.phase_width,
                high_fq_range=grid.centres[together[0], columns],
                high_fq_width=grid.widths[together[0], 0],
                method=PACTOOLS_METHODS[name],
                progress_bar=False,
                random_state=seed,
            )
            out[channel][np.ix_(together, columns)] = estimator.fit(signal, mask=skipped).comod_
    return np.where(usable, out, np.nan)
