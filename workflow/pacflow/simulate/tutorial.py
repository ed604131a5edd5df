"""The files of docs/tutorial.md: the demo's cohort, with two things in it that are not nested rhythms."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from pacflow.simulate import resting, signals, spikes
from pacflow.simulate.artifacts import spread
from pacflow.simulate.written import Simulated, write_cohort
from pacflow.study.scaffold import refuse_to_overwrite

_VISITS = 23  # of twelve children


def cohort() -> Iterator[Simulated]:
    """Every child has a sharp 14 Hz rhythm at C3, and those with ASD a heartbeat that reaches the scalp."""
    rng = np.random.default_rng(1)
    for visit in islice(resting.cohort(), _VISITS):
        size, names = visit.data.shape[1], visit.channels
        phase = signals.wandering_phase(rng, size, visit.sfreq, 14)
        sawtooth = sum(np.sin(order * phase) / order for order in range(1, 7))
        visit.data[names.index("C3")] += 9e-6 * sawtooth
        if visit.child["group"] == "ASD":
            right, front = (
                spread(names, (x, y), 3) - spread(names, (-x, -y), 3) for x, y in ((1, 0), (0, 1))
            )
            lead = spikes.ecg(
                spikes.beat_times(rng, resting.SECONDS, rng.uniform(110, 140)), size, visit.sfreq
            )
            spikes.add_heartbeat(visit.data, np.column_stack([right, front]), lead, 5e-5, rng.normal(0, 20))
        yield visit


def write_tutorial(folder: Path) -> None:
    """The last visit is kept out of the sheet, in new_visit.txt."""
    refuse_to_overwrite(
        folder, [Path(name) for name in ("eeg", "recordings.tsv", "participants.tsv", "new_visit.txt")]
    )
    write_cohort(cohort(), folder)
    *rows, last = (folder / "recordings.tsv").read_text(encoding="utf-8").splitlines(keepends=True)
    (folder / "recordings.tsv").write_text("".join(rows), encoding="utf-8")
    (folder / "new_visit.txt").write_text(last, encoding="utf-8")
