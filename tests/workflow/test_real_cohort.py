"""Part of the public infant cohort, as a newcomer would run it."""

import os
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from pacflow.cli import main
from tests.support.data import real
from tests.support.studies import snakemake, table

CHILDREN = ("NORB00064", "NORB00065", "NORB00074", "NORB00069", "NORB00082")


@pytest.mark.studies
def test_infants(tmp_path):
    source, root, study = real("infants"), tmp_path / "bids", tmp_path / "study"
    root.mkdir()
    shutil.copyfile(source / "participants.tsv", root / "participants.tsv")
    for child in CHILDREN:
        os.symlink(source / f"sub-{child}", root / f"sub-{child}")
    assert main(["init", str(study), "--bids", str(root)]) == 0
    config = study / "config/config.yaml"
    config.write_text(
        config.read_text().replace("# columns: {age: age_at_visit}", "columns: {age: age_acq_time}")
    )
    snakemake(study, "--cores", "2")

    qc = table(study, "qc").set_index(["subject", "session"])
    assert "segment" in qc.loc[("NORB00082", "2"), "reason"]
    assert "unit" in qc.loc[("NORB00069", "1"), "reason"]
    assert qc["included"].sum() == len(qc) - 2
    for subject, session in qc.index[qc["included"]]:
        stem = f"sub-{subject}/ses-{session}/{{}}sub-{subject}_ses-{session}"
        events = pd.read_csv(root / f"{stem.format('eeg/')}_task-EEG_events.tsv", sep="\t")
        breaks = events.query("trial_type == 'discontinuity'")["onset"].to_numpy()
        with xr.open_dataset(study / f"results/recordings/{stem.format('')}_pac.nc") as pac:
            onsets = pac["segment_onset"].to_numpy()[:, None]
            assert len(onsets) == qc.loc[(subject, session), "segments_available"] >= 30
            assert not ((breaks > onsets - 0.41) & (breaks < onsets + 2.41)).any()
            assert pac["mi"].sel(amplitude_freq=slice(92, None)).isnull().all()
            assert pac["mi"].sel(amplitude_freq=slice(48, 88)).notnull().all()
    assert np.isfinite(table(study, "age").query("model == 'mixed'")["estimate"]).all()
    assert table(study, "reliability")["icc"].notna().any() and table(study, "clusters")["p"].notna().any()
    assert table(study, "groups").empty and "bandwidth" in set(table(study, "warnings")["kind"])
    assert '"SourceDatasets"' in (study / "results/recordings/dataset_description.json").read_text()
