"""Complex band-pass filters of pactools' design: a Blackman window times a cosine and a sine."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray


def half_length(sfreq: float, centre: float, width: float) -> int:
    """Samples that the filter reaches to each side: 0.825 / width seconds, rounded down."""
    # Through the cycle count, so that a length on the edge of a whole number rounds as it does in pactools.
    cycles = 1.65 * centre / width
    return int(cycles / centre * sfreq / 2)


def design(sfreq: float, centre: float, width: float) -> NDArray[np.complex128]:
    """Taps with a gain of 1 at `centre`, about 0.71 at half a `width` from it, and 0 at DC."""
    half = half_length(sfreq, centre, width)
    if half < 2:
        raise ValueError(f"A band {width:g} Hz wide is too wide for a sampling rate of {sfreq:g} Hz.")
    angle = 2 * np.pi * centre / sfreq * np.arange(-half, half + 1)
    window = np.blackman(2 * half + 1)
    real = window * np.cos(angle)
    real -= real.mean()
    return (real + 1j * window * np.sin(angle)) / (real @ np.cos(angle))


def fast_length(n: int) -> int:
    """The first FFT length from `n` on that has no prime factor above 5."""
    odd = (3**a * 5**b for a in range(6) for b in range(4))
    return min(factor << max(0, (-(-n // factor) - 1).bit_length()) for factor in odd)


class Bank:
    """Filters for signals of `n` samples, with zeros outside, that drop `trim` samples at each end."""

    def __init__(self, bank: Sequence[NDArray], n: int, trim: int = 0) -> None:
        reach = max(len(taps) for taps in bank) // 2
        self.trim, self._kept = trim, slice(trim, n - trim)
        self._size = fast_length(max(n + max(0, reach - trim), 2 * reach + 1))
        centred = [np.roll(np.pad(taps, (0, self._size - len(taps))), -(len(taps) // 2)) for taps in bank]
        self._gains = [np.fft.fft(taps) for taps in centred]

    def __call__(self, data: NDArray) -> Iterator[NDArray]:
        spectrum = np.fft.fft(data, self._size)
        for gain in self._gains:
            filtered = spectrum * gain.astype(spectrum.dtype)
            yield np.fft.ifft(filtered, out=filtered)[..., self._kept]


def analytic(data: NDArray, bank: Sequence[NDArray], trim: int = 0) -> Iterator[NDArray]:
    """Filter the last axis with each set of taps in turn, zeros outside, and drop `trim` samples at each end.

    The angle of the result is the phase (0 at a cosine's peak) and its modulus is the amplitude.
    """
    return Bank(bank, data.shape[-1], trim)(data)
