"""Which visits a BIDS folder holds, and the rows of its tables that describe each."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pacflow.eeg.files import Folders, Run, entities, file_format
from pacflow.errors import StudyError
from pacflow.problems import Problems, listing
from pacflow.study.sheets import columns
from pacflow.study.sheets.listed import ONLY_SESSION, Visit, attach, label
from pacflow.study.sheets.sheet import Sheet, read_sheet
from pacflow.tabular.text import natural


@dataclass
class Dataset:
    root: Path
    settings: Mapping[str, Any]
    folders: Folders
    problems: Problems
    sheets: list[Sheet] = field(default_factory=list)

    def visits(self) -> list[Visit]:
        if not self.root.is_dir():
            raise StudyError(f"input.bids: no such folder: {self.root}.")
        found = {place: files for place in self._places() if (files := self._recordings(place[2] / "eeg"))}
        if not found:
            raise StudyError(f"{self.root}: holds no EEG. Expected sub-*/[ses-*/]eeg/*_eeg.* below it.")
        task = self._task({entities(path.name).get("task", "") for files in found.values() for path in files})

        visits: dict[tuple[str, str], Visit] = {}
        sessions: dict[str, list[Sheet]] = {}
        for (subject, session, folder), files in found.items():
            files = [path for path in files if entities(path.name).get("task", "") == task]
            if not files:
                continue
            if (subject, session) in visits:
                self.problems.error(folder, "the child also has recordings outside any session folder.")
            self._check(files)
            visit = visits[subject, session] = Visit(subject, session, [Run(path) for path in files])
            if subject not in sessions:
                sessions[subject] = self._tables(self.root / f"sub-{subject}", "_sessions.tsv", "session")
            rows = (row for sheet in sessions[subject] for row in sheet.rows)
            visit.rows = [row for row in rows if label(row, "session") == session]
            scans = [row for sheet in self._tables(folder, "_scans.tsv", "file") for row in sheet.rows]
            for path in files:
                visit.rows += [row for row in scans if _stem(row.cells.get("file", "")) == _stem(path.name)]
        return list(visits.values())

    def describe(self, visits: list[Visit]) -> None:
        """Add the rows of participants.tsv and phenotype/."""
        for sheet in self._tables(self.root, "participants.tsv", "subject"):
            attach(sheet, visits, self.problems, expect_all=True)
        instruments = self._tables(self.root / "phenotype", ".tsv", "subject")
        names = [name for sheet in instruments for name in sheet.headers]
        shared = {name for name in names if names.count(name) > 1} - {"subject", "session"}
        for sheet in instruments:
            # An instrument has its own dates and ages, and two instruments may both have a `total`.
            for name in {*shared, "age", "visit_date", "exclude", "include"} & set(sheet.headers):
                sheet.rename(name, columns.key(f"{sheet.path.stem} {sheet.headers[name]}"))
            self._drop_repeated(sheet)
            attach(sheet, visits, self.problems)

    def _drop_repeated(self, sheet: Sheet) -> None:
        """An instrument given twice, with nothing to tell the visits apart, blocks nothing else."""
        owners = {row: (label(row, "subject"), label(row, "session")) for row in sheet.rows}
        counts = Counter(owners.values())
        if repeated := sorted({str(owner[0]) for owner, count in counts.items() if count > 1}):
            sheet.rows = [row for row in sheet.rows if counts[owners[row]] == 1]
            advice = "They are left out; give each its own session_id."
            self.problems.note(sheet.path, f"has several rows for one visit of {listing(repeated)}. {advice}")

    def _places(self) -> list[tuple[str, str, Path]]:
        places = []
        for subject in (name for name in self.folders.names(self.root) if name.startswith("sub-")):
            folder = self.root / subject
            places.append((subject[4:], ONLY_SESSION, folder))
            sessions = (name for name in self.folders.names(folder) if name.startswith("ses-"))
            places += [(subject[4:], session[4:], folder / session) for session in sessions]
        return places

    def _recordings(self, folder: Path) -> list[Path]:
        names = (name for name in self.folders.names(folder) if re.search(r"(?i)_eeg\.[\w.]+$", name))
        first_parts = (name for name in names if entities(name).get("split", "1").lstrip("0") == "1")
        return [folder / name for name in sorted(first_parts, key=natural) if file_format(folder / name)]

    def _task(self, tasks: set[str]) -> str:
        wanted = self.settings["task"]
        if wanted is None and len(tasks) == 1:
            return tasks.pop()
        if wanted is None:
            raise StudyError(
                f"{self.root}: has several tasks ({listing(sorted(tasks))}). Name one in input.task."
            )
        wanted = wanted.removeprefix("task-")
        for task in sorted(tasks, key=lambda task: task != wanted):
            if task.casefold() == wanted.casefold():
                return task
        raise StudyError(
            f"input.task: {self.root} has no task '{wanted}'. Its tasks: {listing(sorted(tasks))}."
        )

    def _check(self, files: list[Path]) -> None:
        for path in files:
            if not path.exists():
                self.problems.error(path, "is a link to a file that is not there. Fetch the data first.")
        if len({_stem(path.name) for path in files}) < len(files):
            self.problems.error(files[0].parent, "holds one recording in two formats. Keep one.")

    def _tables(self, folder: Path, ending: str, required: str) -> list[Sheet]:
        sheets = []
        for name in self.folders.names(folder):
            if name.endswith(ending) and (ending[0] in "._" or name == ending):
                try:
                    sheets.append(read_sheet(folder / name, [required], self.problems, self.settings))
                except StudyError as error:
                    self.problems.errors += error.problems
        self.sheets += sheets
        return sheets


def _stem(path: str) -> str:
    return re.split(r"[\\/]", path.rstrip("/"))[-1].rpartition("_")[0]
