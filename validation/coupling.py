"""The null of the surrogate test under each way of filtering, and how often waveforms are flagged harmonic.

python -m validation.coupling
"""

import sys

import mne
import numpy as np

import pacflow
from pacflow.analyses.warnings.waveforms import in_recording
from pacflow.simulate.signals import background
from pacflow.simulate.waveforms import KINDS, SFREQ, waveform

GRID = {"phase_freqs": np.arange(2, 21, 2), "amplitude_freqs": np.arange(20, 101, 4)}


def flagged(kind: str, runs: int, seed: int = 0) -> tuple[float, float]:
    """The shares of simulated recordings that look coupled, and that get a `harmonic` warning."""
    rng = np.random.default_rng(seed)
    found = pacflow.comodulogram(np.array([waveform(kind, rng) for _ in range(runs)]), SFREQ, **GRID)
    maps = [found["mi_z"], found["harmonic"], found["no_peak"].broadcast_like(found["mi_z"])]
    mi_z, harmonic, no_peak = (array.transpose(*found["mi_z"].dims).to_numpy()[:, None] for array in maps)
    warned = [
        any(
            doubt.kind == "harmonic" for doubt in in_recording(*each, ["Cz"], GRID["phase_freqs"], ("1", "1"))
        )
        for each in zip(mi_z, harmonic, no_peak, strict=True)
    ]
    return float(np.mean(np.nanmax(mi_z, axis=(1, 2, 3)) > 6)), float(np.mean(warned))


def null_rows(signals: int) -> bool:
    print("| Noise | Filtering | Mean z | Worst pair's | Worst masked pair's |\n|---|---|---|---|---|")
    passed = True
    for exponent in (2, 2.5):
        noise = background(np.random.default_rng(0), (signals, 62 * SFREQ), SFREQ, exponent, knee=0)
        # As the workflow has it: high-passed at 1 Hz, and with segments that keep away from the ends.
        raw = mne.io.RawArray(noise, mne.create_info(signals, SFREQ, "eeg"), verbose="error")
        raw.filter(1, None, verbose="error").set_annotations(mne.Annotations([0, 61.5], 0.5, "BAD_end"))
        segments = raw.get_data(start=SFREQ, stop=61 * SFREQ).reshape(signals, 30, -1).swapaxes(0, 1)
        for name, data in (("continuous", raw), ("segment", segments)):
            z = pacflow.comodulogram(data, SFREQ, **GRID, mask_overlap=False)["mi_z"].mean("channel")
            kept = z["amplitude_freq"] - z["phase_freq"] >= 28
            figures = (z.where(kept).mean(), z.where(kept).max(), z.where(~kept).max())
            print(f"| 1/f^{exponent} | `{name}` | {figures[0]:.3f} | {figures[1]:.2f} | {figures[2]:.1f} |")
            passed &= name == "segment" or abs(float(figures[0])) < 0.05
    return passed


def main() -> int:
    passed = null_rows(300)
    print("\n| Signal | Looks coupled (z > 6) | Flagged `harmonic` |\n|---|---|---|")
    for kind in KINDS:
        coupled, share = flagged(kind, 200)
        print(f"| {kind} | {coupled:.1%} | {share:.1%} |")
        passed &= share <= 0.1 if kind.startswith("nested") else share >= 0.9
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
