"""Where a net's electrodes lie: EGI's from the templates that mffpy carries, and BioSemi's from MNE's."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from defusedxml import ElementTree
from numpy.typing import NDArray

from pacflow.eeg.channels import nets


def egi_positions(coordinates: Any) -> dict[int, NDArray]:
    """By electrode number, from the XML of a coordinates.xml. Empty if it lacks the three landmarks."""
    places, landmarks = {}, {}
    for sensor in coordinates.iterfind(".//{*}sensor"):
        place = np.array([float(sensor.findtext(f"{{*}}{axis}") or 0) for axis in "xyz"]) / 100
        if sensor.findtext("{*}type") == "2":
            landmarks[(sensor.findtext("{*}name") or "").partition(" ")[0]] = place
        else:
            places[int(sensor.findtext("{*}number") or 0)] = place
    if not {"Nasion", "Left", "Right"} <= landmarks.keys():
        return {}
    origin = (landmarks["Left"] + landmarks["Right"]) / 2
    x, y = (
        (landmarks[name] - origin) / np.linalg.norm(landmarks[name] - origin) for name in ("Right", "Nasion")
    )
    axes = np.array([x, y, np.cross(x, y)])
    return {number: axes @ (place - origin) for number, place in places.items()}


@cache
def cap_positions(net: str) -> dict[str, NDArray]:
    """Metres in MNE's head frame (x to the right ear, y to the nasion), by our name for each electrode."""
    names = nets.electrodes(net)
    if not nets.is_egi(net):
        import mne

        montage = mne.channels.make_standard_montage(net.replace("-", ""))
        places = np.array(list(montage.get_positions()["ch_pos"].values()))
        in_head = mne.transforms.apply_trans(mne.channels.compute_native_head_t(montage), places)
        return dict(zip(names.values(), in_head, strict=True))
    package = find_spec("mffpy")  # found, not imported, which takes long
    if package is None or package.origin is None:
        raise ImportError("mffpy is not installed")
    path = Path(package.origin).parent / "resources/coordinates" / f"{nets.table()['templates'][net]}.xml"
    return {names[number]: place for number, place in egi_positions(ElementTree.parse(path)).items()}
