"""The variants under `sensitivity`: each as a study, and which results it shares with the others."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pacflow.errors import StudyError
from pacflow.problems import Problems
from pacflow.store.layout import to_folder
from pacflow.study.scope import RESULTS, Scope, digest
from pacflow.study.settings import measuring_step
from pacflow.study.study import Study, resolve

FOLDER = "sensitivity"  # in results/


def resolve_variants(
    main: Study, base: Path, config_file: Path | None, overrides: Mapping[str, Any], problems: Problems
) -> dict[str, Study]:
    """They are checked as the main study is. What is wrong with one goes to `problems`, under its name."""
    found = {}
    for name in main.config["sensitivity"]:
        own, place = Problems(), f"sensitivity.{name}"
        try:
            found[name] = resolve(base, config_file, dict(overrides), own, name)
            if measuring_step(found[name].config) != measuring_step(main.config):
                own.error(place, "its preset measures something else than the study's, so nothing compares.")
        except StudyError as error:
            own.errors += error.problems
        fresh = (error for error in dict.fromkeys(own.errors) if error not in problems.errors)
        problems.errors += [error if place in error else f"{place}: {error}" for error in fresh]
    return found


def _same_files(main: Scope, other: Scope) -> bool:
    """Whether cleaning is told the same of every visit."""

    def told(scope: Scope, key: tuple[str, str]) -> tuple:
        visit = scope.visits[key]
        return scope.study.runs(visit), visit.bad_channels, visit.excluded

    return all(key in main.visits and told(main, key) == told(other, key) for key in other.visits)


def variant_scope(main: Scope, name: str, study: Study) -> Scope:
    """A recording's results lie in a folder that is named after all that they depend on.

    So variants with the same settings share them, and no change to one variant moves another's.
    """
    scope = Scope(study, main.base, f"{RESULTS}/{FOLDER}/{to_folder(name)}")
    config = scope.config
    chosen = [config["input"], [own.get("where") for own in config["conditions"].values()]]
    same = _same_files(main, scope)
    depends: list[Any] = [config["seed"], None if same else chosen]
    shared = same and config["seed"] == main.config["seed"]
    for step in (scope.cleaning, scope.measuring):
        depends.append(step.settings(config))
        shared = shared and depends[-1] == step.settings(main.config)
        if not shared:
            scope.stores[step.name] = f"{FOLDER}/recordings/{step.name}-{digest(depends, 10)}"
    return scope
