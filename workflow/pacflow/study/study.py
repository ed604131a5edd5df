"""A study: its resolved config and its table of visits."""

import os
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from pacflow.eeg.files import Folders
from pacflow.errors import StudyError
from pacflow.problems import Problems, listing, suggest
from pacflow.study.bids import dataset as bids
from pacflow.study.config.load import load_config
from pacflow.study.sheets import columns, listed
from pacflow.study.sheets.ages import is_age, resolve_ages
from pacflow.study.sheets.fields import resolve_fields
from pacflow.study.sheets.listed import Visit
from pacflow.study.sheets.sheet import Sheet, read_sheet
from pacflow.tabular.text import fold, natural

_MEASURED = ("net", "sfreq")  # known from the files, so usable as covariates without a column


@dataclass
class Study:
    config: dict[str, Any]
    visits: list[Visit]  # in natural order of subject and session
    columns: list[str]  # the keys of each visit's `fields` that go into the results
    notes: list[str]
    folders: Folders

    def __post_init__(self) -> None:
        self.runs, self.sources = cache(self._runs), cache(self._sources)  # each job asks several times

    def table(self) -> list[dict[str, Any]]:
        return [
            {
                "subject": visit.subject,
                "session": visit.session,
                "file": "; ".join(str(run.file) for run in visit.runs) or None,
                **{name: visit.fields.get(name) for name in self.columns},
            }
            for visit in self.visits
        ]

    def _runs(self, visit: Visit) -> list[dict[str, Any]]:
        """What the reader is told of each of a visit's files."""
        runs = []
        for run in [] if visit.excluded else visit.runs:
            sidecars = self.folders.sidecars(run.file)
            if run.events:
                sidecars["events"] = [str(run.events)]
            told = {name: value for name, value in vars(run).items() if name != "events"}
            runs.append({**told, "file": str(run.file), "sidecars": sidecars})
        return runs

    def _sources(self, visit: Visit) -> list[str]:
        """Every file that a visit's cleaning reads."""
        found: list[str] = []
        for run in self.runs(visit):
            found += map(str, self.folders.companions(Path(run["file"])))
            found += (path for paths in run["sidecars"].values() for path in paths)
        return list(dict.fromkeys(found))


def resolve(base: Path, config_file: Path | None, overrides: dict[str, Any], problems: Problems) -> Study:
    """As much of the study as can be read; what is wrong goes to `problems`. Paths start at `base`."""
    config = load_config(config_file, overrides, problems)
    settings, folders = config["input"], Folders()

    def place(name: str) -> Path:
        path = base / os.path.expanduser(settings[name].replace("\\", "/"))
        return folders.locate(path) or path

    def sheet(name: str, required: list[str]) -> list[Sheet]:
        try:
            return [read_sheet(place(name), required, problems, settings)] if settings[name] else []
        except StudyError as error:
            problems.errors += error.problems
            return []

    sheets, participants = sheet("recordings", ["subject", "file"]), sheet("participants", ["subject"])
    dataset = bids.Dataset(place("bids"), settings, folders, problems) if settings["bids"] else None
    visits = (
        listed.from_sheet(sheets[0], folders, problems) if sheets else dataset.visits() if dataset else []
    )
    if not visits:
        problems.stop_on_error()
    visits.sort(key=lambda visit: (natural(visit.subject), natural(visit.session)))
    listed.check_ids(visits, place("recordings" if sheets else "bids"), problems)
    for each in participants:
        listed.attach(each, visits, problems, expect_all=True)
    if dataset:
        dataset.describe(visits)
        sheets += dataset.sheets
    listed.check_renames(settings, sheets + participants, problems)

    stats = config["stats"]
    renamed = {columns.key(theirs): ours for ours, theirs in settings["columns"].items()}
    headers = {header: name for each in sheets + participants for name, header in each.headers.items()}
    known = renamed | {columns.key(header): name for header, name in headers.items()}
    for kind in ("scores", "covariates", "categorical"):
        named = (known.get(columns.key(name)) or columns.meaning(name)[0] for name in stats[kind])
        stats[kind] = list(dict.fromkeys("age_years" if is_age(name) else name for name in named))
    names = resolve_fields(visits, stats["scores"], stats["covariates"], problems)
    resolve_ages(visits, settings, problems)
    for visit in visits:
        visit.runs = [replace(run, net=run.net or visit.fields.get("net")) for run in visit.runs]
    _fit_stats(stats, visits, ["age_years", *names, *_MEASURED], problems)
    _note_repeats(visits, problems)
    others = [name for name in names if name not in ("group", "birth_date")]
    return Study(config, visits, ["age_years", "group", *others], problems.notes, folders)


def load_study(base: Path, config_file: Path | None, overrides: dict[str, Any] | None = None) -> Study:
    """The study, or a StudyError with every problem that was found."""
    problems = Problems()
    try:
        study = resolve(base, config_file, overrides or {}, problems)
    except StudyError as error:
        problems.errors += error.problems
    problems.stop_on_error()
    return study


def _fit_stats(stats: dict[str, Any], visits: list[Visit], names: list[str], problems: Problems) -> None:
    """The statistics must name columns, groups and sessions as the table spells them."""
    for kind in ("scores", "covariates"):
        for name in (name for name in stats[kind] if name not in names):
            problems.error(f"stats.{kind}", f"no sheet has a column '{name}'. {suggest(name, names)}")
    groups = {fold(group): group for visit in visits if (group := visit.fields.get("group"))}
    if wanted := stats["reference_group"]:
        stats["reference_group"] = groups.get(fold(wanted), wanted)
        if len(groups) > 1 and fold(wanted) not in groups:
            message = f"no child is in the group '{wanted}'. {suggest(wanted, groups.values())}"
            problems.error("stats.reference_group", message)
    sessions = {fold(visit.session): visit.session for visit in visits}

    def session(key: str, name: str) -> str:
        name = name.removeprefix("ses-")
        if fold(name) not in sessions:
            found = listing(sorted(sessions.values(), key=natural))
            problems.note(f"stats.{key}", f"no recording has the session '{name}', only {found}.")
        return sessions.get(fold(name), name)

    stats["retest"] = stats["retest"] and [session("retest", name) for name in stats["retest"]]
    stats["baseline"] = stats["baseline"] and session("baseline", stats["baseline"])


def _note_repeats(visits: list[Visit], problems: Problems) -> None:
    owners: dict[str, Visit] = {}
    for visit in visits:
        for path in (os.path.abspath(run.file) for run in visit.runs):
            if owners.get(path) is visit:
                problems.error(visit.rows[0], f"{visit} lists {Path(path).name} twice.")
            elif path in owners:
                problems.note(Path(path).name, f"is listed for both {owners[path]} and {visit}.")
            owners[path] = visit
