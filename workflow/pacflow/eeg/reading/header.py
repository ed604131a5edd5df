"""One file of a visit before its samples are read: its channels named and chosen, and its size checked."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pacflow.eeg.channels import nets
from pacflow.eeg.channels.names import Labels, name_channels
from pacflow.eeg.channels.selection import Selection, select
from pacflow.eeg.channels.spelling import bare, electrode, reference_named, split_labels
from pacflow.eeg.files import file_format
from pacflow.eeg.formats.opening import open_source, reading
from pacflow.eeg.formats.source import Source
from pacflow.eeg.reading.sidecars import Sidecars, kind_of, read_sidecars
from pacflow.errors import Unusable
from pacflow.problems import listing
from pacflow.tabular.units import unit_named

MAX_HOURS = 24
MAX_VALUES = 500_000_000  # channels read x samples: 4 GB
MIN_SFREQ = 50


@dataclass
class Header:
    path: Path
    source: Source
    sidecars: Sidecars
    channels: Labels
    selection: Selection
    described: dict[int, dict[str, str]]  # by the file's row: its row of channels.tsv
    unit: str | None  # according to the sheet or the config
    reference: str | None  # the electrode that it was recorded against, if anything says so
    marker_delay: float  # in seconds
    notes: list[str]

    @property
    def seconds(self) -> float:
        return self.source.n_times / self.source.sfreq


def read_header(
    run: Mapping[str, Any], settings: Mapping[str, Any], wanted: Sequence[str], more: bool
) -> Header:
    """`run` is as `Study.runs` gives it, and `settings` is the config's `input`. See `select` for `more`."""
    path = Path(run["file"])
    with reading(path):
        sidecars = read_sidecars(run.get("sidecars", {}))
        source = open_source(path, settings["mat"], run.get("sfreq"))
    notes = list(source.notes)
    try:
        if run.get("unit") and not unit_named(run["unit"]):
            raise Unusable(f"the sheet gives the unit '{run['unit']}'. Write V, mV, uV or nV.")
        labels = source.labels
        if len(sidecars.channels) == len(labels) and all(name.isdigit() for name in bare(labels)):
            labels = [row["name"] for row in sidecars.channels]  # the file itself has no names
        described = sidecars.by_row(labels)
        source.kinds = [kind_of(described.get(row, {}), kind) for row, kind in enumerate(source.kinds)]
        own = source.net if nets.net_named(source.net) else sidecars.net or source.net
        default = (settings["mat"]["net"] if file_format(path) == ".mat" else None) or settings["net"]
        stated = (own, run.get("net"), default)
        channels = name_channels(labels, source.kinds, wanted, settings["channel_map"], stated)
        selection = select(channels, wanted, more)
        notes += channels.notes + _match_the_rest(sidecars, channels, described)
        check_size(source.n_times, source.sfreq, len(selection.rows))
    except Unusable as error:
        raise Unusable(f"{path.name}: {error}") from None
    if channels.net == "gsn-64" and "Fz" in selection.parts and channels.find("Fz") == channels.find("E3"):
        notes.append("On gsn-64, Fz is electrode 3, which lies 1.9 cm right of the midline.")
    unit = unit_named(run.get("unit")) or settings["unit"]
    delay = next(
        ms for ms in (run.get("marker_delay_ms"), settings.get("marker_delay_ms"), 0) if ms is not None
    )
    header = Header(path, source, sidecars, channels, selection, described, unit, None, delay / 1000, notes)
    header.reference = _reference(header, settings.get("reference"))
    return header


def _match_the_rest(sidecars: Sidecars, channels: Labels, described: dict[int, dict[str, str]]) -> list[str]:
    """channels.tsv may call Fp1 what the file calls E22."""
    matched, lost = {id(row) for row in described.values()}, []
    for name, row in zip(bare([row["name"] for row in sidecars.channels]), sidecars.channels, strict=True):
        at = None if id(row) in matched else channels.find(electrode(name))
        if at is not None:
            described.setdefault(at, row)
        elif id(row) not in matched and row.get("status", "").casefold() == "bad":
            lost.append(row["name"])
    return [f"channels.tsv marks {listing(lost)} as bad, which the file does not have."] if lost else []


def _reference(header: Header, configured: str | None) -> str | None:
    """What the file says of each channel counts before the sidecar, the config and the net."""
    tails, own = split_labels(header.source.labels), header.source.references
    said = Counter(
        reference_named(tails[row][1])
        or reference_named(own[row] if own else None)
        or reference_named(header.described.get(row, {}).get("reference"))
        for row in header.selection.rows.values()
        if row is not None
    )
    named = sorted(name for name, count in said.items() if name and count > 1)
    if len(named) > 1:
        sides = "The hemispheres" if re.fullmatch("[AM]1[AM]2", "".join(named)) else "The channels"
        header.notes.append(
            f"{sides} have different references ({listing(named)}), which an average reference cannot undo. "
            "Export the recording against one reference."
        )
        return None
    stated = reference_named(header.sidecars.reference) or (configured and electrode(configured))
    return next(iter(named), None) or stated or ("Cz" if nets.is_egi(header.channels.net) else None)


def check_size(n_times: int, sfreq: float, n_channels: int) -> None:
    if not sfreq >= MIN_SFREQ:
        raise Unusable(
            f"its sampling rate of {sfreq:g} Hz is below the {MIN_SFREQ} Hz that EEG needs. Check its header."
        )
    if n_times < 2:
        raise Unusable("it holds no samples. Copy it again.")
    if n_times / sfreq > MAX_HOURS * 3600:
        raise Unusable(f"it lasts {n_times / sfreq / 3600:.1f} hours; the limit is {MAX_HOURS}. Split it.")
    if n_times * n_channels > MAX_VALUES:
        raise Unusable(
            f"{n_channels} channels x {n_times:,} samples pass the limit of {MAX_VALUES:,}. Split it."
        )
