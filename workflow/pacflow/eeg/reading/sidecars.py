"""What a recording's BIDS sidecars add to the file itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pacflow.eeg.channels.montage import electrode_key
from pacflow.eeg.channels.spelling import bare, electrode, number
from pacflow.eeg.formats.source import Event
from pacflow.tabular.table import Records, key, read_json, read_table
from pacflow.tabular.values import as_code, is_missing, levels

_NAMING_COLUMNS = ("trial_type", "value", "event_type", "description", "type")
_KINDS = {"trig": "stim", "ref": "eeg", "eeg_ref": "eeg", "ekg": "ecg"}


@dataclass
class Sidecars:
    line_freq: float | None = None
    net: str | None = None
    reference: str | None = None  # in the data set's own words
    epoch_length: float | None = None
    channels: list[dict[str, str]] = field(default_factory=list)  # the rows of channels.tsv
    events: list[Event] = field(default_factory=list)
    ecg: Path | None = None  # a file of its own
    ecg_channels: Sequence[str] = ()  # its channels.tsv

    def by_row(self, labels: Sequence[str]) -> dict[int, dict[str, str]]:
        """The rows of channels.tsv by the file's own, however either side spells a name."""
        found: dict[int, dict[str, str]] = {}
        names = [row["name"] for row in self.channels]
        for theirs, ours in ((names, labels), (_keys(names), _keys(labels))):
            left = {name.casefold(): row for name, row in zip(theirs, self.channels, strict=True)}
            left = {name: row for name, row in left.items() if not any(row is it for it in found.values())}
            found = {
                at: left[name.casefold()] for at, name in enumerate(ours) if name.casefold() in left
            } | found
        return found


def _keys(labels: Sequence[str]) -> list[str]:
    return [str(number(name) or electrode_key(electrode(name))) for name in bare(labels)]


def kind_of(row: Mapping[str, str], default: str) -> str:
    return _KINDS.get(key(row["type"]), key(row["type"])) if "type" in row else default


def _table(paths: Sequence[str], column: str) -> Records:
    """The most specific table; BIDS does not merge them."""
    return read_table(Path(paths[-1]), column) if paths else Records(Path(), {})


def _merged(paths: Sequence[str]) -> dict[str, Any]:
    return {name: value for path in paths for name, value in read_json(Path(path)).items()}


def _stated(value: object) -> str | None:
    return value if isinstance(value, str) and not is_missing(value.strip()) else None


def read_sidecars(paths: Mapping[str, Sequence[str]]) -> Sidecars:
    about, found = _merged(paths.get("json", ())), Sidecars()
    if (mains := as_code(about.get("PowerLineFrequency")).removesuffix("hz").strip()) in ("50", "60"):
        found.line_freq = float(mains)
    found.net, found.reference = (
        _stated(about.get("CapManufacturersModelName")),
        _stated(about.get("EEGReference")),
    )
    if found.net and "biosemi" in str(about.get("CapManufacturer")).casefold():
        found.net = f"BioSemi {found.net}"
    if about.get("RecordingType") == "epoched" and isinstance(about.get("EpochLength"), int | float):
        found.epoch_length = about["EpochLength"] or None
    found.channels = list(_table(paths.get("channels", ()), "name").rows.values())
    found.events = _events(_table(paths.get("events", ()), "onset"), _merged(paths.get("events_json", ())))
    found.ecg = next(map(Path, paths.get("ecg", ())), None)
    found.ecg_channels = paths.get("ecg_channels", ())
    return found


def _events(table: Records, about: Mapping[str, Any]) -> list[Event]:
    """A row answers to each of its naming columns, and to a short name that `Levels` give its number."""

    def said(column: str, what: str) -> Any:
        return about[column].get(what) if isinstance(about.get(column), dict) else None

    per_second = {
        name: 1000 if key(str(said(name, "Units"))) in ("ms", "millisecond", "milliseconds") else 1
        for name in ("onset", "duration")
    }
    meanings = {
        (column, code): text
        for column in _NAMING_COLUMNS
        for code, text in levels(said(column, "Levels")).items()
        if code.lstrip("-").isdigit() and len(text.split()) <= 3
    }
    events = []
    for line, row in table.rows.items():
        onset, duration = (table.number(line, name) / per_second[name] for name in ("onset", "duration"))
        cells = {column: row[column] for column in _NAMING_COLUMNS if column in row}
        names = [*cells.values(), *(meanings.get((column, as_code(text))) for column, text in cells.items())]
        events += [(onset, duration, name) for name in dict.fromkeys(names) if name]
    return events
