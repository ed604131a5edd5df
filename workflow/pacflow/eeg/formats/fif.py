"""MNE's own files, raw or epoched."""

from pathlib import Path

import mne

from pacflow.eeg.formats.source import Source, from_epochs, from_raw


def open_fif(path: Path) -> Source:
    if "epo" not in path.name.lower() or mne.what(path) != "epochs":
        return from_raw(mne.io.read_raw_fif(path))
    epochs = mne.read_epochs(path, proj=False)
    source = from_epochs(epochs)
    names = {code: name for name, code in epochs.event_id.items()}
    length = len(epochs.times) / source.sfreq
    source.events += [
        (at * length - epochs.tmin, 0.0, names[code]) for at, code in enumerate(epochs.events[:, 2])
    ]
    return source
