"""One signal, saved in every format and on every net, reads back the same."""

import numpy as np
import pytest
from scipy.io import savemat

import pacflow
from pacflow.eeg.channels.montage import STANDARD_18
from pacflow.eeg.formats.matrix import read_rows
from pacflow.eeg.reading.visit import read_file
from pacflow.eeg.segments import bad_spans
from pacflow.errors import Unusable
from tests.support import writers
from tests.support.data import real
from tests.support.reading import DATA, NAMES, SFREQ, read

GRID = {"phase_freqs": [6], "amplitude_freqs": [48], "surrogates": 20}
NET = writers.on_net(DATA, "hydrocel-128")
MAT = {"variable": ["absent", "Category_1"], "rate": "samplingRate", "net": "HydroCel GSN 128 1.0"}
MATRIX = {"Category_1": NET * 1e6, "samplingRate": float(SFREQ)}


def saved(path, variables, **options):
    savemat(path, variables, appendmat=False, **options)
    return path


FORMS = {
    ".fif": lambda path: writers.fif(path, DATA, SFREQ, NAMES),
    ".edf": lambda path: writers.edf(path, DATA, SFREQ, NAMES),
    "in mV.edf": lambda path: writers.edf(path, DATA, SFREQ, NAMES, unit="mV", scale=1e3),
    ".bdf": lambda path: writers.edf(path, DATA, SFREQ, NAMES),
    ".vhdr": lambda path: writers.brainvision(path, DATA, SFREQ, NAMES),
    "one file.set": lambda path: writers.eeglab(path, DATA, SFREQ, NAMES),
    "nested.set": lambda path: writers.eeglab(path, DATA, SFREQ, NAMES, nested=True),
    "with fdt.set": lambda path: writers.eeglab(path, DATA, SFREQ, NAMES, fdt=True),
    "v7.3.set": lambda path: writers.eeglab73(path, DATA, SFREQ, NAMES),
    "net.set": lambda path: writers.eeglab(path, NET, SFREQ, [f"E{n + 1}" for n in range(129)]),
    "floats.raw": lambda path: writers.egi_raw(path, NET, SFREQ),
    "steps.raw": lambda path: writers.egi_raw(path, NET, SFREQ, bits=16),
    ".mat": lambda path: saved(path, MATRIX),
    "compressed.mat": lambda path: saved(path, MATRIX, do_compression=True),
    "transposed.mat": lambda path: saved(path, MATRIX | {"Category_1": NET.T * 1e6}),
    "v7.3.mat": lambda path: writers.mat73(path, MATRIX),
    **{
        f"{net}.mff": lambda path, net=net: writers.mff(path, writers.on_net(DATA, net), SFREQ, net)
        for net in writers.EGI_NAMES
    },
}


@pytest.mark.parametrize("case", [str.lower, str.upper])
@pytest.mark.parametrize("form", FORMS)
def test_same_samples_and_pac(tmp_path, form, case):
    folder = tmp_path / "données 2024"
    folder.mkdir()
    stem, ending = form.rsplit(".", 1)
    raw = read(FORMS[form](folder / f"bébé 1 {stem}.{case(ending)}"), mat=MAT).raw
    assert raw.ch_names == NAMES and raw.info["sfreq"] == SFREQ and not raw.info["bads"]
    np.testing.assert_allclose(raw.get_data(), DATA, atol=1e-8)
    ours, wanted = (pacflow.comodulogram(data, SFREQ, **GRID)["mi"] for data in (raw.get_data(), DATA))
    np.testing.assert_allclose(ours, wanted, rtol=0.01)


@pytest.mark.parametrize("form", [".fif", ".edf", ".vhdr", "one file.set", "floats.raw", ".mat"])
@pytest.mark.parametrize("content", [b"", b"<html>Access denied</html>" * 40])
def test_a_damaged_file_is_named(tmp_path, form, content):
    path = FORMS[form](tmp_path / f"visit{form}")
    path.write_bytes(content)
    with pytest.raises(Unusable, match=f"visit{form}"):
        read(path, mat=MAT)


def test_a_missing_companion_is_named(tmp_path):
    path = writers.brainvision(tmp_path / "a.vhdr", DATA, SFREQ, NAMES)
    path.with_suffix(".eeg").unlink()
    with pytest.raises(Unusable, match="needs its DataFile"):
        read(path)
    path = writers.eeglab(tmp_path / "b.set", DATA, SFREQ, NAMES, fdt=True)
    path.with_suffix(".fdt").unlink()
    with pytest.raises(Unusable, match=r"b\.fdt"):
        read(path)


def test_a_cut_edf_gives_what_is_left_and_says_so(tmp_path):
    path = writers.edf(tmp_path / "a.edf", DATA, SFREQ, NAMES)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    recording = read(path)
    assert "cut short" in recording.notes[0] and recording.raw.n_times < DATA.shape[1] / 2


