"""How many children a new study needs, from the variances of a cohort like it. Groups must be settled.

The new study has this cohort's visits and covariates. A group effect is a difference between two equal
groups, and an age effect a slope per standard deviation of age. Both are in standard deviations of what the
model leaves of one recording's value. The observed effects play no part.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from pacflow.stats.cohort import Findings, Unsupported, group_names
from pacflow.stats.models.design import Design, build, complete_rows, with_age
from pacflow.stats.models.fitting import Fitted, each_fit
from pacflow.stats.models.inference import MixedFit

PLANNING_COLUMNS = ("size", "power", "n_subjects", "estimate", "sd", "reliability", "alpha", "n_pilot")
POWERS = (0.8, 0.9)
LEAST_CHILDREN = 10
_FEWEST, _MOST = 6, 10**7


class Precision(NamedTuple):
    """Of one effect's estimate in a study of n children."""

    variance: float  # times n, without what the covariates cost
    df: float  # over n
    covariates: int  # coefficients that each cost a child
    unit: float  # the estimate that a size of one stands for


def power(children: NDArray, size: NDArray, precision: Precision, alpha: float) -> NDArray:
    """Of the two-sided t test. Covariates that chance leaves unbalanced widen the standard error."""
    free = np.maximum(children - precision.covariates - 3, 1)
    se = np.sqrt(precision.variance / children * (children - 3) / free)
    df = np.maximum(precision.df * (children - precision.covariates - 2), 1)
    missed = special.nctdtr(df, size * precision.unit / se, special.stdtrit(df, 1 - alpha / 2))
    return 1 - np.nan_to_num(missed)


def children_needed(sizes: NDArray, powers: NDArray, precision: Precision, alpha: float) -> NDArray:
    """The smallest even number of children that reaches each power."""
    low = np.full(len(sizes), (_FEWEST + precision.covariates + 1) // 2)
    high = np.full(len(sizes), _MOST // 2)
    while (low < high).any():
        middle = (low + high) // 2
        enough = power(2 * middle, sizes, precision, alpha) >= powers
        low, high = np.where(enough, low, np.minimum(middle + 1, high)), np.where(enough, middle, high)
    return 2 * low


def _design(table: pd.DataFrame, covariates: Sequence[str]) -> Design:
    """What age, group and the covariates explain is no part of the variances."""
    covariates = with_age(table, [name for name in covariates if name != "age_years"])[0]
    covariates += ["group"] * (len(group_names(table)) > 1)
    return build(complete_rows(table, [], covariates), {}, covariates)


def _precisions(fitted: Fitted, fit: MixedFit) -> tuple[dict[str, Precision], float]:
    """Per effect; and the age slope's clustered variance over the model's, which unequal slopes raise."""
    design, visits = fitted.design, np.bincount(fitted.design.child)
    sd = float(np.sqrt(fit.child_variance + fit.residual_variance))
    weights = 1 / (fit.child_variance + fit.residual_variance / visits)
    others = sum(not name.startswith("group: ") for name in design.names[1:])
    evenness = weights.mean() ** 2 / (weights**2).mean()
    found = {"group": Precision(4 / weights.mean(), evenness, others, sd)}
    if "age_years" not in design.names:
        return found, np.nan
    slope, ages = (
        fit.contrasts(design.weights("age_years")),
        design.matrix[:, design.names.index("age_years")],
    )
    # With repeated visits the slope comes mostly from within children, where covariates cost next to nothing.
    children, spent = len(visits), len(design.names) - 2 if visits.max() == 1 else 0
    variance = slope.se[0] ** 2 * children * max(children - spent - 3, 1) / (children - 3)
    found["age"] = Precision(variance, slope.df_robust[0] / children, spent, sd / ages.std(ddof=1))
    return found, float(slope.se_robust[0] / slope.se[0]) ** 2


def plan(
    outcomes: pd.DataFrame,
    table: pd.DataFrame,
    sizes: Mapping[str, Sequence[float]],
    covariates: Sequence[str] = (),
    alpha: float = 0.05,
) -> Findings:
    """A row per effect in `sizes` ("group" or "age"), outcome, size and power.

    The level is the first step of Holm's correction over a measure's outcomes, which holds if only one of
    them has the effect.
    """
    whole = _design(table, covariates) if table["subject"].nunique() >= LEAST_CHILDREN else None
    if whole is None or whole.child.max() + 1 < LEAST_CHILDREN:
        raise Unsupported(f"it takes at least {LEAST_CHILDREN} children to estimate the variances")
    families: dict[Any, list[tuple[Fitted, MixedFit]]] = {}
    for fitted in each_fit(outcomes, table, partial(_design, covariates=covariates), whole):
        if isinstance(fitted.fit, MixedFit) and fitted.design.child.max() + 1 >= LEAST_CHILDREN:
            families.setdefault(fitted.labels.get("measure"), []).append((fitted, fitted.fit))
    if not families:
        raise Unsupported(f"no outcome varies among at least {LEAST_CHILDREN} children")

    rows = []
    for family in families.values():
        precisions, ratios = zip(*(_precisions(*each) for each in family), strict=True)
        excess = max(np.nan_to_num(ratios, nan=1).mean(), 1)
        for (fitted, fit), found in zip(family, precisions, strict=True):
            total, children = fit.child_variance + fit.residual_variance, int(fitted.design.child.max()) + 1
            about = {"sd": total**0.5, "alpha": alpha / len(family), "n_pilot": children}
            about["reliability"] = fit.child_variance / total if children < len(fitted.values) else np.nan
            for effect in (name for name in sizes if name in found and len(sizes[name])):
                own = found[effect]
                own = own._replace(variance=own.variance * excess) if effect == "age" else own
                size, wanted = np.repeat(sizes[effect], len(POWERS)), np.tile(POWERS, len(sizes[effect]))
                needed = children_needed(size, wanted, own, about["alpha"])
                rows += [
                    {"effect": effect, **fitted.labels, "size": each, "power": chance, "n_subjects": int(n)}
                    | {"estimate": each * own.unit, **about}
                    for each, chance, n in zip(size, wanted, needed, strict=True)
                ]
    ageless = "age_years" not in whole.names and len(sizes.get("age", ()))
    notes = ["The recordings' ages are missing or all the same, so no age effect is planned."] * bool(ageless)
    return Findings(pd.DataFrame(rows), notes)
