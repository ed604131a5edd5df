"""Each visit's age in years, from an age column or from dates."""

import re
from collections import Counter
from collections.abc import Mapping
from datetime import date
from typing import Any

from pacflow.problems import Problems, listing
from pacflow.study.sheets import columns
from pacflow.study.sheets.listed import Visit
from pacflow.study.sheets.sheet import Row, Sheet
from pacflow.tabular.text import natural
from pacflow.tabular.values import to_number

PER_YEAR = {"years": 1.0, "months": 12.0, "weeks": 365.25 / 7, "days": 365.25}
MAX_YEARS = 110
_ADULT = 21  # older than this, an age with no stated unit may well be in months
_UNIT_ADVICE = "Set input.age_unit to days, weeks, months or years."


def is_age(name: str) -> bool:
    return name == "age" or name.startswith("age_ses_")


def _stated_unit(sheet: Sheet, name: str, configured: str | None) -> str | None:
    header = sheet.headers[name]
    own = columns.unit_in_header(header) if name == "age" else None
    own = own or columns.AGE_UNITS.get(sheet.units.get(name, ""))
    if own and configured and own != configured:
        raise ValueError(f"the column is in {own}, but input.age_unit says {configured}.")
    if own or configured:
        return own or configured
    about = sheet.sidecar.get(columns.key(header))
    stated = about.get("Units", about.get("units")) if isinstance(about, dict) else None
    words = columns.key(str(stated or "")).split("_")
    unit = next((columns.AGE_UNITS[word] for word in words if word in columns.AGE_UNITS), None)
    if unit is None and words not in ([""], ["n", "a"]):
        raise ValueError(f"its sidecar gives the unknown unit '{stated}'. {_UNIT_ADVICE}")
    return unit


def _read(row: Row, name: str, configured: str | None) -> tuple[float, str | None]:
    """Years, and the unit if anything states one."""
    text, unit = row.cells[name].removesuffix("+"), _stated_unit(row.sheet, name, configured)
    if (match := re.fullmatch(r"(.*\d)\s*([A-Za-z]+)\.?", text)) and match[2].lower() in columns.AGE_UNITS:
        text, unit = match[1], columns.AGE_UNITS[match[2].lower()]
    years = to_number(text, row.sheet.decimal_mark) / PER_YEAR[unit or "years"]
    if not 0 <= years <= MAX_YEARS:
        advice = _UNIT_ADVICE if years > 0 else "Write n/a if it is unknown."
        raise ValueError(f"an age of {text} {unit or 'years'} is implausible. {advice}")
    return years, unit


def _from_dates(visit: Visit, problems: Problems) -> float | None:
    born, seen = visit.fields.get("birth_date"), visit.fields.get("visit_date")
    if born is None or seen is None:
        return None
    years = (date.fromisoformat(seen) - date.fromisoformat(born)).days / PER_YEAR["days"]
    if not 0 <= years <= MAX_YEARS:
        problems.error(
            visit.rows[0], f"a birth date of {born} and a visit date of {seen} give no plausible age."
        )
    return years


def resolve_ages(visits: list[Visit], settings: Mapping[str, Any], problems: Problems) -> None:
    """Set `age_years`: from the visit's own rows, else a wide column, the dates, or the child's row."""
    unstated: list[tuple[float, str]] = []
    in_days: list[tuple[float, str]] = []
    shared: Counter[tuple[str, float]] = Counter()
    for visit in visits:
        wide = f"age_ses_{columns.key(visit.session)}"
        dated = _from_dates(visit, problems)
        sources = [(row, "age") for row in visit.rows] + [(row, wide) for row in visit.child_rows]
        sources += [(row, "age") for row in visit.child_rows if dated is None]
        visit.fields["age_years"] = dated
        for row, name in [(row, name) for row, name in sources if name in row.cells][:1]:
            try:
                years, unit = _read(row, name, settings["age_unit"])
            except ValueError as error:
                problems.error(row.place(name), str(error))
                continue
            rounding = (1 if row.cells[name].isdigit() else 0.1) / PER_YEAR[unit or "years"]
            if dated is not None and dated >= 0 and abs(dated - years) > max(rounding, 0.35):
                problems.error(
                    row.place(name),
                    f"an age of {row.cells[name]} {unit or 'years'} contradicts the dates, which give "
                    f"{dated:.2f} years. Correct one. If the unit is wrong: {_UNIT_ADVICE}",
                )
            visit.fields["age_years"] = years
            if unit is None:
                unstated.append((years, row.place(name)))
            elif unit == "days":
                in_days.append((years * PER_YEAR["days"], row.place(name)))
            shared[visit.subject, years] += row in visit.child_rows and name == "age"

    if unstated and max(unstated)[0] > _ADULT:
        years, place = max(unstated)
        problems.note(place, f"no unit is stated, so {years:g} is read as years. If not: {_UNIT_ADVICE}")
    if in_days and max(in_days)[0] < _ADULT and any(round(days, 6) % 1 for days, _ in in_days):
        problems.note(
            max(in_days)[1], f"the oldest child is {max(in_days)[0]:g} days old. Is the unit right?"
        )
    if children := sorted({subject for (subject, _), count in shared.items() if count > 1}, key=natural):
        problems.note(
            "age",
            f"one age is used for several visits of {len(children)} of the children ({listing(children)}), "
            "because the participants table has the only one. Give an age per visit.",
        )
    if lacking := sum(visit.fields["age_years"] is None for visit in visits):
        like = sorted({name for visit in visits for name in visit.fields if re.search(r"(^|_)age", name)})
        like.remove("age_years")
        hint = f" If '{like[0]}' is the age, set input.columns: {{age: {like[0]}}}." if like else ""
        problems.note(
            "age",
            f"{lacking} of {len(visits)} visits have none, and are left out of the analyses that need it."
            + (hint if lacking == len(visits) else ""),
        )
