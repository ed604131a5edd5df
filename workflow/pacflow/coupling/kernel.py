"""The compiled core: the amplitude's sums per phase bin under every time shift."""

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling.lanes import LANES, accumulate, add, compiled, div, load, mul, spread, store

N_BINS = 18
SHIFTS = 8  # summed side by side, each in a register of its own
_BLOCK = 512  # samples per pass: their amplitudes, 16 kB, stay in the first-level cache


@compiled
def empty_edges(n: int) -> NDArray:
    return np.empty(-(-n // _BLOCK) * N_BINS + 2, np.int64)


@compiled
def sort_by_bin(bins: NDArray, order: NDArray, edges: NDArray, counts: NDArray) -> None:
    """List the samples block by block, and bin by bin within a block; `edges` says where each list starts."""
    edges[:] = 0
    counts[:] = 0
    for t in range(len(bins)):
        edges[t // _BLOCK * N_BINS + bins[t] + 2] += 1
        counts[bins[t]] += 1
    for index in range(2, len(edges)):
        edges[index] += edges[index - 1]
    for t in range(len(bins)):
        index = t // _BLOCK * N_BINS + bins[t] + 1
        order[edges[index]] = t
        edges[index] += 1


@compiled
def sum_bins(table: NDArray, order: NDArray, edges: NDArray, shifts: NDArray, sums: NDArray) -> None:
    """sums[shift, bin] += table[t + shift] over the samples t of each bin. Nearly all the time goes here."""
    for block in range((len(edges) - 2) // N_BINS):
        for first in range(0, len(shifts), SHIFTS):
            a, b, c, d = shifts[first], shifts[first + 1], shifts[first + 2], shifts[first + 3]
            e, f, g, h = shifts[first + 4], shifts[first + 5], shifts[first + 6], shifts[first + 7]
            ta, tb, tc, td = table[a:], table[b:], table[c:], table[d:]
            te, tf, tg, th = table[e:], table[f:], table[g:], table[h:]
            for phase_bin in range(N_BINS):
                sa = sb = sc = sd = se = sf = sg = sh = spread(0.0)
                for i in range(edges[block * N_BINS + phase_bin], edges[block * N_BINS + phase_bin + 1]):
                    t = order[np.uint64(i)]
                    sa, sb = add(sa, load(ta, t)), add(sb, load(tb, t))
                    sc, sd = add(sc, load(tc, t)), add(sd, load(td, t))
                    se, sf = add(se, load(te, t)), add(sf, load(tf, t))
                    sg, sh = add(sg, load(tg, t)), add(sh, load(th, t))
                row = first * N_BINS + phase_bin
                accumulate(sums, row, sa)
                accumulate(sums, row + N_BINS, sb)
                accumulate(sums, row + 2 * N_BINS, sc)
                accumulate(sums, row + 3 * N_BINS, sd)
                accumulate(sums, row + 4 * N_BINS, se)
                accumulate(sums, row + 5 * N_BINS, sf)
                accumulate(sums, row + 6 * N_BINS, sg)
                accumulate(sums, row + 7 * N_BINS, sh)


@compiled
def to_means(sums: NDArray, counts: NDArray, n_shifts: int) -> None:
    """Sums become means. An empty bin is interpolated between its nearest filled neighbours on the circle."""
    for b in range(N_BINS):
        if counts[b]:
            scale = spread(1 / counts[b])
            for row in range(b, n_shifts * N_BINS, N_BINS):
                store(sums, row, mul(load(sums, row), scale))
    for b in range(N_BINS):
        if not counts[b]:
            back = ahead = 1
            while not counts[(b - back) % N_BINS]:
                back += 1
            while not counts[(b + ahead) % N_BINS]:
                ahead += 1
            weight = back / (back + ahead)
            for row in range(0, n_shifts * N_BINS, N_BINS):
                low = mul(load(sums, row + (b - back) % N_BINS), spread(1 - weight))
                high = mul(load(sums, row + (b + ahead) % N_BINS), spread(weight))
                store(sums, row + b, add(low, high))


@compiled
def _distributions(
    amplitude: NDArray, bins: NDArray, distinct: NDArray, slots: NDArray, out: NDArray
) -> None:
    n_planes, n_segments, n, _ = amplitude.shape
    n_shifts = slots.shape[1]
    order = np.empty(n, np.int64)
    edges = empty_edges(n)
    counts = np.empty(N_BINS, np.int64)
    table = np.empty((2 * n, LANES), np.float32)  # the segment twice over: a circular shift is an offset
    sums = np.empty((distinct.shape[1] * N_BINS, LANES), np.float32)
    for segment in range(n_segments):
        sort_by_bin(bins[segment], order, edges, counts)
        used = (slots[segment].max() // SHIFTS + 1) * SHIFTS
        for plane in range(n_planes):
            for t in range(n):
                row = load(amplitude, (plane * n_segments + segment) * n + t)
                store(table, t, row)
                store(table, t + n, row)
            for index in range(used * N_BINS):
                store(sums, index, spread(0.0))
            sum_bins(table, order, edges, distinct[segment, :used], sums)
            to_means(sums, counts, used)
            for k in range(n_shifts):
                first = slots[segment, k] * N_BINS
                total = spread(1e-30)
                for b in range(N_BINS):
                    total = add(total, load(sums, first + b))
                scale = div(spread(1.0), total)
                for b in range(N_BINS):
                    accumulate(out, (plane * n_shifts + k) * N_BINS + b, mul(load(sums, first + b), scale))


def plan_shifts(shifts: NDArray) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Each segment's distinct shifts, sorted, and where each drawn shift stands among them.

    A shift drawn twice is summed once, and neighbouring shifts read neighbouring memory.
    """
    distinct = np.zeros((len(shifts), -(-shifts.shape[1] // SHIFTS) * SHIFTS), np.int64)
    slots = np.empty(shifts.shape, np.int64)
    for segment, drawn in enumerate(shifts):
        values, slots[segment] = np.unique(drawn, return_inverse=True)
        distinct[segment, : len(values)] = values
    return distinct, slots


def distributions(
    amplitude: NDArray, bins: NDArray, distinct: NDArray, slots: NDArray
) -> NDArray[np.float32]:
    """Mean amplitude per phase bin as (bin, shift, band): normalised within each segment, then averaged.

    Shift s pairs the phase at sample t with the amplitude at t + s, circularly within the segment.
    """
    out = np.zeros((len(amplitude), slots.shape[1], N_BINS, LANES), np.float32)
    _distributions(amplitude, bins, distinct, slots, out)
    # Whole lanes move as one 32-byte item, which NumPy copies several times faster than eight floats.
    moved = np.ascontiguousarray(out.view(f"V{4 * LANES}")[..., 0].transpose(2, 1, 0)).view(np.float32)
    moved /= moved.sum(axis=0)
    return moved
