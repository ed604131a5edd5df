"""What a recording's BIDS sidecars add to the file itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pacflow.eeg.formats.source import Event
from pacflow.tabular.table import Table, read_json, read_table
from pacflow.tabular.units import unit_named

_NAMING_COLUMNS = ("trial_type", "value", "event_type", "description", "type")


@dataclass
class Sidecars:
    line_freq: float | None = None
    net: str | None = None
    epoch_length: float | None = None
    kinds: dict[str, str] = field(default_factory=dict)  # by label, in lower case
    units: dict[str, str] = field(default_factory=dict)
    bads: list[str] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)


def _table(paths: Sequence[str], column: str) -> Table:
    """The most specific table; BIDS does not merge them."""
    return read_table(Path(paths[-1]), column) if paths else Table(Path(), {})


def read_sidecars(paths: Mapping[str, Sequence[str]]) -> Sidecars:
    about = {key: value for path in paths.get("json", ()) for key, value in read_json(Path(path)).items()}
    found = Sidecars()
    if str(about.get("PowerLineFrequency")).removesuffix(".0") in ("50", "60"):
        found.line_freq = float(about["PowerLineFrequency"])
    if isinstance(about.get("CapManufacturersModelName"), str):
        found.net = about["CapManufacturersModelName"]
    if about.get("RecordingType") == "epoched" and isinstance(about.get("EpochLength"), int | float):
        found.epoch_length = about["EpochLength"] or None

    for row in _table(paths.get("channels", ()), "name").rows.values():
        label = row["name"].casefold()
        if "type" in row:
            kind = row["type"].casefold()
            found.kinds[label] = {"trig": "stim", "ref": "eeg"}.get(kind, kind)
        if unit := unit_named(row.get("units")):
            found.units[label] = unit
        if row.get("status", "").casefold() == "bad":
            found.bads.append(row["name"])
    events = _table(paths.get("events", ()), "onset")
    for line, row in events.rows.items():
        names = dict.fromkeys(row[column] for column in _NAMING_COLUMNS if column in row)
        found.events += [
            (events.number(line, "onset"), events.number(line, "duration"), name) for name in names
        ]
    return found
