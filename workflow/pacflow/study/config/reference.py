"""The list of every config key, from the schema. It is config/README.md, and what `pacflow keys` prints."""

import yaml

from pacflow.study.config.schema import leaves, schema

_INTRO = """\
# Configuration

A study's settings are in `config/config.yaml`. Only `input` is required. The preset fills in the rest, and
any key overrides the preset. The defaults below are those of `development`; `resources/presets/` has what the
others change. Relative paths start at the study folder. An unknown key is an error. Snakemake's `--config`
and `--configfile` override the file.

This page is written from `workflow/schemas/` by `pacflow keys`.
"""


def _shown(value: object) -> str:
    return yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=1000).strip()[1:-1]


def reference() -> str:
    sections: dict[str, list[str]] = {}
    for keys, node in leaves(schema()):
        choices = [f"`{choice}`" for choice in node.get("enum", ()) if choice is not None]
        unsaid = any(choice not in node["description"] for choice in choices)
        meaning = " ".join(node["description"].split()) + (f" One of {', '.join(choices)}." if unsaid else "")
        row = f"| `{'.'.join(keys)}` | `{_shown(node['default'])}` | {meaning} |"
        sections.setdefault(keys[0] if len(keys) > 1 else "", []).append(row)
    parts = [_INTRO]
    for name, rows in sections.items():
        about = f"## `{name}`\n\n{schema()['properties'][name]['description']}\n" if name else "## General\n"
        parts.append("\n".join([about, "| Key | Default | Meaning |", "|---|---|---|", *rows, ""]))
    return "\n".join(parts)
