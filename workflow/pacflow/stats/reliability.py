"""Test-retest reliability, on the children who have both visits. The table's groups must be settled."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from pacflow.notes import Note
from pacflow.stats.circular import circular_agreement
from pacflow.stats.cohort import (
    MIN_CHILDREN,
    Findings,
    Unsupported,
    count,
    require_children,
    samples,
    session_order,
    visit_days,
)
from pacflow.stats.models.fitting import adjust, bonferroni, outcome_labels
from pacflow.stats.ranks import midranks

_VISIT_COLUMNS = (
    "n_subjects",
    "first_session",
    "second_session",
    "interval_days",
    "interval_min",
    "interval_max",
)
ICC_COLUMNS = (
    *("icc", "ci_low", "ci_high", "f", "p", "p_robust", "p_adjusted"),
    *(*_VISIT_COLUMNS, "primary", "as_published", "note"),
)
AGREEMENT_COLUMNS = (
    *("agreement", "ci_low", "ci_high", "p", "p_adjusted", "mean_shift", "mean_distance"),
    *(*_VISIT_COLUMNS, "note"),
)


class Icc(NamedTuple):
    icc: NDArray
    ci_low: NDArray
    ci_high: NDArray
    f: NDArray
    p: NDArray
    n: NDArray


def icc(values: NDArray, robust: bool = False) -> Icc:
    """ICC(A,1) of (child, visit, ...), with McGraw and Wong's 95% interval and the one-tailed F test.

    That interval assumes normal values. With `robust` it is widened to hold the jackknife's too.
    Each further position uses the children that have every visit there, and is NaN with fewer than three.
    """
    complete = np.isfinite(values).all(axis=1, keepdims=True)
    children, k = complete.sum(axis=(0, 1)), values.shape[1]
    n = np.where(children >= MIN_CHILDREN, children, np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        filled = np.where(complete, values, 0).astype(float)
        centred = (filled - filled.sum(axis=(0, 1)) / (n * k)) * complete
        child, visit = centred.mean(axis=1, keepdims=True), centred.sum(axis=0, keepdims=True) / n
        rows = k * (child**2).sum(axis=(0, 1)) / (n - 1)
        columns = n * (visit**2).sum(axis=(0, 1)) / (k - 1)
        error = (((centred - child - visit) * complete) ** 2).sum(axis=(0, 1)) / ((n - 1) * (k - 1))
        rows = np.where(rows + error > 1e-24 * (filled**2).sum(axis=(0, 1)) / n, rows, np.nan)
        error = np.maximum(error, 1e-16 * rows)

        value = (rows - error) / (rows + (k - 1) * error + k * (columns - error) / n)
        a, b = k * value * columns, (n * (1 + (k - 1) * value) - k * value) * error
        df = (a + b) ** 2 / (a**2 / (k - 1) + b**2 / ((n - 1) * (k - 1)))
        upper, lower = special.fdtri(n - 1, df, 0.975), special.fdtri(df, n - 1, 0.975)
        rest = k * columns + (k * n - k - n) * error
        low = n * (rows - upper * error) / (upper * rest + n * rows)
        high = n * (lower * rows - error) / (rest + n * lower * rows)
        if robust:
            lowest, highest = _jackknife(value, centred, complete[:, 0], n)
            low, high = np.fmin(low, lowest), np.fmax(high, highest)
        return Icc(
            value, low, high, rows / error, special.fdtrc(n - 1, (n - 1) * (k - 1), rows / error), children
        )


def _jackknife(value: NDArray, centred: NDArray, complete: NDArray, n: NDArray) -> tuple[NDArray, NDArray]:
    """The 95% interval on Fisher's scale, from leaving out each child in turn.

    A few children decide the variance of skewed values, so its degrees of freedom come from the kurtosis.
    """
    k = centred.shape[1]
    child, visit = centred.mean(axis=1, keepdims=True), centred.sum(axis=0, keepdims=True) / n
    left = (centred - child - visit) * complete[:, None]

    def mean_square(squares: NDArray) -> NDArray:
        return (squares.sum(axis=0) - squares * n / (n - 1)) / (n - 2)

    def fisher(icc: NDArray) -> NDArray:
        return np.log((1 + (k - 1) * icc) / (1 - icc))

    rows, error = mean_square(k * child[:, 0] ** 2), mean_square((left**2).sum(axis=1)) / (k - 1)
    columns = (n - 1) * ((visit - left / (n - 1)) ** 2).sum(axis=1) / (k - 1)
    each = fisher((rows - error) / (rows + (k - 1) * error + k * (columns - error) / (n - 1)))
    each = np.where(complete, each, 0)
    squares = ((each - each.sum(axis=0) / n) * complete) ** 2
    total = squares.sum(axis=0)
    df = np.clip(2 * total**2 / ((squares**2).sum(axis=0) - total**2 / n), 2, n - 1)
    half = special.stdtrit(df, 0.975) * np.sqrt(total * (n - 1) / n)
    low, high = (1 - k / (np.exp(fisher(value) + sign * half) + k - 1) for sign in (-1, 1))
    return low, high


class Retest(NamedTuple):
    """Per child with both visits: `subject`, `group`, `days` between them, and the two rows' positions."""

    pairs: pd.DataFrame
    sessions: tuple[str, str]
    notes: list[str]

    def visits(self, values: NDArray) -> NDArray:
        """(recording, ...) as (child, visit, ...)."""
        return values[self.pairs[["first", "second"]].to_numpy()]


