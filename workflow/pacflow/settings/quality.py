"""The config's `quality`."""

from typing import TypedDict


class QualitySettings(TypedDict):
    min_good_channels: float | None
    max_components_rejected: float | None
    min_variance_retained: float | None
    max_mean_artifact_probability: float | None
    max_median_artifact_probability: float | None
