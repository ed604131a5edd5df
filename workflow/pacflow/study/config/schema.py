"""The config's schema: one file per section. Values are read as their key's type, then checked."""

import re
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from functools import cache
from typing import Any

from pacflow.coupling import measures
from pacflow.home import HOME, load_yaml
from pacflow.problems import listing, suggest
from pacflow.tabular.text import fold

Keys = tuple[Any, ...]
_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_KINDS = {
    "number": "a number", "integer": "a whole number", "string": "text", "boolean": "true or false",
    "array": "a list", "object": "a set of key: value pairs", "null": "null",
}  # fmt: skip


@cache
def schema() -> dict[str, Any]:
    folder = HOME / "workflow" / "schemas"
    root = load_yaml(folder / "config.schema.yaml")
    for name, section in root["properties"].items():
        if "$ref" in section:
            root["properties"][name] = load_yaml(folder / section["$ref"])
    estimators = root["properties"]["pac"]["properties"]["estimators"]
    estimators["items"] = {"enum": list(measures.registry())}
    estimators["description"] += f" Any of {', '.join(f'`{name}`' for name in measures.optional())}."
    return root


def defaults(node: Mapping[str, Any]) -> Any:
    if "default" in node or "properties" not in node:
        return deepcopy(node.get("default"))
    return {name: defaults(child) for name, child in node["properties"].items()}


def leaves(node: Mapping[str, Any], keys: Keys = ()) -> Iterator[tuple[Keys, Mapping[str, Any]]]:
    """Every key that takes a value."""
    for name, child in node["properties"].items():
        if "properties" in child:
            yield from leaves(child, (*keys, name))
        else:
            yield (*keys, name), child


def _options(node: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    return [node, *node.get("anyOf", ()), *node.get("oneOf", ())]


def _types(node: Mapping[str, Any]) -> list[str]:
    kinds = (option.get("type", []) for option in _options(node))
    return [kind for each in kinds for kind in ([each] if isinstance(each, str) else each)]


def _choices(node: Mapping[str, Any]) -> list[Any]:
    options = _options(node)
    return [choice for option in options for choice in option.get("enum", ())] + [
        option["const"] for option in options if "const" in option
    ]


def _scalar(value: Any, node: Mapping[str, Any]) -> Any:
    types, text = _types(node), fold(str(value))
    for choice in _choices(node):
        if fold(str(choice)) in (text, text.removesuffix(".0"), text.replace("_", "-"), f"{text}s"):
            return choice
    if "boolean" in types and text in _BOOLEANS:
        return _BOOLEANS[text]
    numeric = "number" in types or ("integer" in types and "string" not in types)
    if numeric and re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", text):
        return int(text) if text.isdigit() else int(float(text)) if float(text).is_integer() else float(text)
    return str(value) if "string" in types else value


def coerce(value: Any, node: Mapping[str, Any], report: Callable[[Keys, str], None], keys: Keys = ()) -> Any:
    """`value` with each text read as its key's type, so that 007 stays text and "2" becomes a number."""
    if isinstance(value, Mapping):
        node = next((option for option in _options(node) if "object" in _types(option)), node)
        known, free = node.get("properties", {}), node.get("additionalProperties", {})
        out = {}
        for typed, item in value.items():
            name = str(typed).strip()
            name = fold(name).replace("-", "_") if free is False else name
            if name not in known and free is False:
                report((*keys, typed), f"unknown key. {_nearest(name, known, keys)}")
            elif item is not None or "properties" not in known.get(name, {}):
                out[name] = coerce(item, known.get(name, free), report, (*keys, typed))
        return out
    items: Mapping[str, Any] = next((option["items"] for option in _options(node) if "items" in option), {})
    if isinstance(value, list | tuple):
        return [coerce(item, items, report, (*keys, index)) for index, item in enumerate(value)]
    types = _types(node)
    if value is None:
        return None if "null" in types else [] if "array" in types else {} if "object" in types else None
    chosen = fold(str(value)) in (fold(str(choice)) for choice in _choices(node))
    if "array" in types and not {"string", "number", "integer"} & set(types) and not chosen:
        return [_scalar(part.strip(), items) for part in str(value).split(",")]
    return _scalar(value, node)


def _nearest(name: str, known: Mapping[str, Any], keys: Keys) -> str:
    near = suggest(name, known)
    elsewhere = [".".join(path) for path, _ in leaves(schema()) if path[-1] == name and path[:-1] != keys]
    return f"Did you mean '{elsewhere[0]}'?" if elsewhere and near.startswith("Choose") else near


def violations(config: Mapping[str, Any]) -> Iterator[tuple[Keys, str]]:
    from jsonschema import Draft202012Validator

    for error in Draft202012Validator(schema()).iter_errors(config):
        shown = "an empty value" if error.instance is None else repr(error.instance)
        if error.validator == "enum":
            message = (
                f"{shown} is not allowed. {suggest(str(error.instance), map(str, error.validator_value))}"
            )
        elif error.validator == "type":
            message = f"must be {' or '.join(_KINDS[kind] for kind in _types(error.schema))}, not {shown}."
        elif error.validator in ("anyOf", "oneOf"):
            allowed = [*(_KINDS[kind] for kind in _types(error.schema)), *_choices(error.schema)]
            message = (
                f"{shown} is not allowed. It takes: {listing(allowed)}. {error.schema.get('description', '')}"
            )
        else:
            message = f"{error.message}."
        yield tuple(error.absolute_path), message
