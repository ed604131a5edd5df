"""The error rates of the tests between conditions, in null cohorts where some visits lack a condition.

python -m validation.conditions [COHORTS]
"""

import sys

import numpy as np
import pandas as pd

from pacflow import cluster_test
from pacflow.analyses.conditions.contrasts import contrast_models
from pacflow.simulate.cohort_values import simulate_maps, simulate_table, summarise_maps


def null_cohort(seed: int) -> dict[str, bool]:
    """Whether each family of tests found anything.

    A child's maps are drawn anew in each condition, so children differ in their difference. Each condition is
    missing at a fifth of the visits.
    """
    rng = np.random.default_rng(seed)
    table = simulate_table(rng, {"ASD": 16, "TD": 12}, (1.0, 2.0), (0.7, 1.0))
    both = (rng.random((2, len(table))) > 0.2).all(axis=0)
    table = table[both].reset_index(drop=True)
    maps = [simulate_maps(rng, table, (), 4) for _ in range(2)]
    ids = pd.MultiIndex.from_frame(table[["subject", "session"]])
    first, second = (
        summarise_maps(each, table)
        .pivot(index=list(ids.names), columns=["region", "band_pair"], values=["mi_z"])
        .rename_axis(columns=["measure", "region", "band_pair"])
        .loc[ids]
        .reset_index(drop=True)
        for each in maps
    )
    rows = contrast_models(first - second, table, "a - b").table
    found = (rows["p_adjusted"] <= 0.05).groupby(rows["model"]).any().to_dict()
    difference = (maps[0]["mi_z"] - maps[1]["mi_z"]).rename("mi_z")
    clusters = cluster_test(difference, table, "presence", tail=0, permutations=199, seed=seed).clusters
    return found | {"clusters": bool((clusters["p"] <= 0.05).any())}


def main(cohorts: int = 500) -> None:
    rates = pd.DataFrame(map(null_cohort, range(cohorts))).mean()
    print(f"Family-wise error in {cohorts} null cohorts:")
    for test, rate in rates.items():
        print(f"  {test}: {rate:.1%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
