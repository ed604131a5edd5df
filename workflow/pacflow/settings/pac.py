"""The config's `pac`."""

from typing import Literal, TypedDict


class Axis(TypedDict):
    min: float
    max: float
    step: float


class PacPhase(Axis):
    width: float


class PacAmplitude(Axis):
    width: float | Literal["variable"]


class PacSettings(TypedDict):
    phase: PacPhase
    amplitude: PacAmplitude
    surrogates: int
    max_shift: float | None
    filtering: Literal["continuous", "segment"]
    mask_overlap: bool
    estimators: list[str]
