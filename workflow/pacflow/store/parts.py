"""One condition's part of a file that holds them all.

Every reader in this package takes such a path, and returns what the file of a study without conditions would
hold. So a step or a section is written for one condition, and knows of no other.
"""

from collections.abc import Container
from pathlib import Path, PosixPath

from pacflow.store.layout import to_folder

POOLED = ""  # the label of results that are about all conditions together
WHOLE = None  # as a last choice: the whole table


class Part(PosixPath):
    labels: tuple[str | None, ...] = ()


def part(path: Path, *labels: str | None) -> Path:
    """The first of `labels` that the file has is read. Without any, it is the whole file."""
    made = Part(path)
    made.labels = labels
    return made


def labels_of(path: Path) -> tuple[str | None, ...]:
    return path.labels if isinstance(path, Part) else ()


def condition_of(path: Path) -> str:
    return str(labels_of(path)[0])


def group_name(label: str) -> str:
    """Of a condition's group in a NetCDF file."""
    return to_folder(label).replace(".", "+2E") or "+pooled"


def choose(path: Path, stored: Container[str]) -> str | None:
    """Which part to read of a file that has these. One that it lacks is empty."""
    labels = labels_of(path)
    return next(
        (label for label in labels if label is WHOLE or label in stored), labels[0] if labels else WHOLE
    )
