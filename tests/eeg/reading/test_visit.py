"""Breaks, gaps, units, sidecars, runs and limits."""

import numpy as np
import pytest

from pacflow.analyses.warnings.duplicates import duplicates
from pacflow.eeg.signature import signature
from pacflow.errors import Unusable
from pacflow.simulate.signals import background
from tests.support import writers
from tests.support.reading import DATA, NAMES, SFREQ, read, sidecar, spans


def test_boundaries_cut_and_bad_annotations_last(tmp_path):
    events = [(1, 2, "boundary"), (3, 0.5, "bad blink"), (5, 0, "tone"), (6, 0, "New Segment/")]
    recording = read(writers.eeglab(tmp_path / "a.set", DATA, SFREQ, NAMES, events))
    assert spans(recording) == [(1, 1), (3, 3.5), (6, 6)]
    assert "tone" in recording.raw.annotations.description


def test_a_fif_that_starts_late_keeps_its_annotations_in_place(tmp_path):
    writers.as_raw(DATA, SFREQ, NAMES, [(5, 1, "BAD_x")]).crop(2).save(
        tmp_path / "a_raw.fif", verbose="error"
    )
    assert spans(read(tmp_path / "a_raw.fif")) == [(3, 4)]


def test_flat_and_nan_stretches_are_bad_spans_unless_a_channel_is_mostly_out(tmp_path):
    data = DATA.copy()
    data[:, 250:500], data[3, 1000:1010], data[5, 1500:1750], data[7, 600:] = 0, np.nan, 1e-3, np.nan
    recording = read(writers.fif(tmp_path / "a.fif", data, SFREQ, NAMES))
    assert spans(recording) == [(1, 2), (4, 4.04), (6, 7)]
    assert recording.raw.info["bads"] == [NAMES[7]] and np.isfinite(recording.raw.get_data()).all()


def test_sidecars(tmp_path):
    path = writers.edf(tmp_path / "sub-1/eeg/sub-1_task-rest_eeg.edf", DATA, SFREQ, NAMES)
    (tmp_path / "task-rest_eeg.json").write_text('\ufeff{"PowerLineFrequency": 50}')
    (tmp_path / "task-other_eeg.json").write_text('{"PowerLineFrequency": 60}')
    sidecar(path, "channels.tsv", "name\ttype\tstatus\nFp1\tVEOG\tgood\nO2\tEEG\tbad\n")
    sidecar(
        path, "events.tsv", "onset\tduration\ttrial_type\n2.5\t0\tdiscontinuity\n4\t1\tBAD_cry\n6\tn/a\tgo\n"
    )
    recording = read(path)
    assert recording.raw.info["line_freq"] == 50 and recording.raw.info["bads"] == ["Fp1", "O2"]
    assert spans(recording) == [(2.5, 2.5), (4, 5)] and "go" in recording.raw.annotations.description
    sidecar(path, "events.tsv", "onset\ttrial_type\nsoon\tgo\n")
    with pytest.raises(Unusable, match=r"events\.tsv, line 2.*soon"):
        read(path)


@pytest.mark.parametrize(
    ("header", "stated"), [("", "uV"), ("mV", "µV"), ("a.u.", "microvolts"), ("uV", "V")]
)
def test_a_blank_or_wrong_unit_is_taken_from_channels_tsv(tmp_path, header, stated):
    path = writers.edf(tmp_path / "sub-1_eeg.edf", DATA, SFREQ, NAMES, unit=header)
    sidecar(path, "channels.tsv", "name\tunits\n" + "".join(f"{name}\t{stated}\n" for name in NAMES))
    recording = read(path)
    np.testing.assert_allclose(recording.raw.get_data(), DATA, atol=1e-8)
    assert bool(recording.notes) == (header != "uV")  # a plausible header is believed


def test_the_unit_from_the_sheet(tmp_path):
    path = writers.fif(tmp_path / "a.fif", DATA * 1e6, SFREQ, NAMES)
    np.testing.assert_allclose(read(path, row={"unit": "uV"}).raw.get_data(), DATA, atol=1e-10)


def test_triggers_become_markers(tmp_path):
    codes = np.zeros((1, DATA.shape[1]))
    codes[0, 500:505], codes[0, 1000] = 2, 1
    path = writers.fif(
        tmp_path / "a.fif", np.vstack([DATA, codes]), SFREQ, [*NAMES, "STI"], (), ["eeg"] * 18 + ["stim"]
    )
    notes = read(path).raw.annotations
    assert list(zip(notes.onset, notes.description, strict=True)) == [(2, "2"), (4, "1")]


def test_runs_are_pooled_at_the_slowest_rate_with_a_break_between(tmp_path):
    wave = lambda sfreq: 2e-5 * np.sin(2 * np.pi * 5 * np.arange(8 * sfreq) / sfreq + np.arange(18)[:, None])  # noqa: E731
    first = writers.fif(tmp_path / "a.fif", wave(500), 500, NAMES)
    second = writers.edf(tmp_path / "b.edf", DATA[1:], SFREQ, NAMES[1:], [(1, 1, "BAD_x")])
    recording = read(first, second)
    assert spans(recording) == [(8, 8), (9, 10)] and recording.absent == ["Fp1"] and recording.nyquist == 125
    np.testing.assert_allclose(recording.raw.get_data()[:, 50:1950], wave(250)[:, 50:1950], atol=1e-7)


def test_a_recording_past_the_limit_is_refused_from_its_header(tmp_path):
    path = writers.edf(tmp_path / "a.edf", DATA[:1], SFREQ, ["O1"])
    with path.open("r+b") as file:
        file.truncate(512 + 25 * 3600 * SFREQ * 2)
    with pytest.raises(Unusable, match=r"25\.0 hours; the limit is 24"):
        read(path)


def test_copies_share_a_signature_and_others_do_not(tmp_path):
    rng = np.random.default_rng(0)
    hum = 2e-4 * np.sin(2 * np.pi * 50 * np.arange(15000) / SFREQ)
    signals = {f"own {n}": 2e-5 * background(rng, (18, 15000), SFREQ) + hum * (n % 2) for n in range(40)}
    first = signals["own 0"]
    signals["as edf"] = read(writers.edf(tmp_path / "a.edf", first, SFREQ, NAMES)).raw.get_data()
    signals["scaled and reordered"] = signals["own 1"][::-1] * 1000 + 1
    signals["cropped"] = signals["own 2"][:, 3333:11000]
    warned = duplicates({(name, "1"): signature(data) for name, data in signals.items()})
    assert {doubt.subject for doubt in warned} == {"own 0", "own 1", "own 2", *list(signals)[-3:]}
