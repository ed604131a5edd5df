"""Codes that stand for a missing value, such as -999."""

import re
from collections.abc import Sequence
from contextlib import suppress

from pacflow.problems import Problems, listing
from pacflow.study.sheets.columns import is_age
from pacflow.study.sheets.rows import Sheet
from pacflow.tabular.values import as_code, is_missing, to_number

_IDS = ("subject", "session", "run", "exclude", "include")
_SURE = re.compile(r"-99|-(6{3,5}|7{3,5}|8{3,5}|9{3,6}|99[78])|7{3,5}|8{3,5}|9{3,6}")
_LIKELY = re.compile(rf"{_SURE.pattern}|-9|-?(77|88|99)")
_ENOUGH = 5
_UNKNOWN = re.compile(r"(?i)missing( (data|value))?|not (available|applicable|collected|recorded)|no data")


def _apart(code: float, others: Sequence[float], times: float) -> bool:
    """Whether the code lies that many times further from zero than any other number on its side."""
    return abs(code) > times * max((abs(number) for number in others if number * code > 0), default=0)


def drop_codes(sheet: Sheet, codes: Sequence[object] | None, problems: Problems) -> None:
    """Empty the cells that hold a code of `input.missing`, or one that the sidecar calls missing.

    Without that key, a customary code is taken too if it stands far from the column's other values.
    """
    listed = {as_code(code) for code in codes or ()}
    found: dict[bool, list[str]] = {True: [], False: []}
    for name in (name for name in sheet.headers if name not in _IDS):
        cells = {row: as_code(row.cells[name]) for row in sheet.rows if name in row.cells}
        levels = sheet.levels(name)
        gone = listed | {
            code for code, text in levels.items() if is_missing(text) or _UNKNOWN.fullmatch(text)
        }
        texts = set(cells.values()) - gone
        suspects = {text for text in texts - set(levels) if _LIKELY.fullmatch(text)}
        others = []
        for text in texts - suspects if suspects else ():
            with suppress(ValueError):
                others.append(to_number(text, sheet.decimal_mark))
        for code in sorted(suspects):
            if _apart(float(code), others, 2) and (texts - suspects or code[0] == "-"):
                taken = codes is None and bool(_SURE.fullmatch(code)) and _apart(float(code), others, 5)
                if code[0] != "-" and others:  # 777 days is an age, and a few values show no range
                    taken &= not is_age(name) and (code[0] == "9" or len(others) >= _ENOUGH)
                gone |= {code} if taken else set()
                lines = listing((row.line for row, text in cells.items() if text == code), 5)
                found[taken].append(f"{code} in '{sheet.headers[name]}' (line {lines})")
        for row in (row for row, text in cells.items() if text in gone):
            del row.cells[name]
    if found[True]:
        advice = "To choose the codes yourself, list them in input.missing; [] keeps every value."
        problems.note(sheet.path, f"read as missing: {listing(found[True])}. {advice}")
    if found[False]:
        advice = "If it is a code for a missing value, list it in input.missing."
        problems.note(
            sheet.path, f"read as a value, though far from the others: {listing(found[False])}. {advice}"
        )
