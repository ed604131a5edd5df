"""Data sets that mne-bids wrote, which share none of our assumptions."""

from datetime import UTC, date, datetime

import numpy as np
import pytest
from mne_bids import BIDSPath, mark_channels, write_raw_bids

from pacflow.eeg.reading.visit import read_visit
from pacflow.study.study import load_study
from tests.support import writers
from tests.support.reading import DATA, NAMES, SFREQ, markers, spans


def write(root, kind, names, data, events=(), **entities):
    raw = writers.as_raw(data, SFREQ, names, events, ["ecg" if name == "X1" else "eeg" for name in names])
    raw.set_meas_date(datetime(2021, 7, 2, tzinfo=UTC))
    raw.info["subject_info"], raw.info["line_freq"] = {"sex": 2, "birthday": date(2019, 1, 1)}, 50
    path = BIDSPath("01", "a", "rest", root=root, datatype="eeg", **entities)
    return write_raw_bids(raw, path, allow_preload=True, format=kind, verbose="error")


@pytest.mark.parametrize("kind", ["BrainVision", "EDF", "EEGLAB"])
def test_a_visit_as_mne_bids_writes_it(tmp_path, kind):
    events = [(1, 2, "video"), (4, 1, "BAD_cry"), (6, 0, "BAD boundary")]
    first = write(tmp_path, kind, NAMES, DATA, events, acquisition="eeg", run="01")
    write(tmp_path, kind, NAMES, DATA[:, :1000], acquisition="eeg", run="02")
    write(tmp_path, kind, ["X0", "X1"], DATA[1::-1], acquisition="ecg", run="01")
    mark_channels(first, ch_names=["O2"], status="bad", verbose="error")

    study = load_study(tmp_path, None, {"input": {"bids": "."}})
    (row,) = study.table()
    assert (row["subject"], row["session"], row["sex"], row["visit_date"]) == ("01", "a", "F", "2021-07-02")
    assert 2 <= row["age_years"] <= 2.5 and not study.notes
    found = read_visit(study.runs(study.visits[0]), study.config["input"], NAMES)
    recording = found.recording
    np.testing.assert_allclose(recording.raw.get_data(), np.hstack([DATA, DATA[:, :1000]]), atol=1e-8)
    np.testing.assert_allclose(recording.ecg, [*DATA[0], *[np.nan] * 1000], atol=1e-8)
    assert (recording.raw.info["bads"], recording.raw.info["line_freq"], recording.notes) == (["O2"], 50, [])
    assert spans(recording) == [(4, 5), (6, 6), (8, 8)] and (1, "video") in markers(recording)
    assert study.selected(study.visits[0], {"run": 2, "task": "rest"}) == [False, True]
