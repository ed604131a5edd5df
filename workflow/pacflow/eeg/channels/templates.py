"""Where a net's electrodes lie, from the templates that mffpy carries. Imports neither mffpy nor MNE."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from defusedxml import ElementTree
from numpy.typing import NDArray

from pacflow.eeg.channels import nets


@cache
def cap_positions(net: str) -> dict[str, NDArray]:
    """Metres in MNE's head frame (x to the right ear, y to the nasion), by our name for each electrode."""
    package = find_spec("mffpy")
    if package is None or package.origin is None:
        raise ImportError("mffpy is not installed")
    path = Path(package.origin).parent / "resources/coordinates" / f"{nets.table()['templates'][net]}.xml"
    names, places = nets.electrodes(net), {}
    for sensor in ElementTree.parse(path).iterfind(".//{*}sensor"):
        landmark = sensor.findtext("{*}type") == "2"
        name = sensor.findtext("{*}name").split()[0] if landmark else names[int(sensor.findtext("{*}number"))]
        places[name] = np.array([float(sensor.findtext(f"{{*}}{axis}")) for axis in "xyz"]) / 100
    nasion, left, right = (places.pop(name) for name in ("Nasion", "Left", "Right"))
    origin = (left + right) / 2
    x, y = ((point - origin) / np.linalg.norm(point - origin) for point in (right, nasion))
    axes = np.array([x, y, np.cross(x, y)])
    return {name: axes @ (place - origin) for name, place in places.items()}
