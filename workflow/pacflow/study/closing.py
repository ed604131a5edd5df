"""The few lines that end a run: who was included, who was not and why, the doubts, and the report."""

import csv
import re
from collections import Counter
from pathlib import Path

from pacflow.identity import CONDITION
from pacflow.store.cells import MISSING, unescape

_MOST_REASONS = 4


def _rows(path: Path) -> list[dict[str, str]]:
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def first_reason(reason: str) -> str:
    """A reason for exclusion without its details, so that like ones can be counted."""
    clause = re.split(r"[:;]| \(|\. |\.$", reason)[0]
    return re.sub(r"(?<![\w.-])\d+(\.\d+)?(?=%| µV| channels| components)", "…", clause)


def closing_lines(results: Path) -> str:
    table, lines = results / "cohort/qc.tsv", []
    qc = _rows(table)
    for condition in dict.fromkeys(row.get(CONDITION) for row in qc):
        rows = [row for row in qc if row.get(CONDITION) == condition]
        reasons = Counter(first_reason(unescape(row["reason"])) for row in rows if row["included"] != "true")
        excluded, within = reasons.total(), f" in {unescape(condition)}" if condition else ""
        lines.append(
            f"pacflow: {len(rows) - excluded} of {len(rows)} recordings included{within}, {excluded} excluded"
            + (f" (reasons in {table})." if excluded else ".")
        )
        lines += [f"  {n} x {' '.join(reason.split())}" for reason, n in reasons.most_common(_MOST_REASONS)]
    found = [
        row
        for row in _rows(results / "cohort/clusters.tsv")
        if row["significant"] == row["primary"] == "true"
    ]
    doubted = [row["doubts"].split(",") for row in found if row.get("doubts", MISSING) != MISSING]
    if doubted:
        kinds = ", ".join(
            f"{kind} ({n})" for kind, n in Counter(k for each in doubted for k in each).most_common()
        )
        lines.append(f"In doubt: {len(doubted)} of {len(found)} significant clusters, for {kinds}.")
    if kinds_raised := Counter(
        row["kind"] for row in _rows(results / "cohort/warnings.tsv") if row["kind"] != "input"
    ):
        lines.append(f"Warnings: {', '.join(f'{kind} ({n})' for kind, n in kinds_raised.items())}.")
    if qc and (results / "report.html").exists():
        lines.append(f"Open {results}/report.html.")
    return "\n".join(lines)
