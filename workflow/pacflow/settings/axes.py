"""The frequencies of one axis of the config's grid."""

import math
from collections.abc import Mapping
from typing import Any


def count(axis: Mapping[str, Any]) -> int:
    return math.floor((axis["max"] - axis["min"]) / axis["step"] + 1e-9) + 1


def frequencies(axis: Mapping[str, Any]) -> list[float]:
    return [round(axis["min"] + index * axis["step"], 9) for index in range(count(axis))]