def pair_visits(table: pd.DataFrame, sessions: Sequence[str] | None = None) -> Retest:
    known = session_order(table)
    if len(known) < 2 or not table["subject"].duplicated().any():
        raise Unsupported("no child has more than one visit")
    first, second = sessions or known[:2]
    for name in (first, second):
        if name not in known:
            raise Unsupported(
                f"no recording is from session {name}; the sessions are {', '.join(known[:20])}"
            )
    rows = table[["subject", "group"]].assign(row=np.arange(len(table)))
    pairs = rows[table["session"] == first].rename(columns={"row": "first"})
    later = rows[table["session"] == second].drop(columns="group").rename(columns={"row": "second"})
    pairs = pairs.merge(later, on="subject").sort_values("subject", ignore_index=True).assign(days=np.nan)
    require_children(pairs, f"both session {first} and session {second}")
    for clock in visit_days(table):
        days = clock.to_numpy(float)
        pairs["days"] = pairs["days"].fillna(pd.Series(np.abs(days[pairs["second"]] - days[pairs["first"]])))
    children = count(table["subject"].nunique(), "child", "children")
    note = f"Reliability compares sessions {first} and {second}, which {len(pairs)} of {children} both have"
    if pairs["days"].notna().any():
        days = pairs["days"]
        note += f", a median of {days.median():.0f} days apart (range {days.min():.0f} to {days.max():.0f})"
    return Retest(pairs, (first, second), [Note("retest", f"{note}.")])


def _cells(outcomes: pd.DataFrame, retest: Retest) -> tuple[list[tuple[dict[str, Any], NDArray]], list[str]]:
    """Per group and outcome: the row's labels and the complete (child, visit) values."""
    values, days = retest.visits(outcomes.to_numpy(float)), retest.pairs["days"].to_numpy(float)
    cells, notes = [], list(retest.notes)
    for group, members in samples(retest.pairs):
        if members.sum() < MIN_CHILDREN:
            notes.append(
                f"Group {group} has fewer than {MIN_CHILDREN} children with both visits, so it has no rows."
            )
            continue
        for index, labels in enumerate(outcome_labels(outcomes)):
            used = members & np.isfinite(values[:, :, index]).all(axis=1)
            row = {"group": group, **labels, "n_subjects": int(used.sum()), "p": np.nan, "note": ""}
            row["first_session"], row["second_session"] = retest.sessions
            timed = days[used & np.isfinite(days)]
            if len(timed):
                row |= {
                    "interval_days": np.median(timed),
                    "interval_min": timed.min(),
                    "interval_max": timed.max(),
                }
            if used.sum() < MIN_CHILDREN:
                row["note"] = f"Not computed: fewer than {MIN_CHILDREN} children have a value at both visits."
            cells.append((row, values[used, :, index]))
    return cells, notes


def icc_table(outcomes: pd.DataFrame, retest: Retest, published: bool = False) -> Findings:
    """ICC(A,1) per group and outcome, Bonferroni-corrected within each group and measure.

    A child who is extreme twice can pass the F test alone, so by default the test on ranks must agree.
    """
    cells, notes = _cells(outcomes, retest)
    for row, values in cells:
        row["p_robust"] = np.nan
        if row["note"]:
            continue
        found = icc(values, robust=not published)
        if np.isnan(found.icc):
            row["note"] = "Not computed: the values do not vary between children."
            continue
        row |= {name: float(getattr(found, name)) for name in ("icc", "ci_low", "ci_high", "f", "p")}
        if not published:
            row["p_robust"] = float(icc(np.column_stack([midranks(visit) for visit in values.T])).p)
    rows = pd.DataFrame([row for row, _ in cells]).assign(primary=False, as_published=published)
    return Findings(adjust(rows, ["group", "measure"], bonferroni), notes)


def agreement_table(angles: pd.DataFrame, retest: Retest, draws: int = 1000, seed: int = 0) -> Findings:
    """Circular agreement per group and column of `angles`, Bonferroni-corrected within each group."""
    cells, notes = _cells(angles, retest)
    for row, values in cells:
        try:
            if not row["note"]:
                row |= circular_agreement(values[:, 0], values[:, 1], draws, seed)._asdict()
        except Unsupported as reason:
            row["note"] = f"Not computed: {reason}."
    return Findings(
        adjust(pd.DataFrame([row for row, _ in cells]), ["group"], bonferroni, robust=False), notes
    )
