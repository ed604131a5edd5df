"""The memory and time that a job asks a cluster for, from what is known before anything has run."""

from typing import NamedTuple

from pacflow.jobs.declaration import Need, Step
from pacflow.settings.config import Config

_USUAL_CHANNELS = 18
_LARGEST_CAP = 210  # scalp electrodes of a 256-channel net


class Needs(NamedTuple):
    memory: float  # MB
    minutes: float


def _amount(need: Need, work: float) -> float:
    return need.base + need.each * work


def _width(config: Config) -> float:
    channels = _LARGEST_CAP if config["channels"] == "all" else len(config["channels"])
    return max(channels / _USUAL_CHANNELS, 1)


def of_visit(step: Step, config: Config, samples: float) -> Needs:
    """`samples` is in millions, over all channels."""
    return Needs(_amount(step.memory, samples), _amount(step.minutes, samples * step.effort(config)))


def of_cohort(step: Step, config: Config, recordings: int) -> Needs:
    work = recordings * _width(config) * max(len(config["conditions"]), 1)
    return Needs(_amount(step.memory, work), _amount(step.minutes, work * step.effort(config)))
