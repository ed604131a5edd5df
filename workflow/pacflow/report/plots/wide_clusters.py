"""A cluster that spans channels: where it lies on the scalp, beside where it lies in the comodulogram."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch
from matplotlib.patheffects import withStroke

from pacflow.report.plots.canvas import FOOT, INK, place, sheet, short
from pacflow.report.plots.scalp import Scale, outline

_SIDE, _ROW, _PAIR = 1.9, 2.75, 5.0  # inches: of a plot, of a row, and across a head and its comodulogram
_MOST_NAMED = 32


def _scalp(axes: Axes, rows: pd.DataFrame, scale: Scale) -> None:
    rows = rows.dropna(subset=["scalp_x", "scalp_y"])
    known = rows.dropna(subset="value")
    colours: dict[str, Any] = {"cmap": scale.colours, "vmin": scale.low, "vmax": scale.high}
    radius = 1.08 * max(np.nan_to_num(np.hypot(rows["scalp_x"], rows["scalp_y"]).max()), 0.14)
    places = known["scalp_x"], known["scalp_y"]
    with suppress(ValueError, RuntimeError):  # too few channels for a surface, or all on one line
        axes.tricontourf(*places, known["value"].clip(scale.low, scale.high), 24, **colours)
    size = 45 if len(rows) <= _MOST_NAMED else 10
    axes.scatter(*places, size, known["value"], edgecolors="0.4", linewidths=0.4, **colours)
    inside = rows[rows["outlined"] > 0]
    axes.scatter(inside["scalp_x"], inside["scalp_y"], size, "none", edgecolors=INK, linewidths=1.4)
    halo = [withStroke(linewidth=1.6, foreground="white")]
    for row in inside.itertuples() if len(rows) <= _MOST_NAMED else ():
        axes.text(
            row.scalp_x,
            row.scalp_y + 0.085 * radius,
            short(row.channel, 8),
            ha="center",
            size=7,
            path_effects=halo,
        )
    axes.add_patch(Circle((0, 0), radius, fill=False, color="0.6", linewidth=1))
    axes.plot(*(radius * np.array([[-0.09, 0, 0.09], [0.996, 1.08, 0.996]])), color="0.6", lw=1)
    axes.set(xlim=(-1.1 * radius, 1.1 * radius), ylim=(-1.1 * radius, 1.1 * radius))
    axes.set_axis_off()


def _comodulogram(axes: Axes, rows: pd.DataFrame, scale: Scale) -> None:
    values, inside = (
        rows.pivot(index="phase_freq", columns="amplitude_freq", values=name)
        for name in ("value", "outlined")
    )
    ends = []
    for freqs in (values.index.to_numpy(), values.columns.to_numpy()):
        half = np.ptp(freqs) / (len(freqs) - 1) / 2 if len(freqs) > 1 else 0.5
        ends.append((freqs[0] - half, freqs[-1] + half))
    low, high = np.array(ends).T
    axes.set_facecolor("#dddddd")
    axes.imshow(
        values.T, scale.colours, Normalize(scale.low, scale.high), aspect="auto", origin="lower",
        extent=(*ends[0], *ends[1]), interpolation="none",
    )  # fmt: skip
    if "above_bandwidth" in rows and (share := rows["above_bandwidth"].mean()):
        axes.axhspan(
            high[1] - share * (high[1] - low[1]), high[1], fill=False, hatch="xxxx", color="0.4", lw=0
        )
    edges = low + outline(inside.to_numpy(int)) * (high - low)
    axes.add_collection(LineCollection(list(edges), colors=INK, lw=1.2, capstyle="projecting"))
    axes.set(xlabel="Phase (Hz)", ylabel="Amplitude (Hz)")


def wide_clusters(numbers: pd.DataFrame, scale: Scale) -> Figure:
    """For each `panel`, its rows with a `channel` on a head, and the others over the two frequencies."""
    parts = list(numbers.groupby("panel", sort=False))
    columns = min(len(parts), 2)
    rows = -(-len(parts) // columns)
    legend = {
        "channel in the cluster": Line2D([], [], color=INK, marker="o", mfc="none", mew=1.4, ls=""),
        "in the cluster at any channel": Patch(fill=False, edgecolor=INK, lw=1.2),
    }
    figure = sheet(columns * _PAIR + 1.0, FOOT + rows * _ROW, legend)
    for index, (title, part) in enumerate(parts):
        row, column = divmod(index, columns)
        left, bottom = column * _PAIR, FOOT + (rows - 1 - row) * _ROW + 0.45
        head = place(figure, left + 0.1, bottom - 0.2, _SIDE + 0.2, _SIDE + 0.2)
        _scalp(head, part[part["channel"].notna()], scale)
        head.text(0.05, 1.07, short(title, 60), weight="bold", color=INK, transform=head.transAxes)
        _comodulogram(place(figure, left + 2.85, bottom, _SIDE, _SIDE), part[part["channel"].isna()], scale)
    bar = place(figure, columns * _PAIR + 0.1, FOOT + (rows - 1) * _ROW + 0.45, 0.14, _SIDE)
    figure.colorbar(ScalarMappable(Normalize(scale.low, scale.high), scale.colours), bar, label=scale.label)
    return figure
