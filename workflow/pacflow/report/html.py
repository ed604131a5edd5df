"""report.html: one file, with its pictures, style and script inside."""

import base64
import os
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import jinja2
import numpy as np
import pandas as pd
from PIL import Image

from pacflow.report import cautions, departures
from pacflow.report.content import Figure, Section
from pacflow.report.figure_files import DPI
from pacflow.report.results import Results
from pacflow.report.sections import cohort, quality
from pacflow.report.wording import number
from pacflow.store.files import write_text
from pacflow.store.layout import to_folder

MOST_ROWS = 300  # of a table, but for the QC table
_HEADINGS = {
    **quality.METRICS,
    "age_years": "age (years)",
    "phase_freq": "phase (Hz)",
    "amplitude_freq": "amplitude (Hz)",
    "phase_bin": "phase bin (°)",
    "mean_phase": "mean phase (°)",
    "preferred_phase": "preferred phase (°)",
    "p_adjusted": "corrected p",
    "n_subjects": "children",
    "n_recordings": "recordings",
}


class Cell(NamedTuple):
    text: str
    value: float | None = None  # what a number sorts by


class HtmlTable(NamedTuple):
    """A table as the templates take it. A heading is its text, its meaning, and whether it is numeric."""

    headings: list[tuple[str, str, bool]]
    rows: list[list[Cell]]


@cache
def environment() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).with_name("templates"))
    return jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )


def cell(value: Any) -> Cell:
    if isinstance(value, bool | np.bool_):
        return Cell("yes" if value else "no")
    if pd.isna(value):
        return Cell("")
    return Cell(value) if isinstance(value, str) else Cell(number(value), float(value))


def grid(rows: pd.DataFrame, meanings: dict[str, str]) -> HtmlTable:
    """Without the columns that are empty."""
    rows = rows.dropna(axis=1, how="all")
    headings = [
        (
            _HEADINGS.get(name, name.replace("_", " ") if name in meanings else name),
            meanings.get(name, ""),
            kind.kind in "iuf",
        )
        for name, kind in rows.dtypes.items()
    ]
    return HtmlTable(
        headings, [[cell(value) for value in row] for row in rows.itertuples(index=False, name=None)]
    )


def link(target: Path, page: Path) -> str:
    return quote(Path(os.path.relpath(target, page.parent)).as_posix())


def page_file(folder: Path, subject: str, session: str) -> Path:
    return folder / f"sub-{to_folder(subject)}" / f"ses-{to_folder(session)}.html"


def data_url(png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def write_report(results: Results, sections: Sequence[Section], outputs: dict[str, Path]) -> None:
    """`outputs` has the paths of the `report`, `methods`, `figures` and `pages`. The figures must exist."""
    path, config = outputs["report"], results.config

    def picture(figure: Figure) -> dict[str, Any]:
        files = {kind: outputs["figures"] / f"{figure.name}.{kind}" for kind in ("png", "svg", "tsv")}
        with Image.open(files["png"]) as image:
            width, height = (round(side * 100 / DPI) for side in image.size)
        links = {kind: link(file, path) for kind, file in files.items()}
        return {"url": data_url(files["png"].read_bytes()), "width": width, "height": height, "links": links}

    def notes(section: Section) -> list[str]:
        return list(
            dict.fromkeys([*section.notes, *(n for stem in section.sources for n in results.notes(stem))])
        )

    qc = quality.qc_table(results)
    made = departures.choices(config) if results.published else {}
    text = (
        environment()
        .get_template("report.html")
        .render(
            config=config,
            version=results.provenance["versions"]["pacflow"],
            summary=cohort.summary(results),
            sections=[s for s in sections if s.findings or s.figures or s.tables or s.sources or s.notes],
            kinds=cautions.by_kind(results),
            warning_notes=results.notes("warnings"),
            published=[departures.DEPARTURES[key] for key, chosen in made.items() if chosen],
            qc=grid(qc, results.meanings("qc")),
            visits=qc[["subject", "session", "included", "warnings"]].fillna("").to_dict("records"),
            most_rows=MOST_ROWS,
            files={stem: link(file, path) for stem, file in {**results.files, **outputs}.items()},
            marks=partial(departures.marks, config),
            grid=lambda table: grid(table.rows[:MOST_ROWS], results.meanings(table.source)),
            page=lambda subject, session: link(page_file(outputs["pages"], subject, session), path),
            picture=picture,
            notes=notes,
        )
    )
    write_text(text, path)