def test_a_paused_mff(tmp_path):
    data = writers.on_net(DATA, "hydrocel-32")
    raw = read(writers.mff(tmp_path / "a.mff", data, SFREQ, "hydrocel-32", [(500, 0), (1000, 3)])).raw
    assert {tuple(span) for span in bad_spans(raw).round(3)} == {(2, 2), (4, 4), (4, 7)}
    np.testing.assert_allclose(raw.get_data()[:, 7 * SFREQ :], DATA[:, 1000:], atol=1e-10)


def test_epochs_and_recording_periods_keep_their_edges(tmp_path):
    epoched = read(writers.eeglab_epochs(tmp_path / "a.set", DATA, SFREQ, NAMES, 2)).raw
    assert bad_spans(epoched)[:, 0].tolist() == [2, 4, 6] and "go" in epoched.annotations.description
    np.testing.assert_allclose(epoched.get_data(), DATA, atol=1e-10)
    cell = np.empty((1, 2), object)
    cell[0, 0], cell[0, 1] = NET[:, :750] * 1e6, NET[:, 750:] * 1e6
    path = saved(tmp_path / "b.mat", {"eeg": cell, "info": {"rate": SFREQ}})
    periods = read(path, mat=MAT | {"variable": ["eeg"], "rate": "info.rate"}).raw
    assert bad_spans(periods).tolist() == [[3, 3]]
    np.testing.assert_allclose(periods.get_data(), DATA)


def test_an_interrupted_edf(tmp_path):
    path = writers.edf(tmp_path / "a.edf", DATA[:, :1000], SFREQ, NAMES, [(3.5, None, "tone")])
    text = path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"+3.5\x14", b"+9.5\x14")
    path.write_bytes(text.replace(b"+2\x14\x14", b"+8\x14\x14").replace(b"+3\x14\x14", b"+9\x14\x14"))
    notes = read(path).raw.annotations
    assert list(zip(notes.onset, notes.description, strict=True)) == [(2, "BAD_break"), (3.5, "tone")]


@pytest.mark.parametrize(
    ("settings", "message"),
    [({}, r"input\.mat\.variable.*Category_1 \(129x2000\)"),
     ({"variable": ["Category_1"]}, r"input\.mat\.rate"),
     (MAT | {"net": None}, "column 'net'"), (MAT | {"net": "hydrocel-64"}, "do not fit")],
)  # fmt: skip
def test_a_mat_file_says_what_the_config_lacks(tmp_path, settings, message):
    with pytest.raises(Unusable, match=message):
        read(saved(tmp_path / "a.mat", MATRIX), mat=settings)


@pytest.mark.parametrize("dtype", ["f8", "f4", "i2"])
@pytest.mark.parametrize("compressed", [False, True])
def test_rows_of_a_matrix_equal_scipys(tmp_path, monkeypatch, dtype, compressed):
    monkeypatch.setattr("pacflow.eeg.formats.matrix.CHUNK", 100)
    matrix = np.random.default_rng(0).normal(0, 99, (7, 5003)).astype(dtype)
    path = saved(
        tmp_path / "a.mat", {"a": "text", "x": matrix[:2], "data": matrix}, do_compression=compressed
    )
    np.testing.assert_array_equal(read_rows(path, "data", [5, 0]), matrix[[5, 0]])
    assert read_rows(path, "a", [0]) is None


@pytest.mark.parametrize(
    ("name", "absent", "breaks"),
    [
        ("formats/mffpy/example_3.mff", 0, 0),
        ("formats/mffpy/example_4.mff", 0, 2),
        ("formats/mne-testing-data/test_egi_multiepoch_paused.mff", 0, 2),
        ("formats/mne-testing-data/test_raw_chanloc_fids.set", 0, 0),
        ("formats/mne-testing-data/chtypes_edf.edf", 0, 0),
        ("formats/mne-python/test_egi.raw", 0, 0),
        ("formats/mne-python/test.bdf", 0, 0),
        ("formats/mne-python/test.vhdr", 2, 0),
        ("preterm/eeg_burst_eg.edf", 0, 0),
    ],
)
def test_real_files(name, absent, breaks):
    recording = read_file(real(name))
    assert recording.raw.ch_names == list(STANDARD_18) and len(recording.absent) == absent
    assert list(recording.raw.annotations.description).count("BAD_break") == breaks
    assert np.isfinite(recording.raw.get_data()).all() and recording.raw.get_data().any()


def test_real_epochs_and_a_real_set_without_its_data():
    path = real("formats/mne-testing-data/test_epochs_onefile.set")
    raw = read_file(path, ["Fp1", "Fz"]).raw
    assert raw.get_data().any() and len(bad_spans(raw)) > 1
    with pytest.raises(Unusable, match=r"test_raw_h5\.set.*fdt"):
        read_file(path.with_name("test_raw_h5.set"))
