"""Each child's visits along the axis of age."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from pacflow.report.plots.canvas import INK, Style, by_style, keys, panels


def visit_chart(
    numbers: pd.DataFrame, groups: Mapping[str, Style], unit: tuple[str, float], age: str = "Age"
) -> Figure:
    rows = numbers.assign(age=numbers["age_years"] * unit[1])
    spans = rows.groupby("subject")["age"].agg(["min", "max"]).sort_values(["min", "max"], kind="stable")
    spans["line"] = np.arange(len(spans)) + 1
    rows["line"] = rows["subject"].map(spans["line"])
    legend, size = keys(groups), float(np.clip(200 / len(spans), 2, 5))
    if not rows["included"].all():
        legend["excluded"] = Line2D([], [], color=INK, marker="x", markersize=5, linestyle="")
    height = float(np.clip(0.04 * len(spans), 1.5, 3.4))
    figure, [(axes, _)] = panels(rows, f"{age} ({unit[0]})", "Children", legend, size=(4.6, height))
    axes.hlines(spans["line"], spans["min"], spans["max"], color="0.78", linewidth=size / 5)
    for part, style in by_style(rows[rows["included"]], groups):
        axes.plot(part["age"], part["line"], style.marker, color=style.colour, markersize=size, mew=0)
    excluded = rows[~rows["included"]]
    axes.plot(excluded["age"], excluded["line"], "x", color=INK, markersize=size + 0.5, mew=0.9)
    axes.set_title("")
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    return figure
