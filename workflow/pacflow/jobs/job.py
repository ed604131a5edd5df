"""What a rule hands to its step."""

from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypedDict, TypeVar

S = TypeVar("S")


@dataclass(frozen=True)
class Job(Generic[S]):
    """The rule's named files, and the part of the config that the step is allowed to depend on."""

    input: dict[str, Path]
    output: dict[str, Path]
    settings: S
    threads: int = 1


class VisitSettings(TypedDict):
    """What every step on one recording is told. Each adds a `config` with its own sections."""

    subject: str
    session: str
    seed: int
