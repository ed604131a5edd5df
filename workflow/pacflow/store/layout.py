"""Where a recording's results are. Ids of any spelling map to folder names, and back, without collision."""

import re
from pathlib import Path

RECORDINGS = "recordings"  # the main study's folder of them, in results/
RECORDING = "sub-{subject}/ses-{session}/sub-{subject}_ses-{session}"


def to_folder(label: str) -> str:
    """Letters, digits, `-`, `_` and `.` stay; any other character becomes `+` and its UTF-8 bytes in hex."""
    return re.sub(r"[^A-Za-z0-9_.\-]", lambda m: "".join(f"+{byte:02X}" for byte in m[0].encode()), label)


def recording_file(results: Path, subject: str, session: str, ending: str, store: str = RECORDINGS) -> Path:
    stem = RECORDING.format(subject=to_folder(subject), session=to_folder(session))
    return results / store / f"{stem}_{ending}"
