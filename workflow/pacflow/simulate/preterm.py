"""Discontinuous preterm EEG: large bursts, and between them slow waves with theta nested at their troughs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pacflow.simulate import signals
from pacflow.simulate.written import Simulated

SFREQ, MINUTES, CHILDREN = 128, 24, 8
SHORT = ("03", "2")
TRUTH = {
    "preferred_phase": 180.0,
    "slow_waves": "Between bursts, of 0.8 to 1.3 Hz and 30 to 50 µV. Theta also occurs without one.",
    "group": {"measure": "nested_percent", "higher": "control"},
    "age": {"measure": "slow_wave_density", "sign": 1},
    "clicks": "Every 20 to 25 s in the first session. They evoke nothing.",
    "short_recording": {"subject": SHORT[0], "session": SHORT[1], "lacks": "the comodulogram"},
}
CONFIG = (
    "events:\n  click: [click]\ncleaning:\n  resample: null  # the files' 128 Hz is enough, and quicker\n"
)


@dataclass
class PlantedEvents:
    """A bipolar channel in µV, and the times in seconds of what is in it."""

    signal: NDArray
    slow_waves: NDArray  # troughs
    theta: NDArray  # centres
    bursts: NDArray  # (start, end)


def _add(signal: NDArray, sfreq: float, at: float, sd: float, freq: float, size: float, phase: float) -> None:
    """A cosine under a Gaussian."""
    samples = np.arange(max(round((at - 4 * sd) * sfreq), 0), min(round((at + 4 * sd) * sfreq), len(signal)))
    lag = samples / sfreq - at
    signal[samples] += size * np.exp(-0.5 * (lag / sd) ** 2) * np.cos(2 * np.pi * freq * lag + phase)


def _times(rng: np.random.Generator, seconds: float, per_minute: float, apart: float) -> NDArray:
    """Random times at this rate, at least `apart` seconds from each other."""
    if not per_minute:
        return np.zeros(0)
    times = np.cumsum(apart + rng.exponential(60 / per_minute - apart, round(seconds / apart)))
    return times[times < seconds - 1]


def channel(
    rng: np.random.Generator,
    minutes: float,
    sfreq: float = SFREQ,
    *,
    waves_per_minute: float = 4.0,
    nested: float = 0.7,
    lone_per_minute: float = 1.0,
    preferred: float = 180.0,
    slow_freqs: tuple[float, float] = (0.8, 1.3),
    noise: float = 5.0,
) -> PlantedEvents:
    """The share `nested` of the slow waves carries theta at `preferred` degrees; lone theta ignores them."""
    seconds, n_times = 60 * minutes, round(60 * minutes * sfreq)
    signal = noise * signals.background(rng, (n_times,), sfreq)
    starts = _times(rng, seconds - 8, 1.5, 20)
    bursts = np.column_stack([starts, starts + rng.uniform(3, 6, len(starts))])
    for first, stop in np.round(bursts * sfreq).astype(int):
        # Made large throughout, as a real burst is, and not Gaussian: its peaks would be taken for artifact.
        loud = np.tanh(2 * signals.background(rng, (stop - first,), sfreq, 2.5, 2.0))
        signal[first:stop] += rng.uniform(130, 160) * loud * np.hanning(stop - first) ** 0.25
    for at in _times(rng, seconds, 0.1, 60):
        _add(signal, sfreq, at, 0.05, 0, rng.choice([-600, 600]), 0)

    troughs, centres = (
        _times(rng, seconds, waves_per_minute, 4),
        list(_times(rng, seconds, lone_per_minute, 2)),
    )
    for at in troughs:
        freq = rng.uniform(*slow_freqs)
        _add(signal, sfreq, at, 0.42 / freq, freq, rng.uniform(30, 50), np.pi)
        if rng.random() < nested:
            centres.append(at + ((preferred % 360 - 180) + rng.normal(0, 12)) / 360 / freq)
    for at in centres:
        _add(signal, sfreq, at, 0.15, rng.uniform(5, 6.5), rng.uniform(12, 24), rng.uniform(0, 2 * np.pi))
    return PlantedEvents(signal, troughs, np.sort(centres), bursts)


def clicks(rng: np.random.Generator, minutes: float) -> NDArray:
    times = np.cumsum(rng.uniform(20, 25, round(3 * minutes)))
    return times[times < 60 * minutes - 5]


def electrodes(rng: np.random.Generator, left: NDArray, right: NDArray, sfreq: float = SFREQ) -> NDArray:
    """Fp1, T3, Fp2 and T4 in volts, whose differences are the two channels. The reference is noisy."""
    shared = 10 * signals.background(rng, (len(left),), sfreq)
    return 1e-6 * (shared + np.array([0.2 * left, -0.8 * left, 0.2 * right, -0.8 * right]))


def cohort(seed: int = 0) -> Iterator[Simulated]:
    """Ages are postmenstrual: 24 to 29 weeks."""
    rng = np.random.default_rng(seed)
    for index in range(CHILDREN):
        subject, at_risk, trait = f"{index + 1:02}", index % 2 == 1, rng.normal(0, 0.07)
        child: dict[str, Any] = {"group": "at-risk" if at_risk else "control", "sex": "FM"[index // 2 % 2]}
        first_week = 24 + index // 2 + rng.uniform(0, 0.5)
        for session, week in (("1", first_week), ("2", first_week + rng.uniform(1, 2))):
            minutes = MINUTES / 3 if (subject, session) == SHORT else MINUTES
            rates: dict[str, Any] = {
                "waves_per_minute": 3.2 + 0.35 * (week - 24),
                "nested": 0.8 - 0.35 * at_risk + trait,
            }
            left, right = (channel(rng, minutes, **rates).signal for _ in range(2))
            markers = [(float(at), "click") for at in clicks(rng, minutes)] if session == "1" else []
            data, age = electrodes(rng, left, right), round(week * 7 / 365.25, 4)
            yield Simulated(subject, session, age, data, SFREQ, ["Fp1", "T3", "Fp2", "T4"], child, markers)
