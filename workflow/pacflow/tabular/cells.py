"""The raw cells of a TSV, CSV or xlsx file, as text, before anything is known of its header."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from datetime import date
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

from pacflow.errors import StudyError
from pacflow.problems import Problems
from pacflow.tabular.text import decode, read_bytes, tidy

MAX_ROWS = 100_000
Lines = list[tuple[int, list[str]]]  # line number and cells; blank lines are left out


def _collect(path: Path, rows: Iterable[tuple[int, Iterable[str]]]) -> Lines:
    lines: Lines = []
    for number, row in rows:
        cells = [tidy(cell) for cell in row]
        if any(cells):
            lines.append((number, cells))
        if len(lines) > MAX_ROWS + 1:
            raise StudyError(f"{path}: has more than {MAX_ROWS:,} rows, the limit for a sheet.")
    return lines


def _workbook_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, int | float) and not isinstance(value, bool) and float(value).is_integer():
        padded = re.fullmatch("0+", cell.number_format or "")  # 7, shown as 007
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return "" if value is None else str(value)


def _workbook(path: Path) -> list[Lines]:
    from openpyxl import load_workbook

    try:
        book = load_workbook(io.BytesIO(read_bytes(path)), read_only=True, data_only=True)
        tabs = [tab for tab in book.worksheets if tab.sheet_state == "visible"]
        for tab in tabs:
            tab.reset_dimensions()  # some programs state them wrongly, which would drop rows
        return [_collect(path, enumerate((map(_workbook_text, row) for row in tab.rows), 1)) for tab in tabs]
    except (BadZipFile, KeyError, OSError, SyntaxError, ValueError) as error:
        raise StudyError(f"{path}: is not a readable xlsx workbook. Save it as xlsx or CSV.") from error


def _split(path: Path, text: str, separator: str) -> Lines:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        lines = _collect(path, ((reader.line_num, row) for row in reader))
    except csv.Error as error:
        raise StudyError(f"{path}, line {reader.line_num}: {error}. Is a quotation mark left open?") from None
    return lines


def _check_quotes(path: Path, text: str, separator: str) -> None:
    """An open quotation mark would swallow the rows after it."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    start = 1
    for row in reader:
        if any(cell.count(separator) >= max(len(row) - 1, 1) for cell in row if "\n" in cell):
            raise StudyError(f"{path}, line {start}: a quotation mark is opened and not closed on this line.")
        start = reader.line_num + 1


def read_cells(
    path: Path, score: Callable[[Lines], int], problems: Problems, encoding: str | None = None
) -> tuple[Lines, str]:
    """The cells and the separator. Of several tabs or possible separators, the best by `score` is taken."""
    start = read_bytes(path)[:4]
    if start == b"\xd0\xcf\x11\xe0":
        raise StudyError(f"{path}: is an old or password-protected Excel file. Save it as xlsx or CSV.")
    if start == b"PK\x03\x04":
        tabs = _workbook(path) or [[]]
        best = max(tabs, key=score)
        if sum(score(tab) == score(best) > 0 for tab in tabs) > 1:
            problems.note(path, "several tabs look alike; only the first of them is read.")
        return best, ""
    text, assumed = decode(path, encoding)
    if assumed:
        word = re.findall(r"[^\s,;]*[^\x00-\x7f][^\s,;]*", text)[0]
        advice = "Save it as UTF-8, or name its code page in input.encoding, such as cp1251."
        if re.search(r"[^\x00-\x7f]{4}|\ufffd", text):
            raise StudyError(f"{path}: its encoding is neither UTF-8 nor Western ('{word}'). {advice}")
        line = text.count("\n", 0, text.index(word)) + 1  # a note goes to the results, so it quotes no cell
        problems.note(path, f"is not UTF-8, and was read as Windows-1252. If line {line} is wrong: {advice}")
    head = "\n".join(text.split("\n", 200)[:200])
    present = [candidate for candidate in "\t,;|" if candidate == "\t" or candidate in head]
    separator = max(present, key=lambda each: score(_split(path, head, each))) if present[1:] else "\t"
    lines = _split(path, text, separator)
    if '"' in text:
        _check_quotes(path, text, separator)
    return lines, separator
