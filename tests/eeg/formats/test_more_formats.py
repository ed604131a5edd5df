"""The formats of clinics and of other amplifiers, and each format's own way to mark a break."""

import edfio
import mne
import numpy as np
import pytest

from pacflow.eeg.files import Folders
from pacflow.eeg.formats.opening import open_source
from pacflow.eeg.segments import bad_spans
from tests.support import writers
from tests.support.data import real
from tests.support.reading import DATA, NAMES, SFREQ, markers, read, spans

FORMS = {
    "a.gdf": (writers.gdf, 1e-9),
    "in nV.GDF": (lambda *given: writers.gdf(*given, unit=(4276, 1e9)), 1e-9),
    "32 bits.cnt": (writers.neuroscan, 1e-9),
    "32 bits, unstated.CNT": (lambda *given: writers.neuroscan(*given, stated=0), 1e-9),
    "16 bits, misstated.cnt": (lambda *given: writers.neuroscan(*given, width=2, stated=77), 1e-8),
    "ant.CNT": (writers.ant, 1e-8),
    "a.1.cdt": (writers.curry, 1e-10),
    "curry 7.dat": (writers.curry, 1e-10),
    "a.lay": (writers.persyst, 1e-9),
    "a.EEG": (writers.nihon, 1e-7),
    "a.ahdr": (writers.ahdr, 1e-10),
}


@pytest.mark.parametrize("name", FORMS)
def test_the_same_samples_from_any_of_its_files(tmp_path, name):
    write, tolerance = FORMS[name]
    path = write(tmp_path / name, DATA, SFREQ, NAMES)
    raw = read(path).raw
    assert raw.ch_names == NAMES and raw.info["sfreq"] == SFREQ and not raw.info["bads"]
    np.testing.assert_allclose(raw.get_data(), DATA, atol=tolerance)
    assert set(Folders().companions(path)) == set(tmp_path.iterdir())
    assert {Folders().main_file(file) for file in tmp_path.iterdir()} == {path}


def test_nihon_kohdens_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr("pacflow.eeg.formats.source.CHUNK", 18 * 300)
    raw = read(writers.nihon(tmp_path / "a.EEG", DATA, SFREQ, NAMES, [500, 1250])).raw
    np.testing.assert_allclose(raw.get_data(), DATA, atol=1e-7)
    np.testing.assert_allclose(bad_spans(raw)[:, 0], [2, 5], atol=0.003)


def biosemi(path):
    status, full = np.full(2000, 1 << 20), (-(2**23), 2**23 - 1)
    status[:250] |= 1 << 16
    status[500:1000] |= 1 << 16
    status[750:755] |= 7
    signal = edfio.BdfSignal(status * 1.0, SFREQ, label="Status", physical_range=full, digital_range=full)
    return writers.edf(path, DATA, SFREQ, NAMES, extra=[signal])


BREAKS = {
    "a.bdf": biosemi,
    "a.gdf": lambda path: writers.gdf(path, DATA, SFREQ, NAMES, [(2, 0, 0x7FFE), (3, 0, 7)]),
    "a.cnt": lambda path: writers.neuroscan(path, DATA, SFREQ, NAMES, [(2, 0, 0xE), (3.004, 7, 0)]),
    "a.set": lambda path: writers.eeglab(path, DATA, SFREQ, NAMES, [(2, 4, -99.0), (3, 0, 7.0)]),
    "a.lay": lambda path: writers.persyst(
        path, DATA, SFREQ, NAMES, "[SampleTimes]\n0=100.0\n250=101.0\n500=160.0\n[Comments]\n3.0,0,0,0,7"
    ),
}


@pytest.mark.parametrize("name", BREAKS)
def test_a_break_and_a_marker(tmp_path, name):
    recording = read(BREAKS[name](tmp_path / name))
    assert spans(recording) == [(2, 2)] and (3, "7") in markers(recording)


@pytest.mark.parametrize(
    "name",
    [
        "mffpy/example_3.mff",
        "mne-python/test_egi.raw",
        "mne-testing-data/test_egi_multiepoch_paused.mff",
        "mne-testing-data/test_raw_chanloc_fids.set",
    ],
)
def test_our_own_readers_equal_mnes_on_real_files(name):
    path = real(f"formats/{name}")
    reader = mne.io.read_raw_eeglab if path.suffix == ".set" else mne.io.read_raw_egi
    ours, theirs = open_source(path, {}), reader(path, verbose="error")
    np.testing.assert_allclose(ours.read(range(len(ours.labels))), theirs.get_data(ours.labels), rtol=1e-6)
    events = {(round(at * ours.sfreq), text) for at, _, text in ours.events}
    notes = zip(theirs.annotations.onset, theirs.annotations.description, strict=True)
    assert {(round(at * ours.sfreq), text) for at, text in notes if "BAD" not in text} <= events
