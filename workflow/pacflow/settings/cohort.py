"""What every cohort step is told."""

from typing import TypedDict

from pacflow.settings.config import BandPair
from pacflow.settings.stats import StatsSettings


class CohortSettings(TypedDict):
    measures: list[str]  # the columns of pac.tsv that are tested
    seed: int
    preset: str
    as_published: bool
    regions: dict[str, list[str]]
    band_pairs: dict[str, BandPair]
    renamed: dict[str, str]  # `input.columns`, as a formula may name a column by its header
    conditions: list[str]
    stats: StatsSettings
