"""Sums over blocks of segments, from which MI and its surrogates follow for any number of segments."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling.kernel import N_BINS, SHIFTS, empty_edges, sort_by_bin, sum_bins, to_means
from pacflow.coupling.lanes import LANES, accumulate, add, compiled, div, load, mul, spread, store, sub

_FIXED = 2  # of the kernel's slots, those that hold no random shift: the real data, and the mean over shifts
_SQUARES = 2 * N_BINS
_PRODUCTS = _SQUARES + 6
_SIZE = _PRODUCTS + N_BINS * (N_BINS + 1) // 2


class Moments(NamedTuple):
    """Each is a sum over a block's segments, as ([bin,] block, row, band).

    A segment's deviation is its distribution less the uniform one, and a square is summed over the bins.
    """

    real: NDArray  # the deviation
    chance: NDArray  # its mean over every allowed shift
    real_square: NDArray
    chance_square: NDArray
    shifted_square: NDArray  # the mean of the square over the random shifts
    shifted_variance: NDArray  # and its variance
    overlap: NDArray  # trace(V W) over the other blocks' segments; V and W are covariances over shifts
    along: NDArray  # the variance over shifts along the whole recording's `chance`


def shifts_needed(least: int) -> int:
    """The first number from `least` on that fills the kernel's registers."""
    return -(-(least + _FIXED) // SHIFTS) * SHIFTS - _FIXED


@compiled
def _fill(amplitude: NDArray, low: int, high: int, table: NDArray) -> None:
    """The segment twice over, and then its sum over the shifts from `low` to `high`."""
    n = len(amplitude)
    for t in range(n):
        store(table, t, load(amplitude, t))
        store(table, t + n, load(amplitude, t))
    window = spread(0.0)
    for t in range(low, high + 1):
        window = add(window, load(table, t))
    store(table, 2 * n, window)
    for t in range(1, n):
        window = add(window, sub(load(table, t + high), load(table, t + low - 1)))
        store(table, 2 * n + t, window)


@compiled
def _add_squares(means: NDArray, squares: NDArray, out: NDArray) -> None:
    """Turns `means` into deviations, and adds their first and second powers to `out`."""
    n_slots = len(squares)
    for slot in range(n_slots):
        total, square = spread(1e-30), spread(0.0)
        for row in range(slot * N_BINS, (slot + 1) * N_BINS):
            total = add(total, load(means, row))
        scale = div(spread(1.0), total)
        for row in range(slot * N_BINS, (slot + 1) * N_BINS):
            deviation = sub(mul(load(means, row), scale), spread(1 / N_BINS))
            store(means, row, deviation)
            square = add(square, mul(deviation, deviation))
        store(squares, slot, square)
    for row in range(_SQUARES):
        accumulate(out, row, load(means, row))
    mean = variance = spread(0.0)
    for slot in range(_FIXED, n_slots):
        mean = add(mean, mul(load(squares, slot), spread(1 / (n_slots - _FIXED))))
    for slot in range(_FIXED, n_slots):
        apart = sub(load(squares, slot), mean)
        variance = add(variance, mul(apart, apart))
    accumulate(out, _SQUARES, load(squares, 0))
    accumulate(out, _SQUARES + 1, load(squares, 1))
    accumulate(out, _SQUARES + 2, mean)
    accumulate(out, _SQUARES + 3, mul(variance, spread(1 / (n_slots - _FIXED - 1))))


@compiled
def _add_products(deviations: NDArray, out: NDArray) -> None:
    """Adds the lower triangle of the shifted deviations' scatter about their known mean."""
    for b in range(N_BINS):
        mean = load(deviations, N_BINS + b)
        for row in range(_FIXED * N_BINS + b, len(deviations), N_BINS):
            store(deviations, row, sub(load(deviations, row), mean))
    for first in range(_FIXED * N_BINS, len(deviations), 2 * N_BINS):
        second, index = first + N_BINS, _PRODUCTS
        for b in range(N_BINS):
            one, other = load(deviations, first + b), load(deviations, second + b)
            for c in range(b + 1):
                total = add(load(out, index + c), mul(one, load(deviations, first + c)))
                store(out, index + c, add(total, mul(other, load(deviations, second + c))))
            index += b + 1


@compiled
def _add_segments(
    amplitude: NDArray, bins: NDArray, shifts: NDArray, low: int, high: int, blocks: NDArray, out: NDArray
) -> None:
    n_planes, n_segments, n, _ = amplitude.shape
    n_slots = shifts.shape[1] + _FIXED
    slots = np.zeros(n_slots, np.int64)
    slots[1] = 2 * n
    order, edges, counts = np.empty(n, np.int64), empty_edges(n), np.empty(N_BINS, np.int64)
    tables = np.empty((n_planes, 3 * n, LANES), np.float32)
    sums = np.empty((n_slots * N_BINS, LANES), np.float32)
    squares = np.empty((n_slots, LANES), np.float32)
    for segment in range(n_segments):
        for index in range(_FIXED, n_slots):
            slots[index] = shifts[segment, index - _FIXED]
        for plane in range(n_planes):
            _fill(amplitude[plane, segment], low, high, tables[plane])
        for row in range(len(bins)):
            sort_by_bin(bins[row, segment], order, edges, counts)
            for plane in range(n_planes):
                for index in range(len(sums)):
                    store(sums, index, spread(0.0))
                sum_bins(tables[plane], order, edges, slots, sums)
                to_means(sums, counts, n_slots)
                _add_squares(sums, squares, out[row, plane, blocks[segment]])
                _add_products(sums, out[row, plane, blocks[segment]])


@compiled
def _set_overlaps(sums: NDArray) -> None:
    """Each block's scatter, against the other blocks' and the whole `chance`. `sums` is (any, block, ...)."""
    total = np.empty((_SIZE, LANES), np.float32)
    for blocks in sums:
        for index in range(_SIZE):
            store(total, index, spread(0.0))
        for block in blocks:
            for index in range(_SIZE):
                accumulate(total, index, load(block, index))
        for block in blocks:
            overlap, along, index = spread(0.0), spread(0.0), _PRODUCTS
            for b in range(N_BINS):
                for c in range(b + 1):
                    own = mul(load(block, index), spread(1.0 if b == c else 2.0))
                    overlap = add(overlap, mul(own, sub(load(total, index), load(block, index))))
                    along = add(along, mul(own, mul(load(total, N_BINS + b), load(total, N_BINS + c))))
                    index += 1
            store(block, _PRODUCTS - 2, overlap)
            store(block, _PRODUCTS - 1, along)


class Sums:
    """Collects one channel's segments. `limits` are the least and the greatest allowed shift."""

    def __init__(self, n_rows: int, n_planes: int, n_blocks: int, limits: tuple[int, int]) -> None:
        self._sums = np.zeros((n_rows, n_planes, n_blocks, _SIZE, LANES), np.float32)
        self._limits = limits
        self._n_shifts = 0

    def add(self, amplitude: NDArray, bins: NDArray, shifts: NDArray, blocks: NDArray) -> None:
        """`amplitude` is (plane, segment, time, lane), `bins` (row, segment, time), `shifts` (segment, k)."""
        self._n_shifts = shifts.shape[1]
        if self._n_shifts != shifts_needed(self._n_shifts):
            raise ValueError(f"The kernel cannot take {self._n_shifts} shifts; see shifts_needed.")
        _add_segments(amplitude, bins, np.ascontiguousarray(shifts), *self._limits, blocks, self._sums)

    def moments(self) -> Moments:
        n_rows, _, n_blocks = self._sums.shape[:3]
        _set_overlaps(self._sums.reshape(-1, n_blocks, _SIZE, LANES))
        sums = self._sums[..., :_PRODUCTS, :].transpose(3, 2, 0, 1, 4).astype(float, order="C")
        sums = sums.reshape(_PRODUCTS, n_blocks, n_rows, -1)
        sums[-2] /= self._n_shifts**2
        sums[-1] /= self._n_shifts * (sums[N_BINS:_SQUARES].sum(axis=1) ** 2).sum(axis=0) + 1e-300
        return Moments(sums[:N_BINS], sums[N_BINS:_SQUARES], *sums[_SQUARES:])
