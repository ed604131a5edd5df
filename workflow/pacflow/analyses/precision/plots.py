"""Reliability against the length of a recording."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from pacflow.report.plots.canvas import INK, Style, by_style, keys, panels

_TICKS = (30, 60, 120, 300, 600, 1200)


def length_curves(numbers: pd.DataFrame, series: Mapping[str, Style], typical: float) -> Figure:
    """`value` over `seconds` with its band, for each `series`, and a line at the `typical` length."""
    figure, made = panels(numbers, "Clean data (s)", "Reliability", keys(series, "-"))
    for axes, rows in made:
        for part, style in by_style(rows, series, "series"):
            seconds, colour = part["seconds"], style.colour
            axes.fill_between(seconds, part["band_low"], part["band_high"], color=colour, alpha=0.15, lw=0)
            axes.plot(seconds, part["value"], color=colour, marker=style.marker, markersize=3, linewidth=1.2)
        axes.axvline(typical, color=INK, linewidth=0.7, linestyle=":")
        axes.set(xscale="log", ylim=(-0.03, 1.03))
        axes.set_xticks(_TICKS, map(str, _TICKS))
        axes.minorticks_off()
    return figure
