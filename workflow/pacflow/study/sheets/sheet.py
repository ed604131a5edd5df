"""A sheet as named columns of text, however it was saved."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

from pacflow.errors import StudyError
from pacflow.problems import Problems, listing
from pacflow.study.sheets import columns
from pacflow.tabular import values
from pacflow.tabular.cells import Lines, read_cells
from pacflow.tabular.table import read_json
from pacflow.tabular.text import fold
from pacflow.tabular.units import unit_named

_HEADER_WITHIN = 50  # lines
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average)\b.*")


@dataclass(eq=False)
class Sheet:
    path: Path
    headers: dict[str, str]  # our name -> the header as typed
    separator: str
    date_order: str | None
    units: dict[str, str] = field(default_factory=dict)  # from a row of units below the header
    rows: list["Row"] = field(default_factory=list)

    def rename(self, name: str, new: str) -> None:
        for holder in (self.headers, *(row.cells for row in self.rows if name in row.cells)):
            holder[new] = holder.pop(name)

    @cached_property
    def decimal_mark(self) -> str | None:
        labels = ("subject", "session", "run", "bad_channels")
        cells = [text for row in self.rows for name, text in row.cells.items() if name not in labels]
        return values.sheet_mark(cells, self.separator)

    @cached_property
    def order_of_dates(self) -> str | None:
        return self.date_order or values.date_order(text for row in self.rows for text in row.cells.values())

    @cached_property
    def sidecar(self) -> dict[str, Any]:
        """The BIDS description of each column, by key. A subject's tables inherit the dataset's."""
        kind = self.path.stem.rpartition("_")[2]
        above = self.path.parents[:3] if kind in ("sessions", "scans") else ()
        found: dict[str, Any] = {}
        for path in [
            *(folder / f"{kind}.json" for folder in reversed(above)),
            self.path.with_suffix(".json"),
        ]:
            if path.is_file():
                found |= {columns.key(name): about for name, about in read_json(path).items()}
        return found


@dataclass(eq=False)
class Row:
    sheet: Sheet
    line: int
    cells: dict[str, str]  # without the missing ones

    def __str__(self) -> str:
        return f"{self.sheet.path}, line {self.line}"

    def place(self, name: str) -> str:
        return f"{self}, column '{self.sheet.headers[name]}'"

    def number(self, name: str) -> float:
        return values.to_number(self.cells[name], self.sheet.decimal_mark)

    def date(self, name: str) -> date:
        return values.to_date(self.cells[name], self.sheet.order_of_dates)


def _names(header: Sequence[str], renames: Mapping[str, str]) -> list[str]:
    """Our name for each column. Of two synonyms the closer takes the name, and the other keeps its own."""
    chosen = {columns.key(theirs): columns.meaning(ours)[0] for ours, theirs in renames.items()}
    claims = [
        (chosen[columns.key(text)], -1) if columns.key(text) in chosen else columns.meaning(text)
        for text in header
    ]
    names = []
    for index, (name, rank) in enumerate(claims):
        own = columns.key(header[index])
        rival = min((other, at) for at, (same, other) in enumerate(claims) if same == name)
        if rival == (rank, index) or own == columns.key(header[rival[1]]):
            names.append(name)
        else:
            names.append(f"other_{own}" if own == name else own)
    return names


def _find_header(lines: Lines, required: Sequence[str], renames: Mapping[str, str]) -> tuple[int, int]:
    """How good the best candidate for the header is, and its index."""
    best = (0, 0)
    for index, (_, cells) in enumerate(lines[:_HEADER_WITHIN]):
        names = set(_names(cells, renames))
        score = (
            1000 * len(names & set(required))
            + len(names & {*columns.SYNONYMS, "age"}) * 10
            + (len(names) > 1)
        )
        if score > best[0]:
            best = (score, index)
    return best


def _is_units_row(cells: Mapping[str, str]) -> bool:
    words = {name: columns.key(text) for name, text in cells.items()}
    bracketed = all(re.fullmatch(r"[(\[].*[)\]]", text) for text in cells.values())
    return bracketed or words.get("age") in columns.AGE_UNITS


def read_sheet(
    path: Path, required: Sequence[str], problems: Problems, settings: Mapping[str, Any] | None = None
) -> Sheet:
    """Read the table whose header has the `required` columns. `settings` is the config's `input`."""
    settings = settings or {}
    renames = settings.get("columns") or {}
    lines, separator = read_cells(
        path, lambda lines: _find_header(lines, required, renames)[0], problems, settings.get("encoding")
    )
    if not lines:
        raise StudyError(f"{path}: is empty. It needs a header with the columns {listing(required)}.")
    at = _find_header(lines, required, renames)[1]
    number, header = lines[at]
    names = _names(header, renames)
    if lacking := [name for name in required if name not in names]:
        raise StudyError(
            f"{path}, line {number}: has no column for {' or '.join(lacking)} (found: {listing(header)}). "
            f"Rename one, or name it in the config: input.columns: {{{lacking[0]}: YOUR_COLUMN}}."
        )
    if twice := sorted({name for name in names if name and names.count(name) > 1}):
        raise StudyError(f"{path}, line {number}: the column {listing(twice)} is there twice. Rename one.")

    headers = {name: text for name, text in zip(names, header, strict=True) if name}
    sheet = Sheet(path, headers, separator, settings.get("date_order"))
    for number, texts in lines[at + 1 :]:
        cells = {n: text for n, text in zip(names, texts, strict=False) if n and not values.is_missing(text)}
        if not cells or texts == header or (texts[0].startswith("#") and not any(texts[1:])):
            continue
        if separator and any(texts[len(header) :]):
            problems.error(
                f"{path}, line {number}",
                f"has {len(texts)} cells, but the header has {len(header)}. "
                f"Put a value that holds {separator!r} in quotation marks.",
            )
        elif not sheet.rows and _is_units_row(cells):
            sheet.units = {name: columns.key(text) for name, text in cells.items()}
        elif number == lines[-1][0] and "file" not in cells and _SUMMARY.fullmatch(fold(texts[0])):
            problems.note(f"{path}, line {number}", f"'{texts[0]}' is taken for a summary row, and left out.")
        else:
            sheet.rows.append(Row(sheet, number, cells))
    # A hospital's unit and a count of events are the lab's own columns.
    for name, is_ours in (("unit", unit_named), ("events", lambda text: not text.isdigit())):
        if name in headers and not any(is_ours(row.cells[name]) for row in sheet.rows if name in row.cells):
            sheet.rename(name, f"other_{name}")
    return sheet
