import edfio
import numpy as np
import pytest

from tests.support import writers
from tests.support.reading import DATA, NAMES, SFREQ, read


def beat(sfreq):
    return 1e-3 * np.sin(2 * np.pi * 2 * np.arange(8 * sfreq) / sfreq)


@pytest.mark.parametrize(("label", "kind"), [("EEG EKG1-Ref", "eeg"), ("ECG ECG", "misc"), ("X1", "ecg")])
def test_by_name_or_type_and_nan_in_a_run_without(tmp_path, label, kind):
    data, kinds = np.vstack([DATA, 0 * DATA[0], beat(SFREQ)]), ["eeg"] * 18 + ["ecg", kind]
    first = writers.fif(tmp_path / "a.fif", data, SFREQ, [*NAMES, "unplugged", label], (), kinds)
    second = writers.fif(tmp_path / "b.fif", DATA, SFREQ, NAMES)
    np.testing.assert_allclose(read(first, second).ecg, [*beat(SFREQ), *[np.nan] * 2000], atol=1e-9)
    assert read(second).ecg is None


def test_at_another_rate_than_the_eeg(tmp_path):
    ecg = edfio.EdfSignal(beat(1000) * 1e3, 1000, label="ECG", physical_dimension="mV")
    recording = read(writers.edf(tmp_path / "a.edf", DATA, SFREQ, NAMES, extra=[ecg]))
    np.testing.assert_allclose(recording.ecg[20:-20], beat(SFREQ)[20:-20], atol=5e-6)
