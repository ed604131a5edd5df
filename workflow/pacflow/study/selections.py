"""A condition's `where` that chooses no file is a mistake in the config."""

from collections.abc import Mapping, Sequence
from typing import Any

from pacflow.problems import Problems, listing, suggest
from pacflow.study.sheets import columns, states
from pacflow.study.sheets.listed import Visit


def check_selections(config: Mapping[str, Any], visits: Sequence[Visit], problems: Problems) -> None:
    wanted = {name: own["where"] for name, own in config["conditions"].items() if "where" in own}
    files = [labels for visit in visits for labels in states.labels(visit)] if wanted else []
    for name, where in wanted.items():
        if not files or any(states.matches(labels, where) for labels in files):
            continue
        hints = []
        for key in where:
            values = sorted({text for labels in files if (text := labels.get(columns.key(key)))})
            known = {label for labels in files for label in labels}
            hints.append(
                f"'{key}' has: {listing(values)}."
                if values
                else f"There is no '{key}'. {suggest(key, known)}"
            )
        problems.error(f"conditions.{name}.where", f"chooses no file. {' '.join(hints)}")
