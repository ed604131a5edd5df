"""The config's `erpac`."""

from typing import Literal, TypedDict


class ErpacSettings(TypedDict):
    trial: list[float]
    step: float
    window: list[float]
    envelope_filter: Literal["wide", "narrow"]
    pac_shuffle: Literal["trials", "samples"]
    remove_evoked: bool
    equalize: bool
    min_trials: int
    max_trials: int | None
    pairs: list[list[float]]
