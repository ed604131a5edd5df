"""Quality metrics across the cohort: the recordings that stand out, and whether the groups differ."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import special

OUTLIER_SD = 3
_COLUMNS = ("metric", "group", "n_subjects", "n_recordings", "mean", "sd", "median", "p", "p_adjusted")
_FEWEST = 3  # children per group


def outliers(metrics: pd.DataFrame) -> pd.Series:
    """For each row, the metrics that lie beyond 3 SD of the column's mean, or None."""
    z = (metrics - metrics.mean()) / metrics.std().where(lambda sd: sd > 1e-9)
    flags = [
        "; ".join(f"{name} {value:+.1f} SD" for name, value in row.items() if abs(value) > OUTLIER_SD) or None
        for row in z.to_dict("records")
    ]
    return pd.Series(flags, metrics.index, object)


def kruskal_p(values: pd.Series, groups: pd.Series) -> float:
    """Kruskal-Wallis, corrected for ties. scipy.stats gives the same, and takes a second to import."""
    ranks = values.rank()
    if not ranks.var() > 0:
        return np.nan
    each = ranks.groupby(groups).agg(["mean", "count"])
    statistic = (each["count"] * (each["mean"] - ranks.mean()) ** 2).sum() / ranks.var()
    return float(special.chdtrc(len(each) - 1, statistic))


def compare_groups(qc: pd.DataFrame, metrics: Sequence[str]) -> tuple[pd.DataFrame, list[str]]:
    """Each metric by group, over the included recordings, and the share that is included, over all."""
    qc = qc.dropna(subset="group")
    if qc["group"].nunique() < 2:
        return pd.DataFrame(columns=list(_COLUMNS)), [
            "Quality is not compared between groups: there are not two."
        ]
    values = qc[list(metrics)].where(qc["included"], axis=0).assign(included_percent=100.0 * qc["included"])
    rows, tested = [], 0
    for metric, column in values.items():
        known = qc[["subject", "group"]].assign(value=column).dropna()
        children = known.groupby(["group", "subject"], as_index=False)[
            "value"
        ].mean()  # visits are not independent
        sizes = children["group"].value_counts()
        children = children[children["group"].map(sizes) >= _FEWEST]
        p = kruskal_p(children["value"], children["group"]) if (sizes >= _FEWEST).sum() > 1 else np.nan
        tested += np.isfinite(p)
        for group, part in known.groupby("group"):
            summary = part["value"].agg(["count", "mean", "std", "median"])
            rows.append((metric, group, sizes[group], *summary, p, np.nan))
    table = pd.DataFrame(rows, columns=list(_COLUMNS))
    notes = (
        []
        if tested
        else [f"Quality is not tested between groups: that needs {_FEWEST} children in two groups."]
    )
    return table.assign(p_adjusted=np.minimum(table["p"] * tested, 1)), notes
