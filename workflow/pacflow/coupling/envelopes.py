"""Amplitude envelopes of eight bands at a time, compiled."""

from collections.abc import Sequence
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from pacflow.coupling.lanes import LANES, add, compiled, load, mul, spread, store, sub


@numba.njit(inline="always")
def _tap(sums: Any, x: NDArray, centre: int, lag: int, even: Any, odd: Any) -> Any:
    """The real taps are symmetric and the imaginary ones antisymmetric, so one step serves lag and -lag."""
    before, after = spread(x[np.uint64(centre - lag)]), spread(x[np.uint64(centre + lag)])
    return add(sums[0], mul(even, add(before, after))), add(sums[1], mul(odd, sub(before, after)))


@numba.njit(inline="always")
def _power(sums: Any) -> Any:
    return add(mul(sums[0], sums[0]), mul(sums[1], sums[1]))


@compiled
def _band_power(pieces: NDArray, real: NDArray, imag: NDArray, margin: int, out: NDArray) -> None:
    n_planes, n_segments, n, _ = out.shape
    n_lags = real.shape[1]
    zero = spread(0.0)
    for segment in range(n_segments):
        x = pieces[segment]
        for plane in range(n_planes):
            for step in range(0, n, 4):
                t = min(step, n - 4)
                s0 = s1 = s2 = s3 = (zero, zero)
                for lag in range(n_lags):
                    even, odd = load(real, plane * n_lags + lag), load(imag, plane * n_lags + lag)
                    s0 = _tap(s0, x, margin + t, lag, even, odd)
                    s1 = _tap(s1, x, margin + t + 1, lag, even, odd)
                    s2 = _tap(s2, x, margin + t + 2, lag, even, odd)
                    s3 = _tap(s3, x, margin + t + 3, lag, even, odd)
                row = (plane * n_segments + segment) * n + t
                store(out, row, _power(s0))
                store(out, row + 1, _power(s1))
                store(out, row + 2, _power(s2))
                store(out, row + 3, _power(s3))


def pack(bank: Sequence[NDArray]) -> NDArray[np.float32]:
    """Filters as (real or imaginary, plane, lag, lane), from lag 0 on. Spare lanes repeat the last band."""
    n_planes = -(-len(bank) // LANES)
    taps = np.zeros((n_planes * LANES, max(map(len, bank)) // 2 + 1), complex)
    for lane in range(len(taps)):
        band = bank[min(lane, len(bank) - 1)]
        taps[lane, : len(band) // 2 + 1] = band[len(band) // 2 :]
    taps[:, 0] /= 2  # lag 0 is met twice
    planes = taps.reshape(n_planes, LANES, -1).transpose(0, 2, 1)
    return np.ascontiguousarray([planes.real, planes.imag], dtype=np.float32)


def envelopes(pieces: NDArray, taps: NDArray[np.float32], margin: int) -> NDArray[np.float32]:
    """Amplitudes (plane, segment, time, lane) of segments that carry `margin` further samples at each end."""
    n = pieces.shape[1] - 2 * margin
    if margin < taps.shape[2] - 1 or n < 4:
        raise ValueError("The segments are too short, or their margin is shorter than the filter.")
    out = np.empty((taps.shape[1], len(pieces), n, LANES), np.float32)
    _band_power(np.ascontiguousarray(pieces, dtype=np.float32), taps[0], taps[1], margin, out)
    return np.sqrt(out, out=out)
