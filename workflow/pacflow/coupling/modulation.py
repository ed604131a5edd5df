"""Tort's modulation index and the phase measures, with surrogates, over channels and frequency pairs."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling import draws, filters, kernel
from pacflow.coupling.binning import phase_bins
from pacflow.coupling.distribution import (
    against_surrogates,
    modulation_index,
    phase_bias,
    phase_max,
    preferred_phase,
    surrogate_errors,
)
from pacflow.coupling.envelopes import envelopes, pack
from pacflow.coupling.moments import Sums, shifts_needed
from pacflow.coupling.request import Request
from pacflow.coupling.rescaling import rescaled

_NAMES = ("mi", "mi_surrogate", "mi_z", "phase_bias", "phase_bias_surrogate")
_CHUNK = 16_000  # samples at a time: their envelopes stay in the processor's cache


class _Bands(NamedTuple):
    """Phase frequencies that share their envelopes: all with a fixed band, and one with a variable band."""

    rows: NDArray
    columns: NDArray
    phase_bank: filters.Bank
    taps: NDArray


def _bands(request: Request) -> Iterator[_Bands]:
    grid, usable, pieces = request.grid, request.usable, request.pieces
    used, margin = np.flatnonzero(usable.any(axis=1)), pieces.margin(grid)
    for rows in used[:, None] if grid.variable or not used.size else [used]:
        columns = np.flatnonzero(usable[rows].any(axis=0))
        bank = filters.Bank(grid.phase_bank(pieces.sfreq, rows), pieces.length + 2 * margin, margin)
        yield _Bands(rows, columns, bank, pack(grid.amplitude_bank(pieces.sfreq, rows[0], columns)))


def _empty(request: Request) -> dict[str, NDArray]:
    further: dict[str, tuple[int, ...]] = {**dict.fromkeys(_NAMES, ()), "distribution": (kernel.N_BINS,)}
    if request.count or request.precision:
        further["mi_z_pooled"] = ()
    out = {name: np.full((*request.shape, *axes), np.nan) for name, axes in further.items()}
    if request.precision:
        n_blocks = draws.blocks(len(request.pieces.starts))[-1] + 1
        further = {f"{name}_half": (2,) for name in ("mi", "mi_z", "phase_bias")}
        further |= {
            "mi_z_jackknife": (n_blocks,),
            "phase_bias_jackknife": (n_blocks,),
            "mi_z_pair_variance": (),
        }
        out |= {name: np.full((*request.shape, *axes), np.nan, np.float32) for name, axes in further.items()}
    return out


def _shifted(signal: NDArray, bands: _Bands, *plan: NDArray) -> Iterator[NDArray]:
    """For each phase frequency, the mean distribution under each set of shifts: (bin, shift, band)."""
    amplitude = envelopes(signal, bands.taps, bands.phase_bank.trim)
    for slow in bands.phase_bank(signal):
        yield kernel.distributions(amplitude, phase_bins(slow), *plan)


def _recombined(request: Request, signal: NDArray, bands: _Bands, shifts: NDArray, blocks: NDArray) -> Sums:
    n_blocks = min(len(request.pieces.starts), draws.MOST_BLOCKS)
    sums = Sums(
        len(bands.rows), bands.taps.shape[1], n_blocks, request.pieces.shift_limits(request.max_shift)
    )
    step = max(1, _CHUNK // request.pieces.length)
    for part in (slice(start, start + step) for start in range(0, len(signal), step)):
        chunk = signal[part].astype(np.float32)
        bins = np.array([phase_bins(slow) for slow in bands.phase_bank(chunk)])
        sums.add(envelopes(chunk, bands.taps, bands.phase_bank.trim), bins, shifts[part], blocks[part])
    return sums


def modulation(request: Request) -> dict[str, NDArray]:
    """Arrays over (channel, phase, amplitude), NaN outside `usable`. A further axis comes last."""
    pieces, n_segments = request.pieces, len(request.pieces.starts)
    out, groups, blocks = _empty(request), list(_bands(request)), draws.blocks(n_segments)
    plan = cache(lambda: kernel.plan_shifts(request.shifts()))
    if recombine := request.count or request.precision:
        each = shifts_needed(max(1, -(-draws.SHIFTED_PER_SURROGATE * int(request.surrogates) // n_segments)))
        few = pieces.shifts(each, request.seed, request.max_shift)[:, 1:]

    for channel in range(len(pieces.data)):
        signal, live = pieces.cut(channel, pieces.margin(request.grid))
        for bands in groups if live.size else ():
            width, sizes = len(bands.columns), np.bincount(blocks[live], minlength=blocks[-1] + 1)
            if recombine:
                moments = _recombined(request, signal, bands, few[live], blocks[live]).moments()
                for name, value in rescaled(moments, sizes, request.count or len(live)).items():
                    if name in out:
                        out[name][channel][np.ix_(bands.rows, bands.columns)] = value[:, :width]
            if not request.count or len(live) == 1:  # each surrogate is computed, not only their moments
                found = _shifted(signal, bands, *(part[live] for part in plan()))
                for row, shares in zip(bands.rows, found, strict=True):
                    _read(shares, {name: array[channel, row] for name, array in out.items()}, bands.columns)

    for name, array in out.items():
        array[:, ~request.usable] = np.nan
        if not request.surrogates and ("_z" in name or name.endswith("_surrogate")):
            array[:] = np.nan
    distribution = np.moveaxis(out["distribution"], -1, 0)
    return out | {"phase_max": phase_max(distribution), "preferred_phase": preferred_phase(distribution)}


def _read(shares: NDArray, out: dict[str, NDArray], columns: NDArray) -> None:
    """From one phase frequency's real and surrogate distributions, into its arrays over amplitude."""
    mi, bias = (measure(shares)[:, : len(columns)] for measure in (modulation_index, phase_bias))
    for name, value in zip(_NAMES, (*against_surrogates(mi), *against_surrogates(bias)[:2]), strict=True):
        out[name][columns] = value
    out["distribution"][columns] = shares[:, 0, : len(columns)].T
    if "mi_z_pooled" in out:
        out["mi_z_pooled"][columns] = out["mi_z"][columns]
    if "mi_z_jackknife" in out and len(mi) > 1:  # so few surrogates add noise of their own
        out["mi_z_jackknife"][columns] += surrogate_errors(mi, out["mi_z_jackknife"].shape[-1])
