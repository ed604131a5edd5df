"""The checks of the event presets' settings that a schema cannot express."""

from collections.abc import Iterator, Mapping
from typing import Any

from pacflow.study.config.schema import Keys, leaves, schema

Violations = Iterator[tuple[Keys, str]]


def event_violations(config: Mapping[str, Any]) -> Violations:
    section = {"oddball": "erpac", "preterm": "nesting"}.get(config["preset"])
    if section is None:
        return
    for keys, node in leaves(schema()["properties"][section], (section,)):
        value: Any = config
        for key in keys:
            value = value[key]
        if node.get("minItems") == 2 and value[0] >= value[1]:
            yield keys, f"{value} must go from a lower value to a higher one."
    yield from _oddball(config) if section == "erpac" else _preterm(config["nesting"])


def _oddball(config: Mapping[str, Any]) -> Violations:
    own = config["erpac"]
    if not config["events"]:
        yield (
            ("events",),
            "the oddball preset needs each condition's markers, as in {target: [S2], standard: [S1]}.",
        )
    (start, end), (first, last) = own["trial"], own["window"]
    if first < start or last > end:
        yield ("erpac", "window"), f"{own['window']} does not lie within erpac.trial, {own['trial']}."
    elif first < last and last - first < 2 * own["step"] - 1e-9:
        yield ("erpac", "step"), f"{own['step']} s does not fit twice into erpac.window, {own['window']}."
    if (own["max_trials"] or own["min_trials"]) < own["min_trials"]:
        yield ("erpac", "max_trials"), f"{own['max_trials']} is below min_trials ({own['min_trials']})."
    for pair in own["pairs"]:
        for axis, freq in zip(("phase", "amplitude"), pair, strict=True):
            low, high = config["pac"][axis]["min"], config["pac"][axis]["max"]
            if not low <= freq <= high:
                yield ("erpac", "pairs"), f"{freq} Hz in {pair} is outside pac.{axis}, {low} to {high} Hz."


def _preterm(own: Mapping[str, Any]) -> Violations:
    slow, theta = own["slow_waves"]["band"], own["theta"]["band"]
    if theta[0] <= slow[1]:
        yield ("nesting", "theta", "band"), f"{theta} must lie above nesting.slow_waves.band, {slow}."
