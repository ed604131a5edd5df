"""Which EGI net a file was recorded on, and the 10-20 name of its numbered electrodes."""

import re
from collections.abc import Collection
from functools import cache
from typing import Any

from pacflow.errors import Unusable
from pacflow.home import resource
from pacflow.problems import listing


@cache
def table() -> dict[str, Any]:
    return resource("nets.yaml")


@cache
def nets() -> dict[str, dict[int, str]]:
    names = table()["positions"]
    return {net: dict(zip(numbers, names, strict=True)) for net, numbers in table()["nets"].items()}


def rim(cap: str) -> list[str]:
    """The electrodes on the face and the neck, of a net or of the `10-05` system."""
    return [f"E{each}" if isinstance(each, int) else each for each in table()["rim"].get(cap, ())]


def electrodes(net: str) -> dict[int, str]:
    """Our name for each electrode of a net: its 10-20 name if it has one, else `E` and its number."""
    return {number: nets()[net].get(number, f"E{number}") for number in range(1, max(nets()[net]) + 1)}


def scalp_names(net: str) -> list[str]:
    """What `channels: all` means on a net, in the net's order."""
    return [name for name in electrodes(net).values() if name not in rim(net)]


def net_named(text: str | None) -> str | None:
    """Our name for `HydroCel GSN 128 1.0`, `GSN-HydroCel-129`, `Geodesic Sensor Net 64 2.0` and the like."""
    lowered = (text or "").casefold()
    size = re.search(r"(?<![\d.])(3[23]|6[45]|12[89]|25[67])(?!\d)", lowered)
    family = "hydrocel" if re.search("hydro|hcgsn", lowered) else "gsn"
    if not size or not re.search("hydro|gsn|geodesic sensor", lowered) or "microcel" in lowered:
        return None
    net = f"{family}-{int(size[1]) // 2 * 2}"
    return net if net in nets() else None


def _by_numbers(numbers: Collection[int]) -> str | None:
    """The one net that can have these electrodes."""
    for net, sites in nets().items():  # a file that holds a net's 10-20 electrodes and no others
        if set(numbers) | {max(sites)} == set(sites):
            return net
    if max(numbers) in (32, 33) and len(numbers) >= 32:
        return "hydrocel-32"
    if 124 <= max(numbers) <= 129 and len(numbers) > 65:
        return "hydrocel-128"
    return "hydrocel-256" if 224 <= max(numbers) <= 257 and len(numbers) > 129 else None


def identify(
    numbers: Collection[int], labelled: bool, own: str | None, row: str | None, default: str | None
) -> str:
    """The net of a file with these electrode numbers.

    `labelled` says that they are EGI's labels, such as E22, and not just row numbers. The net's name may come
    from the file itself (`own`), from its row in the sheet, or from the config.
    """
    advice = f"Name the net in a column 'net' ({listing(nets())}), or give your cap in input.channel_map."
    if net_named(own) and net_named(row) and net_named(own) != net_named(row):
        raise Unusable(f"the file's own net is '{own}', but the sheet says '{row}'. Correct the sheet.")
    stated = own if net_named(own) else row or (own if own and re.search("GSN|Geodesic", own) else default)
    net = net_named(stated) if stated else _by_numbers(numbers) if labelled else None
    if net is None and stated:
        raise Unusable(f"the net '{stated}' is not one that pacflow knows. {advice}")
    if net is None:
        which = "the two 64-channel EGI nets differ" if max(numbers) in (64, 65) else "they are only numbered"
        raise Unusable(f"its {len(numbers)} channels name no net, and {which}. {advice}")
    size = max(nets()[net]) - 1
    fits = max(numbers) <= size + 1 and max(numbers) > size // 2 + 1
    if not (fits if labelled else len(numbers) in (size, size + 1)):
        raise Unusable(
            f"its {len(numbers)} channels, numbered up to {max(numbers)}, do not fit the net {net}."
        )
    return net
