"""A longitudinal resting cohort of two groups, with planted effects of age, group and scalp position."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pacflow.eeg.channels.montage import STANDARD_18
from pacflow.simulate import signals
from pacflow.simulate.artifacts import add_artifacts, spread
from pacflow.simulate.written import Simulated

SFREQ, SECONDS, CHILDREN = 250, 130, 14
THETA, ALPHA, GAMMA = 5.5, 10.0, 48.0
FRONT, BACK = 90.0, -90.0
TRUTH = {
    "age": {"band_pair": "theta-gamma", "phase_freq": THETA, "amplitude_freq": GAMMA, "sign": 1},
    "group": {"band_pair": "alpha-gamma", "phase_freq": ALPHA, "amplitude_freq": GAMMA, "higher": "ASD"},
    "preferred_phase": {"anterior": FRONT, "posterior": BACK},
    "reliability": "Each child keeps a trait of its own in alpha-gamma coupling from visit to visit.",
    "scores": "srs_rrb rises with that trait, and iq is unrelated to anything.",
    "missed_visit": {"subject": "05", "session": "2"},
    "artifacts": "Blinks, muscle, pops and 60 Hz hum in all; a dead F3 in subject 03, session 1.",
}
CONFIG = "stats:\n  reference_group: TD\n  covariates: [sex]\n  scores: [srs_rrb, iq]\n"
_RHYTHMS = [(-0.5, 0.65), (0.5, 0.65), (0.0, 0.75), (-0.55, -0.7), (0.55, -0.7), (0.0, -0.75)]


def _eeg(rng: np.random.Generator, theta_depth: float, alpha_depth: float) -> NDArray:
    """Sources that each reach a patch of the scalp, in volts."""
    n_times = SFREQ * SECONDS
    places = rng.uniform(-0.95, 0.95, (60, 2))
    mixing = np.column_stack([spread(STANDARD_18, (x, y), 0.6) for x, y in places])
    mixing *= 12e-6 / np.linalg.norm(mixing, axis=1, keepdims=True)
    data = mixing @ signals.background(rng, (len(places), n_times), SFREQ, rng.uniform(1.6, 1.9))
    data += 2e-6 * signals.background(rng, data.shape, SFREQ, 1.5)
    for place in _RHYTHMS:
        preferred = FRONT if place[1] > 0 else BACK
        theta, alpha = (signals.wandering_phase(rng, n_times, SFREQ, freq) for freq in (THETA, ALPHA))
        gamma = signals.band_noise(rng, n_times, SFREQ, GAMMA, 16)
        gamma *= signals.envelope(theta, theta_depth, preferred) * signals.envelope(
            alpha, alpha_depth, preferred
        )
        source = 16 * np.cos(theta) + 12 * np.cos(alpha) + 2.5 * gamma / gamma.std()
        data += np.outer(spread(STANDARD_18, place, 0.7), 1e-6 * rng.lognormal(0, 0.1) * source)
    return data


def cohort(seed: int = 0) -> Iterator[Simulated]:
    rng = np.random.default_rng(seed)
    for index in range(CHILDREN):
        subject, asd = f"{index + 1:02}", index % 2 == 1
        trait = rng.normal(0, 0.07)
        child: dict[str, Any] = {
            "group": "ASD" if asd else "TD",
            "sex": "FM"[index // 2 % 2],
            "srs_rrb": round(48 + 18 * asd + 80 * trait + rng.normal(0, 3)),
            "iq": round(rng.normal(100, 12)),
        }
        first_age = 0.5 + 1.8 * (index // 2) / (CHILDREN // 2 - 1) + rng.uniform(0, 0.1)
        for session, age in (("1", first_age), ("2", first_age + rng.uniform(0.4, 0.6))):
            if {"subject": subject, "session": session} == TRUTH["missed_visit"]:
                continue
            theta_depth = 0.15 + 0.2 * age + rng.normal(0, 0.03)
            alpha_depth = 0.3 + 0.3 * asd + trait + rng.normal(0, 0.02)
            data = _eeg(rng, theta_depth, alpha_depth)
            dead = "F3" if (subject, session) == ("03", "1") else None
            add_artifacts(data, SFREQ, STANDARD_18, int(rng.integers(2**31)), dead=dead)
            yield Simulated(subject, session, round(age, 2), data, SFREQ, list(STANDARD_18), child)
