"""What a condition's `where` selects on: the labels of each file of a visit."""

from collections.abc import Iterable, Mapping
from typing import Any

from pacflow.eeg.files import entities
from pacflow.study.sheets import columns
from pacflow.study.sheets.rows import Sheet
from pacflow.study.sheets.visit import Visit
from pacflow.tabular.text import fold
from pacflow.tabular.values import as_code


def _listed(value: object) -> list[str]:
    return [str(each) for each in (value if isinstance(value, list) else [value])]


def selected_on(config: Mapping[str, Any], sheets: Iterable[Sheet] = ()) -> dict[str, list[str]]:
    """The values that any condition selects, by entity or by our name for the column."""
    ours = {columns.key(header): name for sheet in sheets for name, header in sheet.headers.items()}
    found: dict[str, list[str]] = {}
    for condition in (config.get("conditions") or {}).values():
        for typed, value in (condition.get("where") or {}).items():
            found.setdefault(ours.get(columns.key(typed), columns.key(typed)), []).extend(_listed(value))
    return found


def labels(visit: Visit) -> list[dict[str, str]]:
    """For each run: its BIDS entities and its cells, under our names and under the keys of their headers."""
    own = {row for rows in visit.run_rows for row in rows}
    shared = [row for row in (*visit.other_rows, *visit.child_rows, *visit.rows) if row not in own]
    found = []
    for run, rows in zip(visit.runs, visit.run_rows, strict=True):
        cells = {
            name: str(value) for name, value in visit.fields.items() if value and name in columns.PER_CHILD
        }
        for row in (*shared, *rows):
            cells |= {
                columns.key(row.sheet.headers[name]): text for name, text in row.cells.items()
            } | row.cells
        found.append(entities(run.file.name) | cells | {"subject": visit.subject, "session": visit.session})
    return found


def matches(own: Mapping[str, str], where: Mapping[str, object] | None) -> bool:
    """Whether a run's labels have a wanted value of every key. Letter case and `task-` do not count."""

    def plain(name: str, text: str) -> str:
        text = as_code(fold(text)).removeprefix(f"{name}-")
        return text.lstrip("0") or "0" if name == "run" else text

    wanted = {columns.key(typed): _listed(value) for typed, value in (where or {}).items()}
    return all(
        name in own and plain(name, own[name]) in {plain(name, text) for text in texts}
        for name, texts in wanted.items()
    )
