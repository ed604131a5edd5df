"""Which of a BIDS data set's recordings to analyse, by the entities in their names."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from pacflow.eeg.files import Run, entities
from pacflow.errors import StudyError
from pacflow.problems import Problems, listing
from pacflow.tabular.text import natural

_PARTS = ("sub", "ses", "task", "run", "split")  # files that differ in these are different stretches of time
_VERSIONS = ("desc", "proc", "rec", "space", "res")  # files that differ in these hold the same stretch
_ECG = re.compile(r"(?i)e[ck]g")
_NOT_EEG = re.compile(r"(?i)e[ck]g|eog|emg")
Files = dict[Path, dict[str, str]]  # each with its entities


def _labels(files: Files, key: str) -> list[str]:
    return sorted({own.get(key, "") for own in files.values()}, key=natural)


def _shown(labels: Collection[str]) -> str:
    return listing(label or "none" for label in labels)


def _keep(files: Files, key: str, wanted: Collection[str], setting: str, root: Path) -> Files:
    found, kept = _labels(files, key), set()
    for typed in wanted:
        text = entities(f"{key}-{str(typed).removeprefix(f'{key}-')}_")[key]
        fitting = [label for label in found if (label or "none").casefold() == text.casefold()]
        if not fitting:
            raise StudyError(f"{setting}: {root} has no {key} '{text}'. Choose from: {_shown(found)}.")
        kept.add(text if text in fitting else fitting[0])
    return {path: own for path, own in files.items() if own.get(key, "") in kept}


def choose(
    paths: list[Path],
    settings: Mapping[str, Any],
    states: Mapping[str, list[str]],
    root: Path,
    problems: Problems,
) -> list[Run]:
    """`states` are the values that the conditions select, by entity."""
    files: Files = {path: entities(path.name) for path in paths}
    if settings["task"]:
        named = _labels(_keep(files, "task", [settings["task"]], "input.task", root), "task")
        files = _keep(files, "task", [*named, *states.get("task", ())], "conditions", root)
    elif "task" in states and any(_labels(files, "task")):
        files = _keep(files, "task", states["task"], "conditions", root)
    elif len(tasks := _labels(files, "task")) > 1:
        raise StudyError(f"{root}: has several tasks ({listing(tasks)}). Name one in input.task.")
    hearts = {path: own for path, own in files.items() if _ECG.fullmatch(own.get("acq", ""))}
    if settings["acq"]:
        files = _keep(files, "acq", [settings["acq"]], "input.acq", root)
    else:
        files = {
            path: own for path, own in files.items() if not _NOT_EEG.fullmatch(own.get("acq", ""))
        } or files
    for key, label in settings["entities"].items():
        files = _keep(files, key, [label], f"input.entities.{key}", root)

    for key in sorted({key for own in files.values() for key in own} - {*_PARTS, *states}):
        if len(labels := _labels(files, key)) > 1:
            first = next(label for label in labels if label)
            how = (
                "input.acq"
                if key == "acq"
                else f"input.entities: {{{key}: {first}}}, as input.acq does for acq"
            )
            fate = "A visit that has several is read with all of them, as its runs"
            if key in _VERSIONS:
                files = _one_version(files, key)
                fate = "A recording that is there in several is read in the first of these"
            problems.note(
                root, f"its recordings differ in {key} ({_shown(labels)}). {fate}. Choose in {how}."
            )
    by_stretch = {_stretch(own): path for path, own in hearts.items() if path not in files}
    return [Run(path, ecg=by_stretch.get(_stretch(own))) for path, own in files.items()]


def _stretch(own: Mapping[str, str]) -> tuple[str | None, ...]:
    return tuple(map(own.get, _PARTS))


def _one_version(files: Files, key: str) -> Files:
    first: dict[frozenset[tuple[str, str]], str] = {}
    rest = {path: frozenset(pair for pair in own.items() if pair[0] != key) for path, own in files.items()}
    for path, own in sorted(files.items(), key=lambda item: natural(item[1].get(key, ""))):
        first.setdefault(rest[path], own.get(key, ""))
    return {path: own for path, own in files.items() if own.get(key, "") == first[rest[path]]}
