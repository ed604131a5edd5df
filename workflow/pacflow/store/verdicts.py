"""A recording's qc.json, whichever release wrote it."""

from pathlib import Path
from typing import Any

from pacflow.notes import with_kinds
from pacflow.store.files import read_json

# A file without `note_kinds` is from a release whose notes had exactly these words.
_UNLABELLED = {
    "each segment is filtered alone": "short_epochs",
    "reference was kept": "reference_kept",
    "The typical amplitude is": "amplitude",
    "ICA was skipped": "ica_skipped",
}


def read_verdict(path: Path) -> dict[str, Any]:
    """Its `notes` carry their kinds."""
    qc = read_json(path)
    kinds = qc.get("note_kinds") or [
        next((kind for words, kind in _UNLABELLED.items() if words in note), None) for note in qc["notes"]
    ]
    return qc | {"notes": with_kinds(qc["notes"], kinds)}
