"""The files that make up one run of EEG: the recording, its companions and its BIDS sidecars."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from pacflow.tabular.text import tidy

FORMATS = (".edf", ".bdf", ".set", ".vhdr", ".fif", ".fif.gz", ".mff", ".raw", ".mat")
_SIDECARS = {"channels": "channels.tsv", "events": "events.tsv", "json": "eeg.json"}


def file_format(path: Path) -> str | None:
    return next((ending for ending in FORMATS if path.name.lower().endswith(ending)), None)


def entities(name: str) -> dict[str, str]:
    """The key-value pairs of a BIDS file name."""
    return dict(part.split("-", 1) for part in name.split("_")[:-1] if "-" in part)


class Folders:
    """Directory listings, each read once, without hidden files."""

    def __init__(self) -> None:
        self._seen: dict[Path, dict[str, list[str]]] = {}

    def _index(self, folder: Path) -> dict[str, list[str]]:
        if folder not in self._seen:
            try:
                names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
            except OSError:
                names = []
            index: dict[str, list[str]] = {}
            for name in names:
                index.setdefault(tidy(name).casefold(), []).append(name)
                if name.endswith(tuple(_SIDECARS.values())):
                    index.setdefault(f"/{entities(name).get('sub')}", []).append(name)
            self._seen[folder] = {**index, "/": names}
        return self._seen[folder]

    def names(self, folder: Path) -> list[str]:
        return self._index(folder)["/"]

    def locate(self, path: Path) -> Path | None:
        """`path`, or the one file that differs from it only in letter case or in how accents are stored."""
        if os.path.exists(path):
            return path
        parent = self.locate(path.parent) if path.parent != path else None
        matches = self._index(parent).get(tidy(path.name).casefold(), []) if parent else []
        return (
            parent / matches[0] if parent and len(matches) == 1 and (parent / matches[0]).exists() else None
        )

    def sidecars(self, path: Path) -> dict[str, list[str]]:
        """The sidecars that apply to a BIDS-named recording, by kind, from the most general to its own."""
        found: dict[str, list[str]] = {kind: [] for kind in _SIDECARS}
        if not re.search(r"_eeg\.[\w.]+$", path.name, re.IGNORECASE):
            return found
        own = entities(path.name)
        folders = [path.parent]
        while folders[0].name == "eeg" or folders[0].name.startswith(("ses-", "sub-")):
            folders.insert(0, folders[0].parent)
        for folder in folders:
            index = self._index(folder)
            shared = index.get("/None", []) if own else []
            for name in sorted({*shared, *index.get(f"/{own.get('sub')}", [])}, key=lambda n: (len(n), n)):
                stem, _, ending = name.rpartition("_")
                theirs = entities(name)
                named = len(theirs) == (stem.count("_") + 1 if stem else 0)
                applies = theirs.items() <= own.items() if named else stem == path.name.rpartition("_")[0]
                for kind in (kind for kind, wanted in _SIDECARS.items() if applies and ending == wanted):
                    found[kind].append(str(folder / name))
        return found

    def companions(self, path: Path) -> list[Path]:
        """The files that hold a recording. Of an MFF folder, those that a reader uses."""
        kind = file_format(path)
        if kind == ".mff":
            return [path / name for name in self.names(path) if name.lower().endswith((".bin", ".xml"))]
        names: list[str] = []
        if kind == ".vhdr":
            names = [*brainvision_files(path).values(), f"{path.stem}.eeg", f"{path.stem}.vmrk"]
        elif kind == ".set":
            names = [f"{path.stem}.fdt"]
        elif kind == ".fif":  # a large file goes on in further parts
            for part in range(1, 100):
                split = path.name.replace("split-01", f"split-{part + 1:02}")
                name = split if split != path.name else f"{path.stem}-{part}{path.suffix}"
                if not self.locate(path.with_name(name)):
                    break
                names.append(name)
        return list(dict.fromkeys([path, *filter(None, (self.locate(path.parent / name) for name in names))]))


def brainvision_files(header: Path) -> dict[str, str]:
    """What a BrainVision header names as its DataFile and MarkerFile."""
    try:
        with header.open("rb") as file:
            data = file.read(20_000)
    except OSError:
        return {}
    text = data.decode("utf-8" if b"UTF-8" in data else "cp1252", "replace")
    return {key: name.strip() for key, name in re.findall(r"(?m)^(DataFile|MarkerFile)=(.*\S)", text)}


@dataclass(frozen=True)
class Run:
    """One file of a visit, and what the sheet says about reading it."""

    file: Path
    events: Path | None = None
    net: str | None = None
    unit: str | None = None
    sfreq: float | None = None
