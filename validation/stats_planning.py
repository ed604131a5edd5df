"""Whether studies of the planned size reach the planned power: python -m validation.stats_planning

Each trial plans from a pilot cohort of its own, simulates a study of that size with the effect in one of the
nine cells, and runs the default test. Exits with 1 if a power is more than 7 points from the plan.
"""

import argparse
import sys
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from pacflow.seeds import derive_seed
from pacflow.simulate import cohort_values as sim
from pacflow.stats.models.age import linear_design
from pacflow.stats.models.fitting import adjust, fit_outcomes
from pacflow.stats.models.groups import compare_groups, group_design
from pacflow.stats.planning import plan
from validation.stats_trials import ALPHA, COVARIATES

MOST_GAP = 0.07


class Case(NamedTuple):
    effect: str
    size: float
    power: float
    visits: str = "1 to 7 visits"


CASES = (
    Case("group", 0.5, 0.8),
    Case("group", 0.8, 0.9),
    Case("group", 0.8, 0.8, "one visit"),
    Case("age", 0.2, 0.8),
    Case("age", 0.2, 0.9),
    Case("age", 0.3, 0.8, "one visit"),
)


def _cohort(rng: np.random.Generator, case: Case, cases: int, controls: int) -> tuple[pd.DataFrame, ...]:
    attendance = (0, 0) if case.visits == "one visit" else (0.1, 0.8)
    table = sim.simulate_table(rng, {"ASD": cases, "TD": controls}, attendance=attendance)
    return sim.simulate_outcomes(rng, table), table


def trial(case: Case, number: int) -> tuple[int, bool]:
    """The planned number of children, and whether a study of so many finds the effect."""
    rng = np.random.default_rng(derive_seed(number, *map(str, case)))
    rows = plan(*_cohort(rng, case, 40, 20), {case.effect: [case.size]}, COVARIATES).table
    row = rows[rows["power"] == case.power].iloc[0]
    outcomes, table = _cohort(rng, case, *[row["n_subjects"] // 2] * 2)
    # The simulated values have a standard deviation of one.
    if case.effect == "group":
        outcomes.iloc[:, 0] += case.size * (table["group"] == "ASD")
        builder = partial(group_design, covariates=["age_years", *COVARIATES], reference="TD")
        found = compare_groups(outcomes, table, builder, "mixed").table
    else:
        outcomes.iloc[:, 0] += case.size * table["age_years"] / table["age_years"].std()
        builder = partial(linear_design, covariates=COVARIATES)
        found = adjust(fit_outcomes(outcomes, table, builder, "mixed").table, ["measure"])
    return row["n_subjects"], bool(found["p_adjusted"][0] <= ALPHA and found["estimate"][0] > 0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=300, help="per case")
    studies, missed = parser.parse_args().studies, False
    print("| Effect | Size | Visits | Children, median | Planned, % | Reached, % |")
    print("| --- | ---: | --- | ---: | ---: | ---: |")
    for case in CASES:
        children, found = np.array([trial(case, number) for number in range(studies)]).T
        missed |= abs(found.mean() - case.power) > MOST_GAP
        figures = f"{np.median(children):.0f} | {100 * case.power:.0f} | {100 * found.mean():.1f}"
        print(f"| {case.effect} | {case.size} | {case.visits} | {figures} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
