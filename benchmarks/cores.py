"""Twenty real recordings through Snakemake on 1 and 2 cores, in wall time.

OMP_NUM_THREADS=1 python -m benchmarks.cores [ROUNDS [INFANTS_BIDS_FOLDER]]
"""

import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.measure import hardware, run
from benchmarks.workflow import SNAKEMAKE, UNTIL, five_minute_files, through_snakemake
from tests.support.data import DATA


def main(n_rounds: int, root: Path) -> int:
    if not root.is_dir():
        print(f"Skipped: the public infant recordings are not in {root}.")
        return 0
    files = five_minute_files(root)[:20]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "study")
        through_snakemake(folder, files[:1], 1, *UNTIL)  # fills numba's and matplotlib's caches
        # In turns, because a shared machine's speed drifts from minute to minute.
        walls = np.zeros((n_rounds, 2, 2))
        for turn, cores in product(range(n_rounds), (1, 2)):
            walls[turn, cores - 1] = through_snakemake(folder, files, cores, *UNTIL).wall
            walls[turn, cores - 1, 1] += run([SNAKEMAKE, "--cores", str(cores)], folder).wall

    print(f"{hardware()}.\n\n| Work | Measured | Ratio |\n|---|---|---|")
    one, two = walls.mean(axis=0)
    for stage, name in enumerate(("20 recordings to pac.nc, on 1 and 2 cores", "The same on to the report")):
        rounds = ", ".join(f"{ratio:.2f}" for ratio in walls[:, 0, stage] / walls[:, 1, stage])
        ratio = f"{one[stage] / two[stage]:.2f}x (rounds: {rounds})"
        print(f"| {name} | {one[stage]:.0f} and {two[stage]:.0f} s | {ratio} |")
    return int(one[1] / two[1] < 1.8)


if __name__ == "__main__":
    sys.exit(
        main(int(sys.argv[1]) if sys.argv[1:] else 1, Path(sys.argv[2]) if sys.argv[2:] else DATA / "infants")
    )
