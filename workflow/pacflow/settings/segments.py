"""The config's `segments`."""

from typing import Literal, TypedDict


class SegmentsUse(TypedDict):
    use: Literal["all", "draw"]


class SegmentsSettings(SegmentsUse):
    length: float
    count: int | None
