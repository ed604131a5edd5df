"""One recording through Snakemake, start-up included: a real one against pactools, and a whole net.

OMP_NUM_THREADS=1 python -m benchmarks.workflow [INFANTS_BIDS_FOLDER]
"""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.kernel import noise
from benchmarks.measure import SFREQ, Usage, hardware, pactools_seconds, run
from pacflow.eeg.channels.templates import cap_positions
from pacflow.eeg.reading.visit import read_file
from pacflow.simulate.signals import background
from pacflow.simulate.written import write_sheet
from pacflow.store.netcdf import read_variables
from pacflow.study.scaffold import write_study
from tests.support import writers
from tests.support.data import DATA

UNTIL = ("--until", "pac")
SNAKEMAKE = Path(sys.executable).with_name("snakemake")
# All 210 pairs are asked for, as from pactools. Those past the files' Nyquist frequency stay masked.
CONFIG = "preset: development-broadband\ninput: {recordings: recordings.tsv}\npac: {mask_overlap: false}\n"


def through_snakemake(folder: Path, files: list[Path], cores: int, *targets: str, more: str = "") -> Usage:
    shutil.rmtree(folder, ignore_errors=True)
    write_study(folder, CONFIG + more)
    rows = [
        {"subject": n // 2, "session": n % 2, "file": file, "age": 0.2 + n / 50}
        for n, file in enumerate(files)
    ]
    write_sheet(rows, folder / "recordings.tsv")
    return run([SNAKEMAKE, "--cores", str(cores), *targets], folder)


def five_minute_files(root: Path) -> list[Path]:
    """The recordings, with those nearest to five minutes first."""
    paths = sorted(path.resolve() for path in root.glob("sub-*/*/eeg/*.edf"))
    return sorted(paths, key=lambda path: abs(read_file(path).raw.duration - 300))


def measured(folder: Path) -> tuple[int, int]:
    """The channels and the segments of the study's one recording. It must have been measured."""
    arrays, attrs = read_variables(next(folder.glob("results/**/*_pac.nc")), ["channel"])
    if not attrs["included"]:
        raise RuntimeError(attrs["reason"])
    return len(arrays["channel"]), attrs["n_segments"]


def real_recording(folder: Path, files: list[Path]) -> bool:
    through_snakemake(folder, files[:1], 1, *UNTIL)  # fills numba's and matplotlib's caches
    runs = [(through_snakemake(folder, [file], 1, *UNTIL), measured(folder)[1]) for file in files[:5]]
    usage, segments = sorted(runs, key=lambda each: each[0].cpu / each[1])[len(runs) // 2]
    pactools = pactools_seconds(noise(1, 2 * segments)[0], step=5)
    print(
        f"| A real 5-minute recording, {segments} segments (median of five) | {usage.cpu:.1f} | "
        f"{usage.peak_mb:.0f} | {pactools / usage.cpu:.0f}x less than pactools' {pactools:.0f} s |"
    )
    return pactools / usage.cpu >= 700


def whole_net(folder: Path) -> bool:
    """Five minutes at 500 Hz: 60 broad sources under the net, each electrode's own noise, and mains."""
    rng, n = np.random.default_rng(0), 300 * 2 * SFREQ
    places = np.array(list(cap_positions("hydrocel-128").values()))
    apart = np.linalg.norm(places[:, None] - places[rng.choice(len(places), 60, replace=False)], axis=-1)
    sources = background(rng, (60, n), 2 * SFREQ, 1.5) * (
        1 + 0.5 * background(rng, (60, n), 2 * SFREQ, 4, 0.2)
    )
    data = 6 * np.exp(-((apart / 0.05) ** 2)) @ sources + rng.standard_normal((len(places), n))
    data += rng.uniform(1, 5, (len(places), 1)) * np.sin(np.pi * 60 / SFREQ * np.arange(n))
    file = writers.egi_raw(folder.with_name("net.raw"), 1e-6 * (data - data[-1]), 2 * SFREQ)
    usage = through_snakemake(folder, [file], 1, *UNTIL, more="channels: all\n")
    print(
        "| Five minutes of a 128 net, `channels: all` ({} on the scalp, {} segments) ".format(
            *measured(folder)
        )
        + f"| {usage.cpu:.1f} | {usage.peak_mb:.0f} | |"
    )
    return usage.cpu <= 60 and usage.peak_mb <= 3000


def main(root: Path) -> int:
    print(f"{hardware()}.\n\n| Cleaned and measured | CPU seconds | Peak MB | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "study")
        met = not root.is_dir() or real_recording(folder, five_minute_files(root))
        met &= whole_net(folder)
    if not root.is_dir():
        print(f"Skipped the real recording: the public infant recordings are not in {root}.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else DATA / "infants"))
