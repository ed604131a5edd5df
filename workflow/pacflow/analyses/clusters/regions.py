"""Summaries inside the regions that the cluster tests found. The table's groups must be settled."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pacflow.stats.cohort import Findings, noting, ordered_groups
from pacflow.stats.models.age import age_slopes, pearson
from pacflow.stats.models.fitting import as_published, fit_outcomes
from pacflow.stats.models.groups import group_design


def area_means(maps: NDArray, areas: Mapping[str, NDArray]) -> dict[str, NDArray]:
    """Each recording's mean over its unmasked points in each area that is not empty."""
    means = {}
    for name, area in areas.items():
        if area.any():
            values = maps[:, area]
            known = np.isfinite(values)
            points = known.sum(axis=1)
            means[name] = values.sum(axis=1, where=known, dtype=float) / np.where(points > 0, points, np.nan)
    return means


def regions_by_age(outcomes: pd.DataFrame, table: pd.DataFrame, covariates: Sequence[str] = ()) -> Findings:
    """The preprint's Table 3: each region's mean against age, by mixed model and by Pearson's r."""
    parts = [pearson(outcomes, table)]
    notes: list[str] = []
    with noting(notes, "The mixed model of age in the cluster regions"):
        rows, said = age_slopes(outcomes, table, covariates)
        parts.insert(0, rows)
        notes += said
    return Findings(pd.concat(parts, ignore_index=True), notes)


def correlate_regions(outcomes: pd.DataFrame, table: pd.DataFrame, other: NDArray, term: str) -> pd.DataFrame:
    """Pearson's r over recordings between each outcome and the values of an `other` region."""
    return pearson(outcomes, table.assign(age_years=other)).assign(term=term)


def selected_contrast(
    outcomes: pd.DataFrame, table: pd.DataFrame, baseline: NDArray, reference: str | None = None
) -> pd.DataFrame:
    """Peck's t test in regions chosen by which group has a cluster. Each row says that this biases it."""
    builder = partial(
        group_design, covariates=(), reference=ordered_groups(table, reference)[0], omnibus=False
    )
    rows = as_published(
        fit_outcomes(outcomes, table[baseline], builder, "t_test", robust=False).table, ["measure"]
    )
    warning = "The region was chosen from the same data, so this p is too small."
    return rows.assign(note=rows["note"].where(rows["note"] != "", warning))


def overlap(found: NDArray, full: NDArray) -> dict[str, float]:
    """How a subsample's cluster points compare with the whole group's."""
    shared, sizes = (found & full).sum(), found.sum() + full.sum()
    return {
        "n_points": int(found.sum()),
        "n_points_full": int(full.sum()),
        "share_recovered": shared / full.sum() if full.any() else np.nan,
        "dice": 2 * shared / sizes if sizes else np.nan,
    }
