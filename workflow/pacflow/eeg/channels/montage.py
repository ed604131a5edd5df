"""Electrode names, whatever their letter case or vintage."""

STANDARD_18 = (
    "Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "C4", "T8",
    "P7", "P3", "Pz", "P4", "P8", "O1", "O2",
)  # fmt: skip
ALL = "all"  # instead of a list of channels: every scalp electrode of the cap
NEAR = "near "  # in a region, before a 10-20 site: the electrodes that lie nearer to it than to any other
_RENAMED = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}


def electrode_key(name: str) -> str:
    """What all spellings of an electrode or a bipolar pair share: `FP1-T3` and `Fp1-T7` have one key."""
    parts = (part.strip().rstrip(".") for part in name.casefold().split("-"))
    return "-".join(_RENAMED.get(part, part) for part in parts)
