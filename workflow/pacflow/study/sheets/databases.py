"""The exports of REDCap and of the NIMH Data Archive (NDA), in terms of subject, session and run."""

from collections.abc import Sequence

from pacflow.problems import Problems, listing
from pacflow.study.sheets.columns import key
from pacflow.study.sheets.rows import Row, Sheet

_EVENT = ("redcap_event_name", "event_name")
_FORM = ("redcap_repeat_instrument", "repeat_instrument")
_INSTANCE = ("redcap_repeat_instance", "repeat_instance")


def recognise(header: Sequence[str]) -> str | None:
    keys = [key(text) for text in header]
    if {"subjectkey", "src_subject_id"} & set(keys) and {"interview_age", "interview_date"} & set(keys):
        return "NDA"
    own = any(name.startswith("redcap_") or name in (*_FORM, "record_id", "complete") for name in keys)
    return "REDCap" if own else None


def drop_descriptions(sheet: Sheet) -> None:
    """An NDA download describes its columns in a second header row."""
    if sheet.database == "NDA" and sheet.rows:
        coded = filter(None, map(sheet.column, ("interview_age", "interview_date")))
        texts = [sheet.rows[0].cells.get(name, "") for name in coded]
        if any(len(text.split()) > 1 and text[0].isalpha() for text in texts):
            del sheet.rows[0]


def to_visits(sheet: Sheet, problems: Problems) -> None:
    if sheet.database and "session" in sheet.headers and not any("session" in r.cells for r in sheet.rows):
        sheet.drop("session")  # an export has every column, used or not
    if sheet.database == "NDA":
        _sessions_by_age(sheet, problems)
    elif sheet.database == "REDCap":
        record, event = next(iter(sheet.headers)), sheet.column(*_EVENT)
        if record != "subject":
            _spread(sheet, "subject", [record])
        if event and event != "session":
            sheet.headers.setdefault("session", sheet.headers[event])
            _spread(sheet, "session", [record, event])
            for row in (row for row in sheet.rows if event in row.cells):
                row.cells.setdefault("session", row.cells[event])
        _repeats(sheet, problems)


def _grouped(rows: Sequence[Row], *names: str) -> list[list[Row]]:
    groups: dict[tuple[str | None, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(map(row.cells.get, names)), []).append(row)
    return list(groups.values())


def _distinct(rows: Sequence[Row], name: str) -> set[str]:
    return {row.cells[name] for row in rows if name in row.cells}


def _sessions_by_age(sheet: Sheet, problems: Problems) -> None:
    """NDA's `visit` is optional. Without it, only the age tells a child's visits apart."""
    several = any(len(_distinct(rows, "age")) > 1 for rows in _grouped(sheet.rows, "subject"))
    if several and "session" not in sheet.headers:
        sheet.headers["session"] = "session"
        for row in (row for row in sheet.rows if "age" in row.cells):
            row.cells["session"] = f"{row.label('age')}mo"
        problems.note(sheet.path, "names no visits, so each session is named after its age, such as 6mo.")


def _spread(sheet: Sheet, name: str, within: list[str]) -> None:
    """An id that is a field of one form stands on that form's row alone."""
    for rows in _grouped(sheet.rows, *within):
        if len(known := _distinct(rows, name)) == 1:
            for row in rows:
                row.cells.setdefault(name, *known)


def _repeats(sheet: Sheet, problems: Problems) -> None:
    """A repeated event is a further visit. So is a repeated EEG form, unless it is a run of one event."""
    form, instance = sheet.column(*_FORM) or "", sheet.column(*_INSTANCE)
    if instance is None:
        return
    eeg_forms = _distinct([row for row in sheet.rows if "file" in row.cells], form)
    repeated = [row for row in sheet.rows if instance in row.cells]
    ours = [row for row in repeated if form not in row.cells or row.cells[form] in eeg_forms]
    for rows in _grouped(ours, "subject", "session") if instance in _INSTANCE else ():
        apart = any(len(_distinct(rows, name)) > 1 for name in ("age", "visit_date"))
        for row in rows:
            number = str(row.label(instance))
            if "session" not in row.cells:
                row.cells["session"] = number
            elif form in row.cells and not apart:
                row.cells.setdefault("run", number)
            elif number != "1":
                row.cells["session"] += f"_{number}"
    for name in ("session", "run"):
        if any(name in row.cells for row in ours):
            sheet.headers.setdefault(name, sheet.headers[instance])

    others = [row for row in repeated if form in row.cells and row.cells[form] not in eeg_forms]
    for name in {form, instance} & {*_FORM, *_INSTANCE}:
        sheet.drop(name)
    groups = _grouped(others, "subject", "session")
    names = [name for name in sheet.headers if name not in ("exclude", "include")]
    varying = [name for name in names if any(len(_distinct(rows, name)) > 1 for rows in groups)]
    for row in others:
        row.cells = {name: text for name, text in row.cells.items() if name not in varying}
    if varying := [sheet.headers[name] for name in varying if "complete" not in name]:
        problems.note(
            sheet.path,
            f"a repeating form gives one child or visit several values of {listing(varying)}, which are left "
            "out. If its instances are the sessions, set input.columns: {session: redcap_repeat_instance}.",
        )
