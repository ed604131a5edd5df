"""From a file's channel labels to electrode names, and from the config's channels to rows of the file."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

import mne
from numpy.typing import NDArray

from pacflow.eeg.channels import nets
from pacflow.eeg.channels.montage import ALL, STANDARD_18, electrode_key
from pacflow.errors import Unusable
from pacflow.problems import listing

_BRAIN = ("eeg", "ecog", "seeg", "dbs", "csd")
_NOT_EEG = re.compile(r"(?i)^([hvlr]?eog|ecg|ekg|emg|resp|sti|status|trig|photic|sao2|spo2|pulse)")
_REFERENCES = {
    "ref",
    "le",
    "re",
    "ar",
    "av",
    "avg",
    "a1",
    "a2",
    "m1",
    "m2",
    "a12",
    "a1a2",
    "gnd",
    "cms",
    "org",
}
_VERTEX = ("vref", "vertex reference")


@cache
def positions() -> dict[str, NDArray]:
    """Head coordinates of the 10-05 system's electrodes, in metres."""
    montage = mne.channels.make_standard_montage("colin27_1005")
    places = montage.get_positions()["ch_pos"]
    to_head = mne.channels.compute_native_head_t(montage)
    return {name: mne.transforms.apply_trans(to_head, place) for name, place in places.items()}


@cache
def _spellings() -> dict[str, str]:
    return {name.casefold(): name for name in positions()}


def standard(name: str) -> str:
    """`FZ` becomes `Fz` and `T3` becomes `T7`. A name outside the 10-05 system stays."""
    parts = [_spellings().get(part) for part in electrode_key(name).split("-")]
    return "-".join(map(str, parts)) if all(parts) else name


def is_ecg(label: str, kind: str) -> bool:
    return kind == "ecg" or bool(re.search(r"(?i)(?<![a-z])e[ck]g", label))


def _bare(labels: Sequence[str]) -> list[str]:
    """Labels without a type before them, or a reference or padding after them."""
    names = [re.sub(r"(?i)^(eeg|pol)[\s_:-]+", "", label.strip()).rstrip(". ") for label in labels]
    parts = [re.split(r"\s*[-:]\s*(?=\w)", name, maxsplit=1) for name in names]
    tails = Counter(part[1].casefold() for part in parts if len(part) == 2)
    common = {tail for tail, count in tails.items() if count >= max(3, tails.total() / 2)}
    return [
        part[0] if len(part) == 2 and part[1].casefold() in _REFERENCES | common else name
        for name, part in zip(names, parts, strict=True)
    ]


@dataclass
class Labels:
    """A file's channels under their standard names."""

    labels: Sequence[str]
    names: list[str | None]  # None for what is not EEG
    net: str | None = None
    _rows: dict[str, list[int]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for spellings in (self.names, _bare(self.labels), self.labels):  # standard names come first
            taken = set(self._rows)
            for row, name in enumerate(spellings):
                if name and self.names[row] and electrode_key(name) not in taken:
                    self._rows.setdefault(electrode_key(name), []).append(row)

    def find(self, name: str) -> int | None:
        rows = self._rows.get(electrode_key(name), [])
        # MNE numbers the channels that share a label.
        rows = rows or [row for copy in "01" for row in self._rows.get(electrode_key(f"{name}-{copy}"), [])]
        if len(rows) > 1:
            same = listing(f"'{self.labels[row]}'" for row in rows)
            raise Unusable(f"the channels {same} are all {name}. Choose one in input.channel_map.")
        return rows[0] if rows else None


def name_channels(
    labels: Sequence[str],
    kinds: Sequence[str],
    wanted: Sequence[str],
    channel_map: Mapping[str, str],
    net_names: tuple[str | None, str | None, str | None],
) -> Labels:
    """`net_names` are the net according to the file, the sheet and the config."""
    bare, wanted = _bare(labels), STANDARD_18 if wanted == ALL else wanted
    names = [
        standard(name) if kind in _BRAIN and not _NOT_EEG.match(name) else None
        for name, kind in zip(bare, kinds, strict=True)
    ]
    rows = {text.casefold(): row for spellings in (bare, labels) for row, text in enumerate(spellings)}
    mapped = {rows[label.casefold()]: ours for ours, label in channel_map.items() if label.casefold() in rows}
    if len(mapped) <= len(channel_map) / 2:  # a file from another cap
        mapped = {}

    net = None
    numbered = {
        row: m for row, name in enumerate(names) if name and (m := re.fullmatch(r"([Ee]?)(\d+)", name))
    }
    direct = all(name.casefold() in rows for name in wanted)
    if len(numbered) > sum(map(bool, names)) / 2 and len(mapped) < min(len(wanted), 9):
        numbers = {row: int(match[2]) for row, match in numbered.items()}
        first = min(numbers.values()) == 0  # MNE's names for unlabelled channels start at 0
        numbers = {row: number + first for row, number in numbers.items()}
        try:
            labelled = all(match[1] for match in numbered.values())
            net = nets.identify(numbers.values(), labelled, *net_names)
        except Unusable:
            if not direct:
                raise
        if net:
            for row, number in numbers.items():
                names[row] = nets.nets()[net].get(number, f"E{number}")
    names = ["Cz" if name and name.casefold() in _VERTEX else name for name in names]
    taken = {standard(name) for name in mapped.values()}
    names = [
        standard(mapped[row]) if row in mapped else None if n in taken else n for row, n in enumerate(names)
    ]
    return Labels(labels, names, net)


@dataclass
class Selection:
    """What to read. `rows` maps each name to its row in the file, or to None if it is absent."""

    rows: dict[str, int | None]
    parts: dict[str, list[str]]  # for each wanted channel: its name here, or the two whose difference it is


def _scalp(channels: Labels) -> Sequence[str]:
    """A known net's scalp electrodes, or those of the file that have a 10-05 name."""
    if channels.net:
        return nets.scalp_names(channels.net)
    named = dict.fromkeys(name for name in channels.names if name in positions())
    return [name for name in named if name and name not in nets.rim("10-05")] or STANDARD_18


def select(channels: Labels, wanted: Sequence[str], with_standard: bool) -> Selection:
    """`with_standard` adds those of the papers' 18 that the file has, for ICA and the average reference."""
    wanted = _scalp(channels) if wanted == ALL else wanted
    rows: dict[str, int | None] = {}
    parts: dict[str, list[str]] = {}
    for name in wanted:
        pair = [part.strip() for part in name.split("-")]
        whole = channels.find(name) is not None or len(pair) != 2
        parts[name] = []
        for part in [name] if whole else pair:
            row = channels.find(part)
            ours = standard(part) if row is None else str(channels.names[row])
            rows[ours] = row
            parts[name].append(ours)
    if all(row is None for row in rows.values()):
        raise Unusable(
            f"it has none of the channels {listing(wanted, 6)}, but {listing(channels.labels, 24)}. "
            "Name them in `channels`, or map them in input.channel_map."
        )
    if with_standard:
        found = {name: channels.find(name) for name in STANDARD_18}
        rows = {n: row for n, row in found.items() if row is not None and channels.names[row] == n} | rows
    order = {name: index for index, name in enumerate(STANDARD_18)}
    return Selection({name: rows[name] for name in sorted(rows, key=lambda n: (order.get(n, 99), n))}, parts)
