"""Large studies and long files: the time of `pacflow check` and of a dry run, and the memory of cleaning.

OMP_NUM_THREADS=1 python -m benchmarks.scale
"""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measure import Usage, hardware, run
from benchmarks.workflow import SNAKEMAKE
from pacflow.eeg.channels.montage import STANDARD_18
from pacflow.simulate.signals import background
from pacflow.study.scaffold import write_study
from tests.support import writers

CHECK = [sys.executable, "-m", "pacflow", "check", "."]


def bids_study(folder: Path, recording: Path, count: int) -> Path:
    """`count` visits that all link to one file, each with its sidecars."""
    write_study(folder, "input: {bids: bids, age_unit: years}\n")
    for index in range(count):
        subject, session = f"sub-{index // 4}", f"ses-{index % 4}"
        eeg = folder / "bids" / subject / session / "eeg"
        eeg.mkdir(parents=True)
        stem = f"{subject}_{session}_task-rest"
        os.symlink(recording, eeg / f"{stem}_eeg{recording.suffix}")
        (eeg / f"{stem}_eeg.json").write_text('{"PowerLineFrequency": 60}')
        (eeg / f"{stem}_events.tsv").write_text("onset\tduration\ttrial_type\n5\t0\tdiscontinuity\n")
        scans = f"filename\tage\neeg/{stem}_eeg{recording.suffix}\t{1 + index % 4}\n"
        (eeg.parent / f"{subject}_{session}_scans.tsv").write_text(scans)
    return folder


def write_hour(path: Path) -> None:
    """128 channels at 1000 Hz, a minute at a time, as EGI simple binary."""
    rng = np.random.default_rng(0)
    mixing = rng.standard_normal((129, 24)) * 4e-6
    writers.egi_raw(path, np.zeros((129, 1)), 1000)
    header = bytearray(path.read_bytes()[:36])
    header[30:34] = (3_600_000).to_bytes(4, "big")
    with path.open("wb") as file:
        file.write(header)
        for _ in range(60):
            file.write((1e6 * mixing @ background(rng, (24, 60_000), 1000, 1.5)).T.astype(">f4").tobytes())


def main() -> int:
    rows: dict[str, Usage] = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        data = 2e-5 * background(np.random.default_rng(0), (18, 75_000), 250)
        edf = writers.edf(folder / "one.edf", data, 250, STANDARD_18)
        mff = writers.mff(folder / "one.mff", writers.on_net(data, "hydrocel-128"), 250, "hydrocel-128")
        rows["`pacflow check`, 700 EDF files"] = run(CHECK, bids_study(folder / "edf", edf, 700))
        rows["`pacflow check`, 700 MFF folders"] = run(CHECK, bids_study(folder / "mff", mff, 700))
        many = bids_study(folder / "many", edf, 7000)
        rows["Dry run, 7,000 BIDS recordings"] = run([SNAKEMAKE, "--dry-run", "--cores", "1"], many)
        write_study(folder / "hour", "input: {recordings: recordings.tsv}\n")
        (folder / "hour/recordings.tsv").write_text("subject\tfile\n1\thour.raw\n")
        write_hour(folder / "hour/hour.raw")
        hour = rows["An hour of 128 channels at 1000 Hz, to pac.nc"] = run(
            [SNAKEMAKE, "--cores", "1", "--until", "pac"], folder / "hour"
        )
    print(f"{hardware()}.\n\n| Work | Seconds | Peak MB |\n|---|---|---|")
    for name, usage in rows.items():
        print(f"| {name} | {usage.wall:.0f} | {usage.peak_mb:.0f} |")
    return int(hour.peak_mb >= 2000 or any(usage.wall >= 60 for usage in list(rows.values())[:3]))


if __name__ == "__main__":
    sys.exit(main())
