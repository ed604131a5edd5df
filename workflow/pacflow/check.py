"""`pacflow check`: the config, the sheets and every file's header, with all problems at once."""

import csv
import io
import os
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from pacflow.eeg import markers
from pacflow.errors import StudyError, Unusable
from pacflow.problems import Problems, listing
from pacflow.store.cells import MISSING, escape
from pacflow.study.config.load import CONFIG_FILE
from pacflow.study.settings import measuring_step
from pacflow.study.study import Study, resolve


def check(problems: Problems) -> Study | None:
    """Check the study in the current folder."""
    try:
        study = resolve(Path(), CONFIG_FILE, {}, problems)
    except StudyError as error:
        problems.errors += error.problems
        return None
    if study.config["stats"]["models"]:
        from pacflow.analyses.models.check import check_models

        check_models(study, problems)
    _check_headers(study, problems)
    return study


class _Header(NamedTuple):
    error: str | None
    notes: list[str]
    markers: list[str] | None  # None if the header does not list them all


def _look_at(run: dict[str, Any], config: dict[str, Any]) -> _Header:
    from pacflow.eeg.reading.runs import read_header

    try:
        header = read_header(run, config["input"], config["channels"], False)
    except Unusable as error:
        return _Header(str(error), [], None)
    rows, notes = header.selection.rows, list(header.source.notes)
    absent = [
        name for name, row in rows.items() if row is None and not (name == "Cz" and header.channels.net)
    ]
    if absent:
        few = 100 * (1 - len(absent) / len(rows)) >= (config["quality"]["min_good_channels"] or 0)
        fate = "interpolated where possible" if few else "probably too many, which excludes the recording"
        notes.append(f"{header.path.name} lacks {listing(absent)}: {fate}.")
    names = [name for _, _, name in header.source.events + header.sidecars.events]
    return _Header(None, notes, None if "stim" in header.source.kinds else names)


def _check_headers(study: Study, problems: Problems) -> None:
    runs = [(visit, run) for visit in study.visits for run in study.runs(visit)]
    look_at, workers = partial(_look_at, config=study.config), min(os.cpu_count() or 1, 8, len(runs) // 100)
    if workers > 1:
        with ProcessPoolExecutor(workers) as pool:
            headers = list(pool.map(look_at, [run for _, run in runs], chunksize=20))
    else:
        headers = [look_at(run) for _, run in runs]
    for (visit, _), header in zip(runs, headers, strict=True):
        if header.error:
            problems.error(visit, header.error)
        for note in header.notes:
            problems.note(visit, note)
    if measuring_step(study.config) != "pac" and all(header.markers is not None for header in headers):
        found = markers.census([name for header in headers for name in header.markers or ()])
        if missing := markers.absent(study.config["events"], found):
            problems.error("events", f"no recording has the {markers.lacking(missing, found)}")


def summary(study: Study) -> str:
    children = {visit.subject: visit.fields.get("group") for visit in study.visits}
    groups = Counter(group for group in children.values() if group)
    ages = [age for visit in study.visits if (age := visit.fields["age_years"]) is not None]
    return (
        f"{len(study.visits)} recordings of {len(children)} children"
        + (f", aged {min(ages):.2f} to {max(ages):.2f} years" if ages else "")
        + (f"; groups: {listing(f'{name} ({groups[name]})' for name in sorted(groups))}." if groups else ".")
    )


def as_tsv(study: Study) -> str:
    def cell(value: object) -> str:
        return (
            MISSING if value is None else f"{value:.10g}" if isinstance(value, float) else escape(str(value))
        )

    text, rows = io.StringIO(), study.table()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows([rows[0], *(map(cell, row.values()) for row in rows)])
    return text.getvalue()
