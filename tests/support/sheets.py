"""A study made of sheets, for tests that open no EEG file."""

import csv
import io

from pacflow.errors import StudyError
from pacflow.study.study import load_study

ROWS = [
    ["subject", "session", "file", "age", "group", "sex", "site", "iq"],
    ["007", "1", "raw/bébé 1.edf", "0.5", "ASD", "M", "Zürich", "101.5"],
    ["007", "2", "raw/b.edf", "1.25", "ASD", "M", "Zürich", "n/a"],
    ["7", "1", "raw/c.edf", "2", "TD", "F", "Bern", "88"],
    ["a_b c", "1", "raw/d.edf", "n/a", "ASD", "F", "Bern", "95"],
]


def text(rows=ROWS, separator=",", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, **{"lineterminator": "\n", **options}).writerows(rows)
    return out.getvalue()


def changed(rows=ROWS, **cells):
    """`age_2="x"` puts x in the column age of row 2; row 0 is the header."""
    rows = [list(row) for row in rows]
    header = list(rows[0])
    for place, value in cells.items():
        name, _, index = place.rpartition("_")
        rows[int(index)][header.index(name)] = value
    return rows


def study(folder, content, participants=None, stats=None, **settings):
    (folder / "raw").mkdir(exist_ok=True)
    for row in ROWS[1:]:
        (folder / row[2]).touch()
    for name, sheet in (("recordings", content), ("participants", participants)):
        if sheet is not None:
            sheet = text(sheet) if isinstance(sheet, list) else sheet
            (folder / f"{name}.csv").write_bytes(sheet.encode() if isinstance(sheet, str) else sheet)
            settings[name] = f"{name}.csv"
    return load_study(folder, None, {"input": settings, "stats": stats or {}})


def columns(found, *names):
    return [tuple(row[name] for name in names) for row in found.table()]


def noted(found, *words):
    return any(all(word in note for word in words) for note in found.notes)


def errors(*args, **options):
    try:
        study(*args, **options)
    except StudyError as error:
        return str(error)
    raise AssertionError("no error")
