"""Which visits there are, from a recordings sheet, and which rows of which sheets describe each."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pacflow.eeg.files import FORMATS, Folders, Run, file_format
from pacflow.problems import Problems, listing, suggest
from pacflow.study.sheets.columns import key
from pacflow.study.sheets.sheet import Row, Sheet
from pacflow.tabular.text import fold, natural

ONLY_SESSION = "1"
_NO = ("no", "n", "false", "0", "0.0")
_NOT_EXCLUDED = (*_NO, "include", "included", "keep")
_EXCLUDED = ("yes", "y", "true", "1", "1.0", "x", "exclude", "excluded")


@dataclass(eq=False)
class Visit:
    subject: str
    session: str
    runs: list[Run] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)  # about this visit, the most trusted first
    child_rows: list[Row] = field(default_factory=list)  # about the child
    fields: dict[str, Any] = field(default_factory=dict)  # age_years, group and the other columns, resolved

    def __str__(self) -> str:
        return f"subject {self.subject}, session {self.session}"

    @property
    def bad_channels(self) -> list[str]:
        cells = [row.cells.get("bad_channels", "") for row in (*self.rows, *self.child_rows)]
        names = (name for cell in cells for name in re.split(r"[,;\s]+", re.sub(r"[][\"']", "", cell)))
        return sorted({name for name in names if name and fold(name) != "none"})

    @property
    def excluded(self) -> str | None:
        """The reason, if a sheet excludes the visit."""
        return next(filter(None, map(exclusion, (*self.rows, *self.child_rows))), None)


def exclusion(row: Row) -> str | None:
    if fold(row.cells.get("include", "yes")) in _NO:
        return "Excluded in the sheet."
    text = row.cells.get("exclude", "no")
    if fold(text) in _NOT_EXCLUDED:
        return None
    return "Excluded in the sheet." if fold(text) in _EXCLUDED else f"Excluded in the sheet: {text}"


def label(row: Row, name: str) -> str | None:
    """A subject or session id, without its BIDS prefix or the .0 that a number gains in a spreadsheet."""
    if name not in row.cells:
        return None
    text = re.sub(f"(?i)^{name[:3]}-(?=.)", "", row.cells[name])
    return text[:-2] if re.fullmatch(r"\d+\.0", text) else text


def _path(row: Row, name: str, folders: Folders, problems: Problems) -> Path | None:
    text = row.cells[name]
    native = os.fsdecode(text.encode())  # names on disk are UTF-8, even where the locale says ASCII
    for spelling in (native, native.replace("\\", "/")):
        path = row.sheet.path.parent / os.path.expanduser(spelling)
        if found := folders.locate(path):
            return found
    hint = "Paths start at the sheet's folder."
    if re.match(r"[A-Za-z]:[\\/]", text):
        hint = "That is a Windows drive; give the path on this computer, or from the sheet's folder."
    problems.error(row.place(name), f"no such file: {path}. {hint}")
    return None


def _run(row: Row, folders: Folders, problems: Problems) -> Run | None:
    if "file" not in row.cells:
        problems.error(row, "names no file. Remove the row, or give a reason in a column 'exclude'.")
        return None
    path = _path(row, "file", folders, problems)
    if path and path.suffix.lower() in (".eeg", ".vmrk", ".fdt"):
        path = folders.locate(path.with_suffix(".set" if path.suffix.lower() == ".fdt" else ".vhdr")) or path
    if path and not file_format(path):
        problems.error(row.place("file"), f"{path} is not in a known EEG format: {listing(FORMATS)}.")
    sfreq = None
    if path and file_format(path) == ".mat" and "sfreq" in row.cells:
        try:
            sfreq = row.number("sfreq")
        except ValueError as error:
            problems.error(row.place("sfreq"), str(error))
    events = _path(row, "events", folders, problems) if "events" in row.cells else None
    return Run(path, events, row.cells.get("net"), row.cells.get("unit"), sfreq) if path else None


def from_sheet(sheet: Sheet, folders: Folders, problems: Problems) -> list[Visit]:
    grouped: dict[tuple[str, str], list[Row]] = {}
    spellings: dict[str, set[str]] = {}
    for row in sheet.rows:
        subject = label(row, "subject")
        session = label(row, "session") if "session" in sheet.headers else ONLY_SESSION
        if subject is None or session is None:
            problems.error(row, f"has no {'subject' if subject is None else 'session'}.")
            continue
        spellings.setdefault(session.casefold(), set()).add(session)
        grouped.setdefault((subject, session.casefold()), []).append(row)

    visits = []
    for (subject, session), rows in grouped.items():
        visit = Visit(subject, min(spellings[session]))
        if len({row.cells.get("run") for row in rows}) < len(rows):
            problems.error(
                f"{sheet.path}, lines {listing(row.line for row in rows)}",
                f"duplicate rows for {visit}. Remove one, correct the session, or number the files of one "
                "visit in a column 'run'.",
            )
        rows.sort(key=lambda row: natural(row.cells.get("run", "")))
        kept = [row for row in rows if not exclusion(row)]
        visit.rows = kept or rows
        visit.runs = [run for row in kept if (run := _run(row, folders, problems))]
        visits.append(visit)
    if not sheet.rows:
        problems.error(sheet.path, "has a header but no rows.")
    return visits


def _loosely(text: str) -> str:
    """What is left of an id that a spreadsheet or a typist has altered."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", re.sub(r"[\W_]+", "", fold(text)))


