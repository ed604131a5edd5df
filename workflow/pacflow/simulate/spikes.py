"""The heartbeat and other trains of spikes. Each `add_` changes a (channels, times) array in volts."""

from collections.abc import Callable, Sequence

import numpy as np

from pacflow.simulate.artifacts import spread

Wave = Callable[[np.ndarray], np.ndarray]  # of the seconds since the event
# An adult's P, Q, R, S and T waves: the time and SD in seconds, and the height.
_PQRST = (
    (-0.16, 0.022, 0.12),
    (-0.026, 0.008, -0.14),
    (0, 0.01, 1),
    (0.027, 0.009, -0.3),
    (0.24, 0.045, 0.28),
)


def place(times: np.ndarray, sizes: np.ndarray, wave: Wave, n_times: int, sfreq: float) -> np.ndarray:
    """`wave` at each time, to a fraction of a sample, from 0.3 s before it to 0.6 s after."""
    index = np.round(times * sfreq).astype(int)[:, None] + np.arange(-int(0.3 * sfreq), int(0.6 * sfreq))
    inside = (index >= 0) & (index < n_times)
    return np.bincount(
        index[inside], (sizes[:, None] * wave(index / sfreq - times[:, None]))[inside], n_times
    )


def beat_times(
    rng: np.random.Generator, seconds: float, rate: float, end_rate: float | None = None, jitter: float = 0.01
) -> np.ndarray:
    """A rate a minute that drifts to `end_rate`, and varies by 3% with breath and by `jitter` at random."""
    times, breath = [rng.uniform(0.1, 0.5)], rng.uniform(2.5, 4)
    while times[-1] < seconds:
        period = 60 / np.interp(times[-1], (0, seconds), (rate, end_rate or rate))
        swing = 0.03 * np.sin(2 * np.pi * times[-1] / breath)
        times.append(times[-1] + period * np.exp(swing + jitter * rng.standard_normal()))
    return np.array(times[:-1])


def ecg(times: np.ndarray, n_times: int, sfreq: float) -> np.ndarray:
    """A lead with R waves of about 1. A faster heart has briefer waves."""
    scale = min(np.sqrt(np.median(np.diff(times))), 1.0)

    def wave(lags: np.ndarray) -> np.ndarray:
        return np.sum(
            [size * np.exp(-0.5 * ((lags / scale - at) / sd) ** 2) for at, sd, size in _PQRST], axis=0
        )

    return place(times, 1 + 0.08 * np.sin(2 * np.pi * times / 3.3), wave, n_times, sfreq)


def add_heartbeat(
    data: np.ndarray, positions: np.ndarray, lead: np.ndarray, amplitude: float, angle: float | np.ndarray
) -> None:
    """The heart is far away, so its field is a slope across the head, `amplitude` times `lead` at the rim.

    It rises towards `angle`, in degrees from the right ear to the nose: one, or one for each sample.
    """
    flat = positions[:, :2] - positions[:, :2].mean(axis=0)
    flat *= amplitude / np.linalg.norm(flat, axis=1).max()
    data += flat @ np.array([lead * np.cos(np.radians(angle)), lead * np.sin(np.radians(angle))])


def _biphasic(sd: float) -> Wave:
    return lambda lags: -lags / sd * np.exp(0.5 - 0.5 * (lags / sd) ** 2)


def add_motor_unit(
    data: np.ndarray,
    sfreq: float,
    names: Sequence[str],
    seed: int,
    amplitude: float = 12e-6,
    rate: float = 11,
    site: tuple[float, float] = (-1.1, 0.0),
) -> None:
    """One motor unit, by default under T7, that fires about `rate` times a second."""
    rng = np.random.default_rng(seed)
    times = np.cumsum(rng.lognormal(0, 0.15, int(1.1 * rate * data.shape[1] / sfreq))) / rate
    train = place(times, np.ones(len(times)), _biphasic(0.004), data.shape[1], sfreq)
    data += np.outer(amplitude * spread(names, site, 0.3), train)


def add_saccades(
    data: np.ndarray, sfreq: float, names: Sequence[str], seed: int, amplitude: float = 12e-6, rate: float = 2
) -> None:
    """The spike that the eye muscles give as each saccade begins, about `rate` times a second."""
    rng = np.random.default_rng(seed)
    times = np.cumsum(rng.gamma(4, 0.25 / rate, int(1.2 * rate * data.shape[1] / sfreq)))
    train = place(times, rng.lognormal(0, 0.25, len(times)), _biphasic(0.005), data.shape[1], sfreq)
    data += np.outer(amplitude * spread(names, (0.0, 1.2), 0.9), train)


def response(lags: np.ndarray) -> np.ndarray:
    """A `Wave` that is no artifact: the P1, N1 and P2 of an evoked response, with an N1 of -1."""
    peaks = ((0.05, 0.012, 0.3), (0.1, 0.018, -1), (0.19, 0.035, 0.7))
    return np.sum([size * np.exp(-0.5 * ((lags - at) / sd) ** 2) for at, sd, size in peaks], axis=0)
