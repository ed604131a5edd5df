"""The declared analyses, as the plan, the report and the provenance read them."""

from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Literal

from pacflow.jobs.declaration import Analysis, CohortStep, Departure, RecordingStep, Step

if TYPE_CHECKING:
    from pacflow.settings.config import Config


@cache
def declared() -> tuple[Analysis, ...]:
    folders = (found.name for found in iter_modules([str(Path(__file__).parent)]) if found.ispkg)
    packages = (import_module(f"{__package__}.{name}") for name in sorted(folders))
    return tuple(package.ANALYSIS for package in packages if hasattr(package, "ANALYSIS"))


def analyses(config: "Config") -> list[Analysis]:
    return [analysis for analysis in declared() if analysis.applies(config)]


@cache
def step(name: str) -> Step:
    return {each.name: each for analysis in declared() for each in analysis.steps}[name]


def recording_steps(config: "Config") -> tuple[RecordingStep, RecordingStep]:
    """The step that cleans, and the one that measures."""
    ordered = sorted(analyses(config), key=lambda analysis: analysis.measures is not None)
    cleaning, measuring = (s for analysis in ordered for s in analysis.steps if isinstance(s, RecordingStep))
    return cleaning, measuring


def cohort_steps(config: "Config") -> list[CohortStep]:
    steps = (s for analysis in analyses(config) for s in analysis.steps if isinstance(s, CohortStep))
    return sorted(steps, key=lambda each: each.stage)


def measures(config: "Config") -> list[str]:
    """The columns of pac.tsv that the cohort's statistics test."""
    return [name for analysis in analyses(config) if analysis.measures for name in analysis.measures(config)]


def placed(config: "Config", kind: Literal["sections", "methods"]) -> list[str]:
    """The modules of the report's sections, or of the methods text, in order."""
    places = {name: at for analysis in analyses(config) for name, at in getattr(analysis, kind).items()}
    return sorted(places, key=places.__getitem__)


def departures(config: "Config") -> dict[str, Departure]:
    """Those that can apply to this config; first those that change every result."""
    found = {key: each for analysis in analyses(config) for key, each in analysis.departures.items()}
    ordered = sorted(found.items(), key=lambda item: not item[1].signal)
    return {key: each for key, each in ordered if each.chosen(config) is not None}


@cache
def labels() -> dict[str, tuple[str, str]]:
    """Each measure's name in a sentence, and its unit on an axis."""
    return {name: label for analysis in declared() for name, label in analysis.labels.items()}
