"""A model's fitted effects and its residuals."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pacflow.report.plots.canvas import GREY, INK, Style, by_style, keys, panels, short, styles


def fitted_effects(numbers: pd.DataFrame, labels: tuple[str, str], series: Mapping[str, Style]) -> Figure:
    """`value` with its band for each `series`: a curve over `x` or, without one, a mark for each `level`."""
    figure, made = panels(numbers, *labels, keys(series, "-"))
    for axes, rows in made:
        parts, levels = by_style(rows, series, "series"), list(rows["level"].dropna().unique())
        for index, (part, style) in enumerate(parts):
            band, colour = (part["band_low"], part["band_high"]), style.colour
            if levels:
                at = part["level"].map(levels.index).astype(float) + 0.5 * ((index + 0.5) / len(parts) - 0.5)
                axes.vlines(at, *band, color=colour, linewidth=1.1)
                axes.plot(at, part["value"], style.marker, color=colour, ms=4.5)
            else:
                axes.fill_between(part["x"], *band, color=colour, alpha=0.5 / max(len(parts), 3), lw=0)
                axes.plot(part["x"], part["value"], color=colour, marker=style.marker, ms=4, markevery=[-1])
        if levels:
            axes.set_xticks(range(len(levels)), [short(name, 36 // len(levels) + 2) for name in levels])
            axes.set_xlim(-0.6, len(levels) - 0.4)
    return figure


def residual_plots(numbers: pd.DataFrame) -> Figure:
    """For each `panel`: `residual` against `fitted`, and against its normal `quantile` for each `cell`."""
    kinds = ("fitted", "quantile")
    both = pd.concat(
        rows.assign(panel=f"{title}: {kind}", region=title, band_pair=kind)
        for title, rows in numbers.groupby("panel", sort=False)
        for kind in kinds
    )
    figure, made = panels(both, " ", "Residual (SD)", size=(2.9, 1.9), gap=(0.62, 0.85))
    colour = styles(["any"])["any"].colour
    for axes, rows in made:
        axes.set_title(short(rows["region"].iloc[0], 44))
        if rows["band_pair"].iloc[0] == "fitted":
            alpha = float(np.clip(20 / len(rows) ** 0.6, 0.1, 0.8))
            axes.plot(
                rows["fitted"],
                rows["residual"],
                "o",
                color=colour,
                ms=2.5,
                mew=0,
                alpha=alpha,
                rasterized=True,
            )
            tenth = rows["fitted"].rank(method="first") * min(10, 1 + len(rows) // 20) // (len(rows) + 1)
            axes.plot(*rows.groupby(tenth.to_numpy())[["fitted", "residual"]].mean().to_numpy().T, color=INK)
            axes.axhline(0, color=GREY, linewidth=0.7, linestyle=":")
            axes.set_xlabel("Fitted value (SD of the residual)", labelpad=1)
        else:
            for _, fit in rows.sort_values("quantile").groupby("cell"):
                axes.plot(fit["quantile"], fit["residual"], color=colour, linewidth=0.7, alpha=0.6)
            axes.axline((0, 0), slope=1, color=INK, linewidth=0.7, linestyle=":")
            axes.set_xlabel("Normal quantile", labelpad=1)
    return figure
