"""Single children against the reference group. The table's groups must be settled."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pacflow.stats.cohort import Findings, Unsupported, count, ordered_groups, stack
from pacflow.stats.models.design import spline_basis, spline_knots
from pacflow.stats.models.fitting import outcome_labels

ABOVE_COLUMNS = ("value", "reference", "reference_max", "n_reference", "expected_by_chance", "times_above")
CENTILE_COLUMNS = ("value", "reference", "centile", "n_reference")
MIN_REFERENCE = 5
_CHILDREN_PER_DF = 10


def above_reference(
    outcomes: pd.DataFrame, table: pd.DataFrame, baseline: NDArray, reference: str | None = None
) -> Findings:
    """A row for each baseline value that is higher than that of every child of the reference group."""
    reference = ordered_groups(table, reference)[0]
    inside = baseline & (table["group"] == reference).to_numpy()
    outside = baseline & table["group"].notna().to_numpy() & ~inside
    if inside.sum() < 2:
        raise Unsupported(f"fewer than two children of group {reference} have a baseline recording")
    parts = []
    for labels, values in zip(outcome_labels(outcomes), outcomes.to_numpy(float).T, strict=True):
        known = np.isfinite(values)
        size = int((inside & known).sum())
        if size >= 2:
            top = values[inside & known].max()
            above = outside & (values > top)
            about = {
                "value": values[above],
                "reference": reference,
                "reference_max": top,
                "n_reference": size,
            }
            chance = (outside & known).sum() / (size + 1)
            who = table.loc[above, ["subject", "session", "group"]]
            parts.append(who.assign(**labels, **about, expected_by_chance=chance))
    rows = stack(parts, ["subject", "session", "group", *outcomes.columns.names, *ABOVE_COLUMNS])
    rows["times_above"] = rows.groupby([name for name in ("subject", "measure") if name in rows])[
        "value"
    ].transform("size")
    chance = outside.sum() / (inside.sum() + 1)
    note = (
        f"Were the groups alike, {chance:.1f} of the {outside.sum()} other children would on average "
        f"lie above all {inside.sum()} of group {reference} in each comparison."
    )
    return Findings(rows, [note] if len(rows) else [f"No child lies above all of group {reference}.", note])


def _standardised(values: NDArray, ages: NDArray, norm: NDArray, weights: NDArray, spline_df: int) -> NDArray:
    """Values less the reference's mean at their age, over its spread there. `norm` marks its rows."""
    children, root = weights.sum(), np.sqrt(weights)
    if np.ptp(ages[norm]) == 0:
        return values

    def fitted(basis: NDArray, target: NDArray) -> NDArray:
        return basis @ np.linalg.lstsq(basis[norm] * root[:, None], target[norm] * root)[0]

    df = int(np.clip(round(children) // _CHILDREN_PER_DF, 1, spline_df))
    basis = np.column_stack([np.ones(len(ages)), spline_basis(ages, spline_knots(ages[norm], df))])
    left = values - fitted(basis, values)
    typical = np.abs(left[norm]).mean()
    if typical <= 1e-10 * np.abs(values[norm]).mean():
        return np.full(len(values), np.nan)
    if round(children) < 2 * _CHILDREN_PER_DF:
        return left
    return left / np.maximum(fitted(basis[:, :2], np.abs(left)), typical / 4)


def _centile(values: NDArray, child: NDArray, norm: NDArray, weights: NDArray) -> NDArray:
    """The mid-rank among the reference children, who each weigh one, without the child's own visits."""
    order = np.argsort(values[norm])
    ordered, running = values[norm][order], np.r_[0, np.cumsum(weights[order])]
    below = (
        running[np.searchsorted(ordered, values, "left")] + running[np.searchsorted(ordered, values, "right")]
    ) / 2
    below[norm] -= (pd.Series(values[norm]).groupby(child[norm]).rank().to_numpy() - 0.5) * weights
    return np.where(np.isfinite(values), 100 * (below + 0.5) / (running[-1] - norm + 1), np.nan)


def centiles(
    outcomes: pd.DataFrame, table: pd.DataFrame, reference: str | None = None, spline_df: int = 3
) -> Findings:
    """Each recording's centile in the reference group at its age; none beyond that group's ages."""
    reference = ordered_groups(table, reference)[0]
    ages, notes = table["age_years"].to_numpy(float), []
    if np.isnan(ages).all():
        ages, notes = np.zeros(len(ages)), ["No recording has an age, so the centiles take no account of it."]
    child = pd.factorize(table["subject"])[0]
    inside = (table["group"] == reference).to_numpy() & np.isfinite(ages)
    if len(set(child[inside])) < MIN_REFERENCE:
        raise Unsupported(
            f"it takes at least {MIN_REFERENCE} children of group {reference}, "
            f"and the cohort has {len(set(child[inside]))}"
        )

    def covered(norm: NDArray) -> NDArray:
        slack = 0.05 * max(np.ptp(ages[norm]), ages[norm].max())
        return (ages >= ages[norm].min() - slack) & (ages <= ages[norm].max() + slack)

    beyond = int((np.isfinite(ages) & ~covered(inside)).sum())
    if beyond:
        notes.append(
            f"There is no centile for {count(beyond, 'recording')} beyond the ages of group {reference}."
        )
    parts = []
    for labels, values in zip(outcome_labels(outcomes), outcomes.to_numpy(float).T, strict=True):
        norm, centile = inside & np.isfinite(values), np.full(len(values), np.nan)
        size = len(set(child[norm]))
        if size >= MIN_REFERENCE and np.ptp(values[norm]) > 0:
            weights = 1 / np.bincount(child[norm])[child[norm]]
            standard = _standardised(values, ages, norm, weights, spline_df)
            centile = np.where(covered(norm), _centile(standard, child, norm, weights), np.nan)
        who = table[["subject", "session", "age_years", "group"]]
        parts.append(
            who.assign(**labels, value=values, reference=reference, centile=centile, n_reference=size)
        )
    return Findings(pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(), notes)
