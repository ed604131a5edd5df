"""Event markers by the names that users know them by, and the trials that they give."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

_LISTED = 40


def _plain(name: str) -> str:
    """Without spaces, and with a closing number in its shortest form: `S  02` is `S2`, and `2.0` is `2`."""
    return re.sub(r"^(\D*)0*(\d+)(\.0*)?$", r"\1\2", "".join(name.split()))


def _spellings(name: str) -> tuple[set[str], ...]:
    """What a marker answers to, from the strictest to the loosest."""
    parts = {_plain(part).casefold() for part in (name, *name.split("/"))}
    return {_plain(name)}, parts, {part[1:] for part in parts if re.fullmatch(r"s\d+", part)}


def matching(wanted: str, found: Collection[str]) -> list[str]:
    """The names in `found` that `wanted` means. A looser spelling counts only if no stricter one matches."""
    key = _plain(wanted)
    for level, text in enumerate((key, key.casefold(), key)):
        if names := [name for name in found if text in _spellings(name)[level]]:
            return names
    return []


def census(names: Iterable[str]) -> dict[str, int]:
    """How often each marker occurs, the commonest first. BAD spans are not markers."""
    return dict(Counter(str(name) for name in names if not name.lower().startswith("bad")).most_common())


def absent(events: Mapping[str, Sequence[str]], found: Collection[str]) -> list[str]:
    wanted = dict.fromkeys(name for names in events.values() for name in names)
    return [name for name in wanted if not matching(name, found)]


def lacking(missing: Sequence[str], found: Mapping[str, int]) -> str:
    """The end of a sentence: "marker 'X'. Markers found: ..."."""
    listed = [f"'{name}' ({number})" for name, number in Counter(found).most_common(_LISTED)]
    more = f" and {len(found) - _LISTED} more" if len(found) > _LISTED else ""
    names = " or ".join(f"'{name}'" for name in missing)
    return f"marker {names}. Markers found: {', '.join(listed) or 'none'}{more}."


def onsets(wanted: Sequence[str], names: Sequence[str], seconds: NDArray, sfreq: float) -> NDArray[np.int64]:
    """The samples of these markers, in order. One trial may stand under several names; it counts once."""
    found = census(names)
    chosen = {name for each in wanted for name in matching(each, found)}
    samples = np.unique(np.round(seconds[[name in chosen for name in names]] * sfreq).astype(np.int64))
    # A stimulus channel and a table that rounds its onsets can place one trial a sample apart.
    return samples[np.diff(samples, prepend=-2) > 1]


def inside(samples: NDArray, stretches: NDArray, first: int, stop: int) -> NDArray:
    """The samples for which the range from `first` to `stop` around them lies within one stretch."""
    if not len(stretches):
        return samples[:0]
    place = np.searchsorted(stretches[:, 0], samples + first, side="right") - 1
    return samples[(place >= 0) & (samples + stop <= stretches[place, 1])]


def draw(samples: NDArray, most: int, rng: np.random.Generator) -> NDArray:
    """At most `most` of them, at random and in order."""
    return samples if len(samples) <= most else np.sort(rng.choice(samples, most, replace=False))
