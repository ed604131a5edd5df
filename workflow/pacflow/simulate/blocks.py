"""A resting cohort recorded in blocks of open and closed eyes, laid out as the Healthy Brain Network's is."""

from collections.abc import Iterator, Sequence

import numpy as np

from pacflow.eeg.channels.montage import STANDARD_18
from pacflow.simulate import signals
from pacflow.simulate.written import Simulated

SFREQ, ALPHA, GAMMA = 250, 10.0, 48.0
OPEN, CLOSE, BREAK = "instructed_toOpenEyes", "instructed_toCloseEyes", "break cnt"
TRUTH = {
    "condition": {
        "coupled": "closed",
        "channels": ["O1", "O2"],
        "phase_freq": ALPHA,
        "amplitude_freq": GAMMA,
    },
    "decoy": {"channel": "F3", "when": "Strong coupling before the first block and after the last."},
    "power": "Alpha is twice as large with closed eyes.",
}
CONFIG = f"""conditions:
  open: {{start: {OPEN}, end: [{CLOSE}, {BREAK}], skip: 2}}
  closed: {{start: {CLOSE}, end: [{OPEN}, {BREAK}], skip: 2}}
stats:
  reference_group: TD
"""


def timeline(wait: float, rounds: int) -> tuple[list[tuple[float, str]], float]:
    """The markers, and the length of a recording that runs on into the next task."""
    markers = [(wait - 3, "resting_start")]
    for start in wait + 60 * np.arange(rounds):
        markers += [(start, OPEN), (start + 20, CLOSE)]
    last = wait + 60 * rounds
    return [*markers, (last, OPEN), (last + 5, BREAK)], last + 35


def cohort(
    seed: int = 0, children: int = 10, channels: Sequence[str] = STANDARD_18, rounds: int = 5
) -> Iterator[Simulated]:
    rng = np.random.default_rng(seed)
    for index in range(children):
        markers, seconds = timeline(float(rng.integers(20, 40)), rounds)
        size = round(seconds * SFREQ)
        state = np.array(["", *(name for _, name in markers)])[
            np.searchsorted([at for at, _ in markers], np.arange(size) / SFREQ, "right")
        ]
        closed, between = state == CLOSE, ~np.isin(state, (OPEN, CLOSE))
        data = 10 * signals.background(rng, (len(channels), size), SFREQ, 1.7)
        for row, name in enumerate(channels):
            if name in ("O1", "O2", "F3"):
                depth = 0.95 * between if name == "F3" else rng.uniform(0.35, 0.6) * closed
                alpha = signals.wandering_phase(rng, size, SFREQ, ALPHA)
                gamma = signals.band_noise(rng, size, SFREQ, GAMMA, 16) * (1 + depth * np.cos(alpha))
                data[row] += 7 * (1 + closed * (name != "F3")) * np.cos(alpha) + 2.5 * gamma
        child = {"group": ("TD", "ASD")[index % 2]}
        age = round(6 + 0.7 * index + rng.uniform(0, 0.5), 2)
        yield Simulated(f"{index + 1:02}", "1", age, 1e-6 * data, SFREQ, list(channels), child, markers)
