"""What an analysis says of itself, in its folder's __init__.py. The Snakefile reads it, so it stays light."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from pacflow.settings.config import Config

RESTING = ("development", "development-broadband", "case-control")
Violations = Iterable[tuple[tuple[Any, ...], str]]  # the keys that lead to a value, and what is wrong with it


class Stage(IntEnum):
    """A cohort step reads the outputs of every earlier stage."""

    QUALITY = 1
    GATHER = 2
    TEST = 3
    FOLLOW_UP = 4  # builds on the tests
    WARN = 5
    COMPARE = 6
    REPORT = 7


@dataclass(frozen=True)
class Need:
    """`base`, plus `each` per million samples of a visit, or per recording of 18 channels in the cohort."""

    base: float
    each: float


@dataclass(frozen=True, kw_only=True)
class Step:
    name: str  # of its rule
    module: str  # with a function `run(job)`
    about: str
    env: Literal["clean", "pac", "stats", "report"]
    memory: Need  # MB
    minutes: Need
    effort: Callable[["Config"], float] = lambda config: (
        1
    )  # how many times the usual work the config asks for
    threads: int = 1
    draws: tuple[str, ...] = ()  # modules that only draw: editing one does not rerun the step


@dataclass(frozen=True, kw_only=True)
class RecordingStep(Step):
    files: Mapping[str, str]  # each output's name, and how its file's name ends. Gathering reads the first
    settings: Callable[["Config"], dict[str, Any]]  # a change elsewhere in the config does not rerun it


@dataclass(frozen=True, kw_only=True)
class CohortStep(Step):
    env: Literal["stats", "report"] = "stats"
    memory: Need = Need(800, 0.3)
    minutes: Need = Need(10, 0.01)
    stage: Stage = Stage.TEST
    tables: tuple[str, ...] = ()  # in results/cohort/
    arrays: tuple[str, ...] = ()
    files: Mapping[str, str] = field(default_factory=dict)  # other outputs, by their paths in results/
    every: tuple[str, ...] = ()  # the files of every recording that it reads: qc, figure or measured
    reads_cohort: bool = True
    per_condition: bool = True  # it runs once for each of `conditions`, and sees that one alone


@dataclass(frozen=True)
class Departure:
    """A choice in which the default analysis departs from the papers."""

    label: str  # the papers' choice, as a mark on a result
    risk: str  # what that choice does to a result
    default: str  # what is done instead, as a sentence of methods.md
    chosen: Callable[["Config"], bool | None] = lambda config: config["as_published"]  # None: does not apply
    signal: bool = False  # it changes every result
    held: Callable[[Any], bool] = lambda results: True  # false if, say, the test did not run


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """`sections` and `methods` give modules a place in the report and in methods.md; lower is earlier.

    A section's module has `build(results)`, and a methods module `paragraphs(results)`.
    """

    applies: Callable[["Config"], bool] = lambda config: True
    steps: tuple[Step, ...] = ()
    sections: Mapping[str, int] = field(default_factory=dict)
    methods: Mapping[str, int] = field(default_factory=dict)
    departures: Mapping[str, Departure] = field(default_factory=dict)
    violations: Callable[["Config"], Violations] = lambda config: ()  # what a schema cannot express
    # For the one that measures each recording: the columns of pac.tsv that the cohort's statistics test.
    measures: Callable[["Config"], list[str]] | None = None
    labels: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # a measure's name and unit


def at_rest(config: "Config") -> bool:
    return config["preset"] in RESTING
