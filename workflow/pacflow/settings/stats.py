"""The config's `stats`."""

from typing import TypedDict


class StatsSettings(TypedDict):
    reference_group: str | int | None
    reference_condition: str | None
    covariates: list[str]
    categorical: list[str]
    scores: list[str]
    models: dict[str, str]
    planned_differences: list[float]
    planned_slopes: list[float]
    baseline: str | int | None
    retest: list[str | int] | None
    permutations: int
    alpha: float
    cluster_threshold: float
    neighbours: bool | None
    subsamples: int
    spline_df: int
