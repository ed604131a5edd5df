"""BrainVision's .vhdr and .ahdr sets."""

import re
from functools import partial
from pathlib import Path

import mne

from pacflow.eeg.files import Folders, named_files
from pacflow.eeg.formats.links import through_links
from pacflow.eeg.formats.source import Source, cut_short, from_raw, in_volts
from pacflow.errors import Unusable


def _beside(path: Path, named: str | None, own: str, *others: str) -> Path | None:
    """A renamed set still names its old files inside the header, so those of its own name come first."""
    candidates = [path.with_suffix(own), *([path.parent / named] if named else [])]
    return next(filter(None, map(Folders().locate, [*candidates, *map(path.with_suffix, others)])), None)


def open_brainvision(path: Path) -> Source:
    named, ending = named_files(path), path.suffix.lower()
    data = _beside(path, named.get("DataFile"), ".eeg", ".dat")
    if data is None:
        raise Unusable(
            f"{path.name} needs its DataFile {named.get('DataFile', path.with_suffix('.eeg').name)}, which "
            "is not beside it. Copy it there."
        )
    markers = _beside(path, named.get("MarkerFile"), ending.replace("hdr", "mrk"))
    files = {f"a{ending}": path, "a.eeg": data}
    source, lost = None, "missing" if "MarkerFile" in named else None
    if markers and not markers.stat().st_size:
        lost = "empty"
    elif markers:
        try:
            source = through_links(files | {"a.vmrk": markers}, partial(_open, original=path, marked=True))
        except (IndexError, ValueError):  # the header's own faults come again below
            lost = "damaged"
    if source is None:
        source = through_links(files, partial(_open, original=path, marked=False))
        if lost:
            source.notes.append(
                f"{path.name}: its marker file is {lost}, so its markers and pauses are unknown."
            )
    return source


def _open(path: Path, original: Path, marked: bool) -> Source:
    files = {"data_fname": "a.eeg", "marker_fname": "a.vmrk" if marked else False}
    raw = mne.io.read_raw_brainvision(path, overrides=files)
    source, content = from_raw(raw), path.read_bytes()
    text = content.decode("utf-8" if b"UTF-8" in content else "cp1252", "replace")
    section = re.split(r"(?m)^\[", re.split(r"(?i)\[Channel Infos\]", text)[-1])[0]
    lines = {int(n): line.strip().split(",") for n, line in re.findall(r"(?mi)^Ch(\d+)=(.*)", section)}
    described = [[*lines.get(row + 1, ()), "", "", "", ""] for row in range(len(source.labels))]
    source.references = [fields[1] or None for fields in described]
    in_volts(source, [fields[3] or "uV" for fields in described], [ch["range"] for ch in raw.info["chs"]])
    # MNE takes a channel for no EEG if it does not know the unit's spelling, or finds no coordinates.
    source.kinds = [
        "eeg" if kind == "misc" and label not in source.unitless else kind
        for label, kind in zip(source.labels, source.kinds, strict=True)
    ]
    if (stated := re.search(r"(?m)^DataPoints=(\d+)", text)) and int(stated[1]) > source.n_times:
        if "DataOrientation=VECTORIZED" in text:
            raise Unusable(f"{original.name}: its data file is cut short, and lacks channels. Copy it again.")
        source.notes.append(cut_short(original, source.n_times / source.sfreq, int(stated[1]) / source.sfreq))
    return source
