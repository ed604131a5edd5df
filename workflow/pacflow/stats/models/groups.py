"""Differences between groups, and regressions on behavioural scores. The table's groups must be settled."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pacflow.stats.cohort import Findings, Unsupported, noting, ordered_groups, samples
from pacflow.stats.models.design import (
    Design,
    Term,
    build,
    complete_rows,
    group_columns,
    is_numeric,
    with_age,
)
from pacflow.stats.models.fitting import adjust, as_published, fit_outcomes, slope


def group_design(
    table: pd.DataFrame, covariates: Sequence[str], reference: str, omnibus: bool = True
) -> Design:
    """Each group less the reference group and, for three or more, a test that any differ."""
    others = [name for name in covariates if name != "group"]
    table = complete_rows(table, ["group"], others)
    members = group_columns(table, reference)
    labels = {name: f"{name} - {reference}" for name in members}
    design = build(table, {labels[name]: column for name, column in members.items()}, others)
    terms = [
        Term(label, design.weights(label), "difference", {"group": name, "reference": reference})
        for name, label in labels.items()
    ]
    if omnibus and len(members) > 1:
        terms.append(Term("any group", design.weights(*labels.values()), "joint", {"reference": reference}))
    return replace(design, terms=terms)


def group_models(
    outcomes: pd.DataFrame,
    table: pd.DataFrame,
    baseline: NDArray,
    covariates: Sequence[str] = (),
    reference: str | None = None,
) -> Findings:
    """Over all visits and at baseline, adjusted for age and the covariates; and Peck's t test at baseline."""
    reference = ordered_groups(table, reference)[0]
    covariates, notes = with_age(table, covariates)
    adjusted = partial(group_design, covariates=covariates, reference=reference)
    parts = []
    with noting(notes, "The group comparison over all visits"):
        rows, said = fit_outcomes(outcomes, table, adjusted, "mixed")
        parts.append(adjust(rows, ["measure", "kind"]))
        notes += said
    if table["subject"].duplicated().any():
        with noting(notes, "The adjusted group comparison at baseline"):
            rows, said = fit_outcomes(outcomes, table[baseline], adjusted, "baseline")
            parts.append(adjust(rows, ["measure", "kind"]))
            notes += said
    else:
        notes.append("Every child has one visit, so the group model is an ordinary regression.")
    with noting(notes, "The t test at baseline"):
        plain = partial(group_design, covariates=(), reference=reference)
        parts.append(
            as_published(fit_outcomes(outcomes, table[baseline], plain, "t_test").table, ["measure", "kind"])
        )
    return Findings(pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(), notes)


def _score_design(table: pd.DataFrame, score: str, covariates: Sequence[str]) -> Design:
    others = [name for name in covariates if name != score]
    table = complete_rows(table, [score], others)
    values = table[score].to_numpy(float)
    if np.ptp(values) == 0:
        raise Unsupported(f"{score} is constant")
    design = build(table, {score: (values - values.mean()) / values.std(ddof=1)}, others)
    # By position, as a score may have the name of another column of the design.
    term = replace(slope(design, score), weights=np.eye(len(design.names))[[1]], labels={"predictor_sd": 1.0})
    return replace(design, terms=[term])


def score_models(
    outcomes: pd.DataFrame,
    table: pd.DataFrame,
    baseline: NDArray,
    scores: Sequence[str],
    covariates: Sequence[str] = (),
) -> Findings:
    """Standardised slopes of each outcome on each score, with age controlled, in everyone and within groups.

    `mixed` takes all visits and the covariates. `baseline` is Peck's regression, with its row for age alone.
    """
    if not scores:
        raise Unsupported("no scores are named")
    numeric = [name for name in scores if is_numeric(table[name]) or table[name].isna().all()]
    notes = [
        f"The score {name} is left out: not all of its values are numbers."
        for name in scores
        if name not in numeric
    ]
    age, said = with_age(table, [])
    notes += said
    mixed, published = [], []
    for group, members in samples(table):
        for score in numeric:
            with noting(notes, f"The regression on {score} for group {group}"):
                builder = partial(_score_design, score=score, covariates=[*age, *covariates])
                rows, said = fit_outcomes(outcomes, table[members], builder, "mixed", standardise=True)
                mixed.append(rows.assign(group=group))
                notes += said
        for score in dict.fromkeys([*age, *numeric] if numeric else []):
            with noting(notes, f"The baseline regression on {score} for group {group}"):
                builder = partial(_score_design, score=score, covariates=age)
                rows = fit_outcomes(
                    outcomes, table[members & baseline], builder, "baseline", standardise=True
                ).table
                published.append(rows.assign(group=group))
    parts = [
        correct(pd.concat(rows, ignore_index=True), ["measure", "group"])
        for rows, correct in ((mixed, adjust), (published, as_published))
        if rows
    ]
    rows = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return Findings(rows.assign(exploratory=True), notes)
