"""Maps and curves around an event, with a panel for each `panel`."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from pacflow.report.plots.canvas import FOOT, GREY, INK, Style, by_style, panels, place, sheet, short
from pacflow.report.plots.charts import PHASE_AXIS
from pacflow.report.plots.scalp import Scale, outline

_GUIDE = "0.55"


def _edges(centres: NDArray) -> NDArray:
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.5
    return np.r_[centres - half, centres[-1] + half]


def heat_maps(numbers: pd.DataFrame, scale: Scale, columns: int) -> Figure:
    """`value` over `x` and `y`, with their labels. Grey is masked, and `significant` is outlined."""
    parts = list(numbers.groupby("panel", sort=False))
    columns = min(columns, len(parts))
    rows, (width, height) = -(-len(parts) // columns), (3.3 if columns < 3 else 2.5, 1.9)
    figure = sheet(0.75 + columns * (width + 0.75) + 0.5, FOOT + rows * (height + 0.8))
    for index, (title, part) in enumerate(parts):
        row, column = divmod(index, columns)
        corner = (0.75 + column * (width + 0.75), FOOT + 0.5 + (rows - 1 - row) * (height + 0.8))
        axes = place(figure, *corner, width, height)
        values, inside = (
            part.pivot(index="y", columns="x", values=name) for name in ("value", "significant")
        )
        x, y = _edges(values.columns.to_numpy(float)), _edges(values.index.to_numpy(float))
        image = axes.imshow(
            values.to_numpy(float),
            scale.colours.with_extremes(bad="0.85"),
            vmin=scale.low,
            vmax=scale.high,
            origin="lower",
            aspect="auto",
            extent=(x[0], x[-1], y[0], y[-1]),
            interpolation="none",
        )
        if "above_bandwidth" in part and part["above_bandwidth"].any():
            first = values.index.get_loc(part["y"][part["above_bandwidth"]].min())
            axes.axhspan(y[first], y[-1], fill=False, hatch="xxx", color="0.4", linewidth=0)
        # Unclipped and above the frame, so that a cluster at the map's edge is closed.
        border = LineCollection(
            list(outline(inside.to_numpy(bool).T)), colors=scale.outline, lw=1.2, capstyle="projecting"
        )
        border.set(transform=axes.transAxes, clip_on=False, zorder=4)
        axes.add_collection(border, autolim=False)
        if x[0] < 0 < x[-1]:
            axes.axvline(0, color=_GUIDE, linewidth=0.6, linestyle=":")
        axes.set(title=short(title, round(13 * width) + 6), xlabel=part["x_label"].iloc[0])
        axes.set_ylabel(part["y_label"].iloc[0])
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    bar = place(figure, 0.75 + columns * (width + 0.75) - 0.5, FOOT + 0.5, 0.13, height)
    figure.colorbar(image, bar, label=scale.label)
    return figure


def curves(numbers: pd.DataFrame, series: Mapping[str, Style], same_scale: bool = False) -> Figure:
    """`value` over `x` with its band, for each `series`. A bar below marks where a series is `significant`.

    Rows whose `series` is "chance" are dashed, and those of a `stepped` panel are drawn as a histogram.
    """
    legend: dict[str, Artist] = {name: Line2D([], [], color=style.colour) for name, style in series.items()}
    if (numbers["series"] == "chance").any():
        legend["chance"] = Line2D([], [], color=INK, linestyle="--", linewidth=1)
    if numbers["significant"].any():
        legend["in a significant cluster"] = Line2D([], [], color=GREY, linewidth=4, solid_capstyle="butt")
    figure, made = panels(numbers, " ", legend=legend, size=(2.7, 1.75), gap=(0.75, 0.85))
    for axes, rows in made:
        for order, (part, style) in enumerate(by_style(rows[rows["series"] != "chance"], series, "series")):
            x, stepped = part["x"].to_numpy(float), part["stepped"].any()
            edges, marked = _edges(x), np.flatnonzero(part["significant"])
            value, low, high = (
                part[["value", "band_low", "band_high"]].to_numpy(float).repeat(1 + stepped, 0).T
            )
            x = edges.repeat(2)[1:-1] if stepped else x
            axes.fill_between(x, low, high, color=style.colour, alpha=0.2, linewidth=0)
            axes.plot(x, value, color=style.colour, linewidth=1.2)
            level = np.full(len(marked), 0.025 + 0.035 * order)
            axes.hlines(
                level,
                edges[marked],
                edges[marked + 1],
                style.colour,
                lw=3,
                transform=axes.get_xaxis_transform(),
            )
        for _, part in rows[rows["series"] == "chance"].groupby("series"):
            axes.plot(part["x"], part["value"], color=INK, linestyle="--", linewidth=1)
        ends = (numbers if same_scale else rows)[["value", "band_low", "band_high"]].stack().dropna()
        span = np.ptp(ends) or 1
        axes.set(
            xlim=(rows["x"].min(), rows["x"].max()), ylim=(ends.min() - 0.14 * span, ends.max() + 0.05 * span)
        )
        axes.set(xlabel=rows["x_label"].iloc[0], ylabel=rows["y_label"].iloc[0])
        axes.axvline(0, color=_GUIDE, linewidth=0.6, linestyle=":", zorder=0)
        if ends.min() < 0 < ends.max():
            axes.axhline(0, color=_GUIDE, linewidth=0.6, linestyle=":", zorder=0)
        if rows["x_label"].iloc[0] == PHASE_AXIS:
            axes.set_xticks(range(0, 361, 90), ["0\npeak", "90", "180\ntrough", "270", "360\npeak"])
            axes.xaxis.labelpad = 0
    return figure
