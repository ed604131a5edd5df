"""What a channel's label says: the electrode, and perhaps its type and its reference."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

import mne
from numpy.typing import NDArray

from pacflow.eeg.channels.montage import electrode_key

_REFERENCES = r"ref|le|re|ar|avg?|[am][12]|a12|a1a2|gnd|cms|org"
_VERTEX = r"(?i)v_?ref|vertex( ref(erence)?)?|e1001|ref[ _-]?cz|cz[ _(]*ref\)?"
_NUMBER = r"(?i)(e|ch|chan|channel)?[ _]?0*(\d+)"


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


def split_labels(labels: Sequence[str]) -> list[tuple[str, str | None]]:
    """Each label without a type before it or padding after it, and the reference that follows it."""
    names = [re.sub(r"(?i)^(eeg|pol)([\s_:-]+|(?=\d))", "", label.strip()).rstrip(". ") for label in labels]
    if sum(name.startswith("1-") for name in names) > len(names) / 2:  # the first of BioSemi's chained boxes
        names = [name.removeprefix("1-") for name in names]
    parts = [re.split(r"\s*[-:]\s*(?=\w)", name, maxsplit=1) for name in names]
    tails = Counter(part[1].casefold() for part in parts if len(part) == 2)
    common = {tail for tail, count in tails.items() if count >= max(3, tails.total() / 2)}
    found: list[tuple[str, str | None]] = []
    for name, (head, *tail) in zip(names, parts, strict=True):
        referenced = tail and (tail[0].casefold() in common or re.fullmatch(_REFERENCES, tail[0].casefold()))
        found.append((head, tail[0]) if referenced else (name, None))
    return found


def bare(labels: Sequence[str]) -> list[str]:
    return [name for name, _ in split_labels(labels)]


def electrode(name: str) -> str:
    """`standard`, also of the vertex under its other names and of a site with its number: `E22 (Fp1)`."""
    if re.fullmatch(_VERTEX, name):
        return "Cz"
    words = re.findall(r"[^\s()\[\]/_:=-]+", name)
    sites = [word for word in words if not re.fullmatch(_NUMBER, word)]
    copy = re.search(r"-\d$", name)  # MNE numbers the channels that share a label
    both = len(words) == 2 and len(sites) == 1 and not copy and standard(sites[0]) in positions()
    return standard(sites[0] if both else name)


def number(name: str) -> int | None:
    """Of `E22`, `22` or `Ch 022`."""
    match = re.fullmatch(_NUMBER, name)
    return int(match[2]) if match else None


def reference_named(text: str | None) -> str | None:
    """The one electrode in words such as `placed on FCz`. None for an average or a linked pair."""
    lowered = re.sub(r"(ground|gnd)\W+(\w+\W+)?\w+", "", (text or "").casefold())
    if re.search(r"aver|avg|link|mean|between|near|close|anterior|posterior|cms", lowered):
        return None
    for side, digit in (("left", 1), ("right", 2)):
        lowered = re.sub(f"{side} ear(lobe)?", f"a{digit}", lowered.replace(f"{side} mastoid", f"m{digit}"))
    sites = {electrode(word) for word in re.findall(r"[a-z]+\d*h?", lowered)} & positions().keys()
    return sites.pop() if len(sites) == 1 else None