def attach(sheet: Sheet, visits: list[Visit], problems: Problems, expect_all: bool = False) -> None:
    """Give each visit its rows of a sheet with one row per child, or per child and session."""
    index: dict[tuple[str, str | None], list[Row]] = {}
    for row in sheet.rows:
        if (subject := label(row, "subject")) is None:
            problems.error(row, "has no subject.")
            continue
        session = label(row, "session")
        rows = index.setdefault((subject.casefold(), session and session.casefold()), [])
        clash = [name for other in rows for name, text in other.cells.items() if _differs(row, name, text)]
        if clash:
            problems.error(
                f"{sheet.path}, lines {rows[0].line} and {row.line}",
                f"contradict each other on '{sheet.headers[clash[0]]}' for subject {subject}.",
            )
        rows.append(row)

    used = {visit.subject.casefold() for visit in visits}
    spare = {_loosely(subject): rows[0] for (subject, _), rows in index.items() if subject not in used}
    present = {subject for subject, _ in index}
    for visit in visits:
        visit.rows += index.get((visit.subject.casefold(), visit.session.casefold()), [])
        visit.child_rows += index.get((visit.subject.casefold(), None), [])
    lacking = sorted({v.subject for v in visits if v.subject.casefold() not in present}, key=natural)
    for subject in lacking:
        if near := spare.get(_loosely(subject)):
            problems.error(
                near,
                f"has subject '{near.cells['subject']}', but the recordings have '{subject}'. "
                "Ids are text, so write them alike.",
            )
    if lacking and expect_all:
        problems.note(sheet.path, f"has no row for {len(lacking)} of the children: {listing(lacking)}.")
    sessions = {session for _, session in index if session}
    if sessions and not sessions & {visit.session.casefold() for visit in visits}:
        problems.note(sheet.path, f"its sessions ({listing(sorted(sessions))}) match no recording's.")


def _differs(row: Row, name: str, text: str) -> bool:
    return name not in ("subject", "session") and fold(row.cells.get(name, text)) != fold(text)


def check_ids(visits: list[Visit], place: object, problems: Problems) -> None:
    """Ids that differ only in letter case are a typing slip, and would share a folder on macOS or Windows."""
    spellings: dict[str, set[str]] = {}
    for visit in visits:
        spellings.setdefault(visit.subject.casefold(), set()).add(visit.subject)
        if len(f"{visit.subject}{visit.session}".encode()) > 64:
            problems.error(place, f"{visit}: the two ids together may have at most 64 characters.")
    for same in (same for same in spellings.values() if len(same) > 1):
        problems.error(place, f"the subjects {listing(sorted(same))} differ only in letter case. Write one.")


def check_renames(settings: Mapping[str, Any], sheets: list[Sheet], problems: Problems) -> None:
    """Each column that input.columns names must be in some sheet."""
    headers = {header: None for sheet in sheets for header in sheet.headers.values()}
    for ours, theirs in settings["columns"].items():
        if key(theirs) not in map(key, headers):
            problems.error(
                f"input.columns.{ours}", f"no sheet has a column '{theirs}'. {suggest(theirs, headers)}"
            )
