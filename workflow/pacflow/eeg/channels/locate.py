"""Where analysed channels lie, from their names alone."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pacflow.eeg.channels import nets
from pacflow.eeg.channels.montage import electrode_key


def locate(channels: Sequence[str], net: str | None = None) -> NDArray:
    """Head coordinates as (channel, xyz): NaN for an unknown name, and midway for a bipolar pair.

    Numbered electrodes are those of `net` if it has them, and else of the net that their numbers suit.
    """
    keys = [electrode_key(str(name)).split("-") for name in channels]
    numbers = {int(key[1:]) for parts in keys for key in parts if re.fullmatch(r"e[0-9]+", key)}
    if numbers and (net := _net(numbers, net if net in nets.nets() else nets.net_named(net))):
        from pacflow.eeg.channels.templates import cap_positions

        cap = cap_positions(net)
        places = cap | {
            f"E{number}": cap[name] for number, name in nets.electrodes(net).items() if name in cap
        }
    else:
        from pacflow.eeg.channels.names import positions

        places = positions()
    known, nowhere = {name.casefold(): place for name, place in places.items()}, np.full(3, np.nan)
    return np.array([np.mean([known.get(key, nowhere) for key in parts], axis=0) for parts in keys])


def _net(numbers: set[int], stated: str | None) -> str | None:
    """The smallest that has these numbers; of equals, the one that has 10-20 names for the fewest."""
    fitting = [net for net, named in nets.nets().items() if max(numbers) <= max(named)]
    if stated in fitting:
        return stated

    def rank(net: str) -> tuple:
        return max(nets.nets()[net]), len(numbers & set(nets.nets()[net])), not net.startswith("hydrocel")

    return min(fitting, key=rank, default=None)
