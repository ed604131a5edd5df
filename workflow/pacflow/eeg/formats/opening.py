"""Open a file of any known format, and tell a bad file from a fault of the machine."""

import errno
import os
import tempfile
import warnings
import weakref
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import mne

from pacflow.eeg.files import Folders, file_format, named_files
from pacflow.eeg.formats.source import Source, from_epochs, from_raw
from pacflow.errors import StudyError, Unusable

_MACHINE = (errno.ENOMEM, errno.ENOSPC, errno.EDQUOT, errno.EIO, errno.EMFILE, errno.ENFILE, errno.ESTALE)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Whatever a parser raises on a damaged file becomes that recording's reason for exclusion."""
    try:
        with warnings.catch_warnings(), mne.use_log_level("error"):
            warnings.simplefilter("ignore")
            yield
    except (Unusable, MemoryError, ImportError, NameError):
        raise
    except StudyError as error:
        raise Unusable(str(error)) from error
    except Exception as error:
        if isinstance(error, OSError) and error.errno in _MACHINE:
            raise
        cause = " ".join(str(error).replace(f"{path.parent.absolute()}{os.sep}", "").split())[:200].rstrip(
            "."
        )
        if path.is_file() and not path.stat().st_size:
            cause = "the file is empty"
        kind = (file_format(path) or "").strip(".").upper()
        raise Unusable(f"{path.name} cannot be read as {kind}: {cause or 'it is damaged'}.") from error


def open_source(path: Path, mat: Mapping[str, Any], sfreq: float | None = None) -> Source:
    kind = file_format(path)
    if kind in (".edf", ".bdf"):
        from pacflow.eeg.formats.edf import open_edf

        return open_edf(path)
    if kind in (".mff", ".raw"):
        from pacflow.eeg.formats.egi import open_mff, open_simple_binary

        return _in_lower_case(path, open_mff) if kind == ".mff" else open_simple_binary(path)
    if kind in (".set", ".mat"):
        from pacflow.eeg.formats.matlab import open_mat, open_set

        return _in_lower_case(path, open_set) if kind == ".set" else open_mat(path, mat, sfreq)
    return _in_lower_case(path, _open_brainvision) if kind == ".vhdr" else _open_fif(path)


def _in_lower_case(path: Path, opener: Callable[[Path], Source]) -> Source:
    """Some readers insist on lower-case extensions, so other files are opened through links."""
    files = Folders().companions(path)
    if path.suffix.islower() and (path.is_dir() or all(file.suffix.islower() for file in files)):
        return opener(path)
    folder = tempfile.TemporaryDirectory()
    link = Path(folder.name, path.stem + path.suffix.lower())
    if path.is_dir():
        link.mkdir()
    for file in files:
        name = link / file.name if path.is_dir() else link.with_name(file.stem + file.suffix.lower())
        name.symlink_to(file.absolute())
    source = opener(link)
    weakref.finalize(source, folder.cleanup)
    return source


def _open_brainvision(path: Path) -> Source:
    """A renamed set still names its old files inside the header, so those beside it come first."""
    named, folders = named_files(path), Folders()
    found = {}
    for option, key, ending in (("data_fname", "DataFile", ".eeg"), ("marker_fname", "MarkerFile", ".vmrk")):
        candidates = [path.with_suffix(ending), *([path.parent / named[key]] if key in named else [])]
        if file := next(filter(None, map(folders.locate, candidates)), None):
            found[option] = str(file.absolute())
        elif key in named:
            raise Unusable(f"{path.name} needs its {key} {named[key]}, which is not beside it.")
    raw = mne.io.read_raw_brainvision(path, overrides=found)
    source = from_raw(raw)
    source.scale = [channel["range"] for channel in raw.info["chs"]]
    return source


def _open_fif(path: Path) -> Source:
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
