"""Columns that would identify a child, known by their headers or by holding e-mail addresses."""

import re
from collections.abc import Iterable

from pacflow.study.sheets.rows import Sheet

_PERSON = (
    "child|childs|child_s|kid|infant|baby|patient|pt|participant|subject|subj|mother|mothers|mom|mum|father|"
    "fathers|dad|parent|parents|guardian|caregiver|carer|contact|first|last|middle|given|family|full|maiden|"
    "nick|sur|fore|legal|preferred|f|l"
)
_HEADER = re.compile(
    rf"(other_)?names?|(.*_)?({_PERSON})\d?(_s)?_?names?(_.*)?|name_(of_)?(the_)?({_PERSON})(_.*)?"
    r"|(.*_)?(initials|mrn|ssn|guid|subjectkey|e_?mail|(tele|cell)?phone|tel|fax|address|street|post_?code|"
    r"postal_code|zip|zip_?code|dob|birth_?date|birthday|date_of_birth|passport|insurance_(id|no|number)|"
    r"social_security|medical_record|redcap_survey_identifier|vorname|nachname|nom|prénom|apellidos?|"
    r"(hospital|nhs|chart|patient|medicare|mobile|record)_?(no|nr|num|number)|(hospital|patient|national)_id"
    r")\d?(_.*)?"
)
_MEASURE = re.compile(r"(^|_)(score|total|use|hours|minutes|time|response|complete)(_|$)")  # phone_use_hours
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.[A-Za-z]{2,}")


def identifying(sheets: Iterable[Sheet]) -> dict[str, str]:
    """Our name and the header of each such column."""
    found = {}
    for sheet in sheets:
        emails = {n for row in sheet.rows for n, t in row.cells.items() if "@" in t and _EMAIL.search(t)}
        for name, header in sheet.headers.items():
            words = re.sub(r"[\W_]+", "_", re.sub(r"(?<=[a-z])(?=[A-Z])", "_", header).casefold()).strip("_")
            if name in emails or (_HEADER.fullmatch(words) and not _MEASURE.search(words)):
                found[name] = header
    return found
