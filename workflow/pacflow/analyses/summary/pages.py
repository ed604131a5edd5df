"""A small page for each listed recording: its QC figure, metrics, notes, warnings and coupling."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from PIL import Image

from pacflow.identity import IDS
from pacflow.report import departures
from pacflow.report.html import cell, data_url, environment, grid, link, page_file
from pacflow.report.plots.places import Layout, layout
from pacflow.report.results import CELL, MAP_DIMS, Results
from pacflow.report.wording import measure_name
from pacflow.store.files import write_text

_COLOURS = np.vstack([colormaps["viridis"](np.linspace(0, 1, 63), bytes=True), np.zeros((1, 4), np.uint8)])
_IN_THE_TEXT = (*IDS, "included", "reason", "notes")


def _scalp(z: xr.DataArray, where: Layout) -> dict[str, Any]:
    """One picture with the channels' comodulograms side by side; the page shows each through a window."""
    values = z.to_numpy()
    known = np.isfinite(values)
    top = max(float(np.ceil(np.quantile(values[known], 0.995))) if known.any() else 0, 4)
    levels = np.where(known, np.clip(np.round(values / top * 62), 0, 62), 63).astype(np.uint8)
    image = Image.fromarray(np.ascontiguousarray(levels.reshape(-1, levels.shape[-1]).T[::-1]))
    image.putpalette(_COLOURS[:, :3].tobytes())
    image.save(png := io.BytesIO(), "PNG", transparency=63)
    corners = (where.centres - where.centres.min(axis=0)) * [1, -1]
    corners -= corners.min(axis=0)
    return {
        "url": data_url(png.getvalue()),
        "top": f"{top:g}",
        "size": (corners.max(axis=0) + 1).round(2).tolist(),
        "tiles": list(zip(z["channel"].to_numpy(), *corners.round(2).T.tolist(), strict=True)),
        "axes": [f"{z[dim].min():g} to {z[dim].max():g} Hz" for dim in MAP_DIMS[1:]],
    }


def _by_visit(rows: pd.DataFrame) -> Callable[[tuple], pd.DataFrame]:
    places = rows.groupby(IDS).indices
    return lambda ids: rows.iloc[places.get(ids, [])]


def write_pages(results: Results, figure_of: Callable[[str, str], Path], folder: Path, report: Path) -> None:
    """`figure_of` gives the path of a subject's and session's qc.png."""
    template, qc, meanings = (
        environment().get_template("recording.html"),
        results.table("qc"),
        results.meanings("qc"),
    )
    write_text(environment().get_template("style.css").render(), folder / "style.css")
    pac = results.table("pac")
    shown = [*CELL, *results.measures, *(name for name in ("preferred_phase",) if name in pac)]
    names = {name: measure_name(name) for name in results.measures}
    pac_of, pac_meanings = _by_visit(pac), results.meanings("pac")
    warnings_of = _by_visit(results.table("warnings").reindex(columns=["kind", *IDS, "message"]))
    sessions = qc.groupby("subject")["session"].agg(list)
    z = results.map("mi_z")
    if z is not None:
        z, where = z.transpose("recording", *MAP_DIMS), layout(list(z["channel"].to_numpy()), results.places)
    place = {
        ids: index for index, ids in enumerate(results.recordings[IDS].itertuples(index=False, name=None))
    }
    for row in qc.to_dict("records"):
        ids = subject, session = row["subject"], row["session"]
        path = page_file(folder, subject, session)
        metrics = [
            (name, cell(value).text, meanings[name])
            for name, value in row.items()
            if name not in _IN_THE_TEXT
        ]
        text = template.render(
            row={name: row[name] if name == "included" else cell(row[name]).text for name in _IN_THE_TEXT},
            figure=link(figure_of(subject, session), path),
            report=link(report, path),
            style=link(folder / "style.css", path),
            visits=[
                (name, link(page_file(folder, subject, name), path))
                for name in sessions[subject]
                if name != session
            ],
            metrics=[metric for metric in metrics if metric[1]],
            warnings=warnings_of(ids).to_dict("records"),
            pac=grid(pac_of(ids)[shown].rename(columns=names), pac_meanings),
            scalp=_scalp(z[place[ids]], where) if z is not None and ids in place else None,
            marks=departures.marks(results.config),
        )
        write_text(text, path)
