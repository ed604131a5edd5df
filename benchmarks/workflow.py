"""Real recordings through Snakemake, start-up included: one against pactools, and twenty on 1 and 2 cores.

OMP_NUM_THREADS=1 python -m benchmarks.workflow [INFANTS_BIDS_FOLDER]
"""

import shutil
import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.kernel import noise
from benchmarks.measure import Usage, hardware, pactools_seconds, run
from pacflow.eeg.reading.visit import read_file
from pacflow.simulate.written import write_sheet
from pacflow.study.scaffold import write_study
from tests.support.data import DATA

ROUNDS = 3
SNAKEMAKE = Path(sys.executable).with_name("snakemake")
# All 210 pairs are asked for, as from pactools. Those past the files' Nyquist frequency stay masked.
CONFIG = "preset: development-broadband\ninput: {recordings: recordings.tsv}\npac: {mask_overlap: false}\n"


def through_snakemake(folder: Path, files: list[Path], cores: int, *targets: str) -> Usage:
    shutil.rmtree(folder, ignore_errors=True)
    write_study(folder, CONFIG)
    rows = [
        {"subject": n // 2, "session": n % 2, "file": file, "age": 0.2 + n / 50}
        for n, file in enumerate(files)
    ]
    write_sheet(rows, folder / "recordings.tsv")
    return run([SNAKEMAKE, "--cores", str(cores), *targets], folder)


def main(root: Path) -> int:
    if not root.is_dir():
        print(f"Skipped: the public infant recordings are not in {root}.")
        return 0
    seconds = {
        path.resolve(): read_file(path).raw.duration for path in sorted(root.glob("sub-*/*/eeg/*.edf"))
    }
    files = sorted(seconds, key=lambda path: abs(seconds[path] - 300))[:20]
    with tempfile.TemporaryDirectory() as scratch:
        folder, until = Path(scratch, "study"), ("--until", "pac")
        through_snakemake(folder, files[:1], 1, *until)  # fills numba's and matplotlib's caches
        single = sorted(through_snakemake(folder, [file], 1, *until) for file in files[:5])[2]
        pactools = pactools_seconds(noise(1)[0])
        # In turns, because a shared machine's speed drifts from minute to minute.
        walls = np.zeros((ROUNDS, 2, 2))
        for turn, cores in product(range(ROUNDS), (1, 2)):
            walls[turn, cores - 1] = through_snakemake(folder, files, cores, *until).wall
            walls[turn, cores - 1, 1] += run([SNAKEMAKE, "--cores", str(cores)], folder).wall

    print(f"{hardware()}. pactools' PAC step takes {pactools:.0f} s.\n")
    print("| Work | Measured | Ratio |\n|---|---|---|")
    print(
        f"| One 5-minute recording to pac.nc (median of five) | {single.cpu:.1f} CPU s, "
        f"{single.peak_mb:.0f} MB | {pactools / single.cpu:.0f}x less than pactools |"
    )
    one, two = walls.mean(axis=0)
    for stage, name in enumerate(("20 recordings to pac.nc, on 1 and 2 cores", "The same on to the report")):
        rounds = ", ".join(f"{ratio:.2f}" for ratio in walls[:, 0, stage] / walls[:, 1, stage])
        ratio = f"{one[stage] / two[stage]:.2f}x (rounds: {rounds})"
        print(f"| {name} | {one[stage]:.0f} and {two[stage]:.0f} s | {ratio} |")
    return int(pactools / single.cpu < 40 or one[0] / two[0] < 1.7)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else DATA / "infants"))
