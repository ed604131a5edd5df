"""Write the data sets that values.R fits: python tests/stats/models/in_r/make.py"""

from pathlib import Path

import numpy as np
import pandas as pd

from pacflow.simulate.cohort_values import child_noise, simulate_table, skewed


def cohort(seed, children, slopes, conditions=(), **options):
    rng = np.random.default_rng(seed)
    table = simulate_table(rng, children, **options).rename(columns={"age_years": "age"})
    table["site"] = rng.choice(list("abcde"), 999)[table["subject"].astype(int)]
    visit = 0.6 * rng.standard_normal(len(table))
    if conditions:
        table = pd.concat([table.assign(condition=name) for name in conditions], ignore_index=True)
        table["value"] = np.tile(visit, len(conditions))
        table["value"] += (table["condition"] == conditions[0]) * (0.4 + 0.7 * child_noise(rng, table, (), 1))
        table = table[rng.random(len(table)) < 0.85]
    value = (
        skewed(child_noise(rng, table, ()), 0.4)
        + (0.3 + slopes * child_noise(rng, table, (), 1)) * table["age"]
    )
    value += 0.5 * (table["group"] == "ASD") + table["site"].map(
        dict(zip("abcde", rng.normal(0, 0.7, 5), strict=True))
    )
    return table.assign(value=value + table.get("value", 0))


if __name__ == "__main__":
    sets = {
        "infants": cohort(1, {"ASD": 30, "TD": 15}, 0.5),
        "small": cohort(2, {"ASD": 9, "TD": 5}, 0.0, attendance=(0.2, 0.7)),
        "sparse": cohort(3, {"ASD": 25, "ADHD": 12, "TD": 18}, 0.3, attendance=(0.05, 0.35)),
        "conditions": cohort(4, {"ASD": 14, "TD": 9}, 0.2, ("closed", "open"), ages=(1, 2, 3, 4)),
    }
    table = pd.concat(sets, names=["data", None]).reset_index(0)
    table.round(3).to_csv(Path(__file__).with_name("data.tsv"), sep="\t", index=False, na_rep="NA")
