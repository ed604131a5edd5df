"""Large studies and long files: the time of `pacflow check`, and the memory that each job takes beside what
it asks a cluster for.

OMP_NUM_THREADS=1 python -m benchmarks.scale
"""

import json
import os
import re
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


def sized(folder: Path, name: str) -> list[tuple[str, Usage, int, int]]:
    """Each job of a study's one recording, with the MB and the minutes that it asked for."""
    plan = run([SNAKEMAKE, "--dry-run", "--cores", "1"], folder).output
    found = re.findall(r"(?s)rule (clean|pac|nesting|erpac):.*?resources: ([^\n]*)", plan)
    return [
        (
            f"{name}: `{rule}`",
            run([SNAKEMAKE, "--cores", "1", "--until", rule], folder),
            *(int(re.findall(rf"\b{key}=(\d+)", asked)[0]) for key in ("mem_mb", "runtime")),
        )
        for rule, asked in found
    ]


def long_files(folder: Path) -> list[tuple[str, Usage, int, int]]:
    rng = np.random.default_rng(0)
    write_hour(folder / "hour.raw")
    mixed = 4e-6 * rng.standard_normal((18, 24)) @ background(rng, (24, 900_000), 250, 1.5)
    writers.edf(folder / "hour.edf", mixed, 250, STANDARD_18)
    net = 4e-6 * rng.standard_normal((129, 200)) @ background(rng, (200, 150_000), 500, 1.5) / 3
    writers.egi_raw(folder / "net.raw", net, 500)
    jobs = []
    for index, (name, file, keys) in enumerate(
        [
            ("An hour of 128 channels at 1000 Hz, 18 analysed", "hour.raw", ""),
            ("An hour of 18 channels at 250 Hz", "hour.edf", ""),
            ("The same as `preterm`", "hour.edf", "preset: preterm\n"),
            ("Five minutes of 128 channels at 500 Hz, all analysed", "net.raw", "channels: all\n"),
            ("An hour of 128 channels at 1000 Hz, all analysed", "hour.raw", "channels: all\n"),
        ]
    ):
        study = folder / f"long{index}"
        lenient = (
            "quality: {min_good_channels: null, max_components_rejected: null, min_variance_retained: null}\n"
        )
        cleaning = "" if "preterm" in keys else "cleaning: {detect_bad_channels: false}\n"
        write_study(study, f"input: {{recordings: recordings.tsv}}\n{keys}{lenient}{cleaning}")
        (study / "recordings.tsv").write_text(f"subject\tfile\n1\t../{file}\n")
        jobs += sized(study, name)
        assert json.loads(next(study.glob("results/recordings/*/*/*qc.json")).read_text())["included"], name
    return jobs


def main() -> int:
    rows: dict[str, Usage] = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        data = 2e-5 * background(np.random.default_rng(0), (18, 75_000), 250)
        edf = writers.edf(folder / "one.edf", data, 250, STANDARD_18)
        mff = writers.mff(folder / "one.mff", writers.on_net(data, "hydrocel-128"), 250, "hydrocel-128")
        rows["`pacflow check`, 700 EDF files"] = run(CHECK, bids_study(folder / "edf", edf, 700))
        rows["`pacflow check`, 700 MFF folders"] = run(CHECK, bids_study(folder / "mff", mff, 700))
        jobs = long_files(folder)
    print(f"{hardware()}.\n\n| Work | Seconds | CPU seconds | Peak MB |\n|---|---|---|---|")
    for name, usage in rows.items():
        print(f"| {name} | {usage.wall:.0f} | {usage.cpu:.0f} | {usage.peak_mb:.0f} |")
    print("\n| Job | CPU seconds | Peak MB | Asked: minutes | MB |\n|---|---|---|---|---|")
    for name, usage, memory, minutes in jobs:
        print(f"| {name} | {usage.cpu:.0f} | {usage.peak_mb:.0f} | {minutes} | {memory} |")
    undersized = any(
        usage.peak_mb > memory or usage.cpu > 60 * minutes or (usage.peak_mb > 2000 and "all" not in name)
        for name, usage, memory, minutes in jobs
    )
    return int(undersized or any(usage.wall >= 60 for usage in rows.values()))


if __name__ == "__main__":
    sys.exit(main())
