"""Five minutes of a 128 net, cleaned and measured on all its data, through Snakemake. Run by `make bench`.

A source lies under one electrode that the papers' 18 leave out, and must be found there.
"""

import sys
import tempfile
from pathlib import Path

import mne
import numpy as np
import xarray as xr

from benchmarks.measure import hardware, run
from pacflow.simulate import signals, spikes
from pacflow.simulate.artifacts import add_blinks, add_line_noise, add_pops
from pacflow.simulate.written import write_sheet
from pacflow.study.scaffold import write_study

SECONDS, SFREQ, SITE = 300, 500, "E87"
CPU_SECONDS, MEGABYTES = 60, 3000
CONFIG = "input: {recordings: recordings.tsv}\nchannels: all\n"
SNAKEMAKE = Path(sys.executable).with_name("snakemake")


def write_recording(path: Path) -> None:
    """Background, the source, a heartbeat, blinks, pops, hum and one bridge, against Cz."""
    rng, n_times = np.random.default_rng(0), SECONDS * SFREQ
    names = [*(f"E{number}" for number in range(1, 129)), "Cz"]
    info = mne.create_info(names, SFREQ, "eeg").set_montage("GSN-HydroCel-129")
    places = np.array([channel["loc"][:3] for channel in info["chs"]])

    def field(name: str, reach: float) -> np.ndarray:
        return (1 + (np.linalg.norm(places - places[names.index(name)], axis=1) / reach) ** 2) ** -1.5

    data = (
        5e-6
        * np.array([field(name, 0.04) for name in names]).T
        @ signals.background(rng, (129, n_times), SFREQ, 1.7)
    )
    data += 1e-6 * signals.background(rng, data.shape, SFREQ, 1)
    data += np.outer(field(SITE, 0.02), 20e-6 * signals.nested(rng, n_times, SFREQ, 6, 52, noise=0))
    spikes.add_heartbeat(
        data, places, spikes.ecg(spikes.beat_times(rng, SECONDS, 110), n_times, SFREQ), 20e-6, 30
    )
    blinks = np.zeros((1, n_times))
    add_blinks(blinks, SFREQ, ["Fp1"], 0)
    data += np.outer(field("E25", 0.05) + field("E8", 0.05), 0.8 * blinks[0])
    add_pops(data, SFREQ, 0, per_minute=7)
    data[[29, 35]] = data[[29, 35]].mean(axis=0)
    data -= data[-1].copy()
    add_line_noise(data[:-1], SFREQ, 0, amplitude=2e-6)
    mne.io.RawArray(data, info, verbose="error").save(path, verbose="error")


def main(references: list[str]) -> int:
    missed = False
    print(f"{hardware()}\n")
    print("| Reference | Clean, CPU s | Measure | Peak MB | Strongest 6 x 52 Hz |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "net_eeg.fif")
        write_recording(path)
        for reference in references:
            folder = Path(scratch, reference)
            write_study(folder, f"{CONFIG}cleaning: {{reference: {reference}}}\n")
            write_sheet([{"subject": 1, "session": 1, "file": path, "age": 3}], folder / "recordings.tsv")
            clean, pac = (
                run([SNAKEMAKE, "--cores", "1", "--until", rule], folder) for rule in ("clean", "pac")
            )
            with xr.open_dataset(next(folder.rglob("sub-*pac.nc"))) as measured:
                best = measured["mi"].sel(phase_freq=6, amplitude_freq=52).idxmax("channel").item()
            peak = max(clean.peak_mb, pac.peak_mb)
            print(f"| {reference} | {clean.cpu:.0f} | {pac.cpu:.0f} | {peak:.0f} | {best} |")
            missed |= clean.cpu + pac.cpu > CPU_SECONDS or peak > MEGABYTES or best != SITE
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ["average", "laplacian"]))
