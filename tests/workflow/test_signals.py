"""Known signals through the whole workflow."""

import numpy as np
import pytest
import xarray as xr

from pacflow.eeg.channels.montage import STANDARD_18
from pacflow.simulate.signals import nested
from pacflow.simulate.waveforms import waveform
from tests.support import writers
from tests.support.studies import GATHERED, Study, eeg


def test_planted_phases_come_back_within_one_bin(tmp_path):
    """The eNeuro paper's check: each slow rhythm at each phase, on 64 Hz, through standard cleaning."""
    rng, phases = np.random.default_rng(0), (-90, 0, 90, 180)
    pac = {"surrogates": 20, "amplitude": {"min": 64, "max": 64}}
    study = Study(tmp_path, (), channels=["Fp1", "F3", "P3", "O1"], cleaning={}, segments={}, pac=pac)
    for slow in (2, 4, 8, 16):
        study.add(
            f"{slow}Hz", "1", 2e-5 * np.array([nested(rng, 20_000, 250, slow, 64, 0.8, p) for p in phases])
        )
    study.run(GATHERED)
    for slow in (2, 4, 8, 16):
        with xr.open_dataset(study.file(f"{slow}Hz", "1", "pac.nc")) as found:
            for name, limit in (("preferred_phase", 10), ("phase_max", 30)):  # 0 and 180 lie between two bins
                error = (found[name].sel(phase_freq=slow)[:, 0] - phases + 180) % 360 - 180
                assert (abs(error) <= limit).all(), (slow, name, error.to_numpy())


def test_mixed_formats_nets_and_rates_give_the_same_pac(tmp_path):
    fine = eeg("mixed", channels=18, seconds=17, sfreq=1000)
    spectrum = np.fft.rfft(fine) * (np.fft.rfftfreq(17_000, 1e-3) < 100)
    data = {rate: np.fft.irfft(spectrum, 17 * rate) * rate / 1000 for rate in (250, 500, 1000)}
    study = Study(tmp_path, (), segments={"count": None}, channels=["Fp1", "O1", "Fp1-T3"])
    files = [
        writers.edf(tmp_path / "é 1.EDF", data[250], 250, STANDARD_18),
        writers.mff(tmp_path / "{2}.mff", writers.on_net(data[500], "gsn-64"), 500, "gsn-64"),
        writers.egi_raw(tmp_path / "$(3).raw", writers.on_net(data[1000], "hydrocel-64"), 1000),
    ]
    for subject, file in zip(("007", "a_ses-1 b", "=1+1"), files, strict=True):
        study.add(subject, "1", file=file.name, net="hydrocel-64" if file.suffix == ".raw" else "n/a")
    study.run(GATHERED)
    pac = study.table("pac").query("region == 'whole' and band_pair == 'theta-gamma'")
    assert sorted(pac["subject"]) == ["007", "=1+1", "a_ses-1 b"]
    assert pac["mi"].tolist() == pytest.approx([pac["mi"].mean()] * 3, rel=0.05)


def test_short_epochs_are_analysed_one_by_one(tmp_path):
    study = Study(tmp_path, ())
    writers.eeglab_epochs(tmp_path / "a.set", eeg("epochs"), 250, ["Fp1", "O1"], 2)
    study.add("01", "1", file="a.set")
    study.run(GATHERED)
    with xr.open_dataset(study.file("01", "1", "pac.nc")) as found:
        assert found.attrs["filtering"] == "segment" and not (found["segment_onset"] % 2).any()
        assert found["mi_z"].max() > 5
    assert "filtered alone" in study.table("qc")["notes"][0]


@pytest.mark.studies
def test_warnings_and_further_estimators(tmp_path):
    rng = np.random.default_rng(0)
    study = Study(tmp_path, (), segments={"count": 25})
    study.config["pac"] |= {
        "phase": {"min": 4, "max": 12},
        "estimators": ["mvl", "plv", "glm"],
    }
    for child in range(5):
        study.add(f"saw{child}", "1", 2e-5 * np.array([waveform("sawtooth", rng) for _ in "ab"]))
    true = eeg("true", seconds=60)
    study.add("true", "1", true * 1000)
    study.add("copy", "1", file=writers.edf(tmp_path / "copy.edf", true, 250, ["FP1", "O1"]).name)
    study.run("results/cohort/warnings.tsv")
    warnings = study.table("warnings")
    subjects = warnings.dropna(subset="subject").groupby("kind")["subject"].agg(set)
    assert subjects["harmonic"] == {f"saw{child}" for child in range(5)}
    assert subjects["duplicate"] == {"true", "copy"} and subjects["amplitude"] == {"true"}
    assert warnings.query("kind == 'harmonic'")["cluster"].notna().any()
    for name in ("mvl", "mvl_z", "plv", "plv_z", "glm"):
        assert study.table("pac")[name].notna().all() and name in set(study.table("age")["measure"])
