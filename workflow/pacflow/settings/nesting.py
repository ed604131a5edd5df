"""The config's `nesting`."""

from typing import Literal, TypedDict


class NestingArtifacts(TypedDict):
    z: float | None
    margin: float


class NestingBursts(TypedDict):
    z: float | None
    band: list[float]
    before: float
    after: float
    z_from: Literal["below_limit", "clean"]


class NestingSlowWaves(TypedDict):
    band: list[float]
    duration: list[float]
    amplitude: Literal["trough", "trough_to_peak"]
    percentile: float
    min_ratio: float
    ringing: float


class NestingTheta(TypedDict):
    band: list[float]
    rms_window: float
    percentile: float
    min_ratio: float
    merge_gap: float
    duration: list[float]
    min_cycles: int


class NestingMaps(TypedDict):
    step: float
    window: float
    baseline: list[float]
    alpha: float


class NestingComodulogram(TypedDict):
    epochs: int
    length: float
    padding: float
    mask_bursts: bool
    rotate: bool
    filter: Literal["blackman", "two_pass"]


class NestingSettings(TypedDict):
    artifacts: NestingArtifacts
    bursts: NestingBursts
    polarity: Literal["negative", "positive"]
    thresholds_from: Literal["between_bursts", "clean"]
    slow_waves: NestingSlowWaves
    theta: NestingTheta
    min_events: int
    nested_within: float
    separate_bands: bool
    weighted_index: bool
    maps: NestingMaps
    randomisations: int
    comodulogram: NestingComodulogram
