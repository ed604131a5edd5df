"""Design matrices of pacflow's own models, built from columns, as users' names and values can be any text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pacflow.notes import Note
from pacflow.stats.cohort import MIN_PER_GROUP, Unsupported, natural_key, ordered_groups, require_children
from pacflow.stats.models.likelihood import RandomTerm


@dataclass(frozen=True)
class Term:
    """What a row of results tests: one contrast of the coefficients, or several at once."""

    name: str
    weights: NDArray
    kind: str = "slope"  # slope, difference (between groups), joint or covariate
    labels: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Design:
    """The intercept, the columns of interest and then the covariates, for some rows of a table."""

    rows: pd.Index
    matrix: NDArray
    child: NDArray
    names: list[str]
    terms: list[Term]
    notes: list[str]
    random: Mapping[str, RandomTerm] | None = None  # None is an intercept per child

    def weights(self, *names: str) -> NDArray:
        return np.eye(len(self.names))[[self.names.index(name) for name in names]]


def complete_rows(table: pd.DataFrame, needed: Sequence[str], covariates: Sequence[str]) -> pd.DataFrame:
    """The rows with every needed column, and every covariate that any row has."""
    for name in needed:
        if len(table) and table[name].isna().all():
            raise Unsupported(f"no recording has a value for {name}")
    known = [table[name].notna().to_numpy() for name in (*needed, *covariates)]
    complete = np.all([np.ones(len(table), bool), *(column for column in known if column.any())], axis=0)
    table = table if complete.all() else table[complete]
    require_children(table)
    return table


def with_age(table: pd.DataFrame, covariates: Sequence[str]) -> tuple[list[str], list[str]]:
    """Age before the covariates, unless that would cost most recordings; and a sentence if it would."""
    if "age_years" in covariates or 2 * table["age_years"].count() >= len(table):
        return list(dict.fromkeys(["age_years", *covariates])), []
    return list(covariates), ["Most recordings have no age, so the models are not adjusted for it."]


def with_length(
    table: pd.DataFrame, covariates: Sequence[str], segments: NDArray | None
) -> tuple[pd.DataFrame, list[str]]:
    """The table and the covariates with the log of each recording's `segments`, where those are given."""
    if segments is None:
        return table, list(covariates)
    return table.assign(**{"log of the segments": np.log(segments)}), [*covariates, "log of the segments"]


def is_numeric(column: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)


def _coded(column: pd.Series, name: str) -> dict[str, NDArray]:
    if is_numeric(column):
        values = column.to_numpy(float)
        return {name: values - values.mean()} if np.ptp(values) > 0 else {}
    text = column.astype(str).to_numpy()
    first, *others = sorted(set(text), key=natural_key)
    return {f"{name}: {level} - {first}": (text == level) - np.mean(text == level) for level in others}


class Span:
    """The space that the columns so far span."""

    def __init__(self, rows: int, intercept: bool = True) -> None:
        self.basis = np.full((rows, int(intercept)), rows**-0.5)

    def grows_by(self, column: NDArray) -> bool:
        left = column - self.basis @ (self.basis.T @ column)
        if np.linalg.norm(left) <= 1e-7 * np.linalg.norm(column):
            return False
        self.basis = np.column_stack([self.basis, left / np.linalg.norm(left)])
        return True


def build(table: pd.DataFrame, focus: Mapping[str, NDArray], covariates: Sequence[str]) -> Design:
    """The design for complete rows. Covariates are centred; one that adds nothing is left out with a note.

    Its terms are the covariates'. The caller adds those of interest.
    """
    nuisance, everything = Span(len(table)), Span(len(table))
    for name, values in focus.items():
        if not everything.grows_by(values):
            raise Unsupported(f"{name} does not vary enough among these recordings")
    kept, notes = [], list[str]()
    for name in dict.fromkeys(covariates):
        if table[name].isna().all():
            notes.append(
                Note("covariate", f"The covariate {name} has no values and is left out of the models.")
            )
            continue
        coded = _coded(table[name], name)
        fresh = [(label, values) for label, values in coded.items() if nuisance.grows_by(values)]
        if not fresh:
            reason = "only repeats other covariates" if coded else "is constant"
            notes.append(
                Note("covariate", f"The covariate {name} is left out of the models in which it {reason}.")
            )
        if not all(everything.grows_by(values) for _, values in fresh):
            raise Unsupported(f"the effect cannot be told apart from the covariate {name}")
        kept += fresh

    matrix = np.column_stack([np.ones(len(table)), *focus.values(), *(values for _, values in kept)])
    child = pd.factorize(table["subject"], sort=True)[0]
    first = np.unique(child, return_index=True)[1]
    between = matrix.shape[1] - _rank(matrix - matrix[first][child], matrix)
    if len(first) <= between or len(table) <= matrix.shape[1]:
        raise Unsupported(
            f"{len(first)} children are too few for a model with {matrix.shape[1]} coefficients"
        )
    weights = np.eye(matrix.shape[1])[1 + len(focus) :]
    terms = [Term(label, row[None], "covariate") for (label, _), row in zip(kept, weights, strict=True)]
    return Design(
        table.index, matrix, child, ["intercept", *focus, *(label for label, _ in kept)], terms, notes
    )


def _rank(part: NDArray, whole: NDArray) -> int:
    return int(np.linalg.matrix_rank(part / np.linalg.norm(whole, axis=0), tol=1e-8))


def group_columns(table: pd.DataFrame, reference: str) -> dict[str, NDArray]:
    """For each group but the reference, which rows belong to it."""
    names = ordered_groups(table, reference)
    sizes = table.groupby("group")["subject"].nunique()
    if sizes.min() < MIN_PER_GROUP:
        raise Unsupported(f"only one child of group {sizes.idxmin()} has the values that it needs")
    return {name: (table["group"] == name).to_numpy(float) for name in names[1:]}


def spline_knots(ages: NDArray, df: int) -> NDArray:
    """At most `df` + 1 knots at quantiles of the ages, and no more than there are clearly different ages."""
    knots = np.quantile(ages, np.linspace(0, 1, df + 1), method="nearest")
    gap = 0.05 * (knots[-1] - knots[0])
    inner: list[float] = []
    for knot in knots[1:-1]:
        if knot - (inner[-1] if inner else knots[0]) > gap and knots[-1] - knot > gap:
            inner.append(knot)
    return np.array([knots[0], *inner, knots[-1]])


def spline_basis(ages: NDArray, knots: NDArray) -> NDArray:
    """A natural cubic spline without its intercept. The first column is the straight line."""
    span = knots[-1] - knots[0]
    x, k = (ages[:, None] - knots[0]) / span, (knots - knots[0]) / span
    cubes = (np.maximum(x - k[:-1], 0) ** 3 - np.maximum(x - 1, 0) ** 3) / (1 - k[:-1])
    return np.column_stack([x, cubes[:, :-1] - cubes[:, -1:]])
