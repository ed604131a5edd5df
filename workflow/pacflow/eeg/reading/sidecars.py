"""What a recording's BIDS sidecars add to the file itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pacflow.eeg.formats.source import Event
from pacflow.errors import StudyError
from pacflow.problems import Problems
from pacflow.study.sheets.sheet import Row, read_sheet, read_sidecar
from pacflow.tabular.text import read_bytes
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


def _rows(paths: Sequence[str], column: str) -> list[Row]:
    """The rows of the most specific table; BIDS does not merge them."""
    if not paths or not read_bytes(Path(paths[-1])).strip(b"\xef\xbb\xbf \t\r\n"):
        return []
    problems = Problems()
    rows = read_sheet(Path(paths[-1]), [column], problems).rows
    problems.stop_on_error()
    return [row for row in rows if column in row.cells]


def _number(row: Row, name: str) -> float:
    try:
        return row.number(name) if name in row.cells else 0.0
    except ValueError as error:
        raise StudyError(f"{row.place(name)}: {error}") from None


def read_sidecars(paths: Mapping[str, Sequence[str]]) -> Sidecars:
    about = {key: value for path in paths.get("json", ()) for key, value in read_sidecar(Path(path)).items()}
    found = Sidecars()
    if str(about.get("PowerLineFrequency")).removesuffix(".0") in ("50", "60"):
        found.line_freq = float(about["PowerLineFrequency"])
    if isinstance(about.get("CapManufacturersModelName"), str):
        found.net = about["CapManufacturersModelName"]
    if about.get("RecordingType") == "epoched" and isinstance(about.get("EpochLength"), int | float):
        found.epoch_length = about["EpochLength"] or None

    for row in _rows(paths.get("channels", ()), "name"):
        label = row.cells["name"].casefold()
        if "type" in row.cells:
            kind = row.cells["type"].casefold()
            found.kinds[label] = {"trig": "stim", "ref": "eeg"}.get(kind, kind)
        if unit := unit_named(row.cells.get("units")):
            found.units[label] = unit
        if row.cells.get("status", "").casefold() == "bad":
            found.bads.append(row.cells["name"])
    for row in _rows(paths.get("events", ()), "onset"):
        names = dict.fromkeys(row.cells[column] for column in _NAMING_COLUMNS if column in row.cells)
        found.events += [(_number(row, "onset"), _number(row, "duration"), name) for name in names]
    return found
