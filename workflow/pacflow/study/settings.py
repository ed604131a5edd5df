"""The part of the config that each step depends on. A change elsewhere does not rerun it."""

from collections.abc import Mapping
from typing import Any, cast

from pacflow.analyses import registry
from pacflow.settings.cohort import CohortSettings
from pacflow.settings.config import Config


def measuring_step(config: Mapping[str, Any]) -> str:
    """The step that computes one recording's coupling. Its name is also its file's: pac.nc, and so on."""
    return registry.recording_steps(cast(Config, config))[1].name


def for_recording(step: str, config: Config) -> dict[str, Any]:
    return next(each for each in registry.recording_steps(config) if each.name == step).settings(config)


def for_cohort(config: Config) -> CohortSettings:
    return {
        "measures": registry.measures(config),
        "seed": config["seed"],
        "preset": config["preset"],
        "as_published": config["as_published"],
        "regions": config["regions"],
        "band_pairs": config["band_pairs"],
        "renamed": config["input"]["columns"],
        "conditions": list(config["conditions"]),
        "stats": config["stats"],
    }
