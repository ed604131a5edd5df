"""The config's `segments`."""

from typing import TypedDict


class SegmentsSettings(TypedDict):
    length: float
    count: int | None
