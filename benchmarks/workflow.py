"""One real recording through Snakemake, start-up included, against pactools on as many segments.

OMP_NUM_THREADS=1 python -m benchmarks.workflow [INFANTS_BIDS_FOLDER]
"""

import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.kernel import noise
from benchmarks.measure import Usage, hardware, pactools_seconds, run
from pacflow.eeg.reading.visit import read_file
from pacflow.simulate.written import write_sheet
from pacflow.store.netcdf import read_variables
from pacflow.study.scaffold import write_study
from tests.support.data import DATA

UNTIL = ("--until", "pac")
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


def five_minute_files(root: Path) -> list[Path]:
    """The recordings, with those nearest to five minutes first."""
    paths = sorted(path.resolve() for path in root.glob("sub-*/*/eeg/*.edf"))
    return sorted(paths, key=lambda path: abs(read_file(path).raw.duration - 300))


def segments_used(folder: Path) -> int:
    """Of the study's one recording, which must have been measured."""
    attrs = read_variables(next(folder.glob("results/**/*_pac.nc")))[1]
    if not attrs["included"]:
        raise RuntimeError(attrs["reason"])
    return attrs["n_segments"]


def real_recording(folder: Path, files: list[Path]) -> bool:
    through_snakemake(folder, files[:1], 1, *UNTIL)  # fills numba's and matplotlib's caches
    runs = [(through_snakemake(folder, [file], 1, *UNTIL), segments_used(folder)) for file in files[:5]]
    usage, segments = sorted(runs, key=lambda each: each[0].cpu / each[1])[len(runs) // 2]
    pactools = pactools_seconds(noise(1, 2 * segments)[0], step=5)
    print(
        f"| A real 5-minute recording, {segments} segments (median of five) | {usage.cpu:.1f} | "
        f"{usage.peak_mb:.0f} | {pactools / usage.cpu:.0f}x less than pactools' {pactools:.0f} s |"
    )
    return pactools / usage.cpu >= 700


def main(root: Path) -> int:
    if not root.is_dir():
        print(f"Skipped: the public infant recordings are not in {root}.")
        return 0
    print(f"{hardware()}.\n\n| Cleaned and measured | CPU seconds | Peak MB | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        return int(not real_recording(Path(scratch, "study"), five_minute_files(root)))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else DATA / "infants"))
