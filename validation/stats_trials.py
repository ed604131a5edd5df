"""One simulated cohort, and how a test's result on it is judged.

With `planted` false there is nothing to find, and a trial records whether each family found anything.
With it true, it records whether the planted effect was found in its place and with its sign.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from pacflow.seeds import derive_seed
from pacflow.simulate import cohort_values as sim
from pacflow.stats.clusters.cluster_test import ClusterResult
from pacflow.stats.cohort import MIN_PER_GROUP, baseline_rows

ALPHA = 0.05
DRAWS = 199
COVARIATES = ["sex", "site"]
DEFAULT, PUBLISHED, STRAY, COVERAGE = "default", "as published", "stray", "coverage"


@dataclass(frozen=True)
class Scenario:
    name: str
    children: tuple[int, int]
    spread: float = 1  # of the small group over the large one
    slopes: float = 0  # the standard deviation of the children's own age slopes
    short: str | None = None  # who has a third as much clean data: the small "group", or the "young"


MAIN = Scenario("60 children", (40, 20))
SMALL = Scenario("24 children", (16, 8))
SPREAD = Scenario("spread", (40, 20), spread=2)
SLOPES = Scenario("slopes", (40, 20), slopes=0.5)
UNEVEN = Scenario("both", (40, 20), spread=2, slopes=0.5)
SHORT_GROUP = Scenario("short group", (40, 20), short="group")
SHORT_YOUNG = Scenario("short young", (40, 20), short="young")


class Outcome(NamedTuple):
    test: str
    kind: str
    value: float


class Trial:
    def __init__(self, scenario: Scenario, planted: bool, number: int, part: str) -> None:
        self.scenario, self.planted = scenario, planted
        self.seed = derive_seed(number, scenario.name, str(planted), part)
        self.modes = [(DEFAULT, None), *[(PUBLISHED, "mariscal")] * (scenario == MAIN)]
        self.rng = np.random.default_rng(self.seed)
        self.sizes = dict(zip(("ASD", "TD"), scenario.children, strict=True))
        self.table = sim.simulate_table(self.rng, self.sizes)
        self.baseline = baseline_rows(self.table)[0]
        self.age = self.table["age_years"].to_numpy() - np.mean(sim.VISIT_AGES)
        self.case = (self.table["group"] == "ASD").to_numpy(float)
        self.length = None  # of each recording's clean data, relative to a usual one
        if scenario.short:
            short = 1 - self.case if scenario.short == "group" else self.table["age_years"].to_numpy() < 0.9
            self.length = self.rng.lognormal(0, 0.25, len(self.table)) / (1 + 2 * short)
        if scenario.short == "group":
            self.table["score"] += 15 * (1 - self.case)  # so that precision varies with the score too

    @property
    def comparable(self) -> bool:
        """In a small cohort, a group can have too few children at baseline for any test there."""
        cases = self.case[self.baseline]
        return bool(min(cases.sum(), (1 - cases).sum()) >= MIN_PER_GROUP)

    @property
    def confounded(self) -> bool:
        """Whether the covariates spell out the group at baseline, which leaves no adjusted test there."""
        known = pd.get_dummies(self.table.loc[self.baseline, list(COVARIATES)]).to_numpy(float)
        both = np.column_stack([known, self.case[self.baseline]])
        return bool(np.linalg.matrix_rank(both) == np.linalg.matrix_rank(known))

    def roughen(self, noise: np.ndarray) -> np.ndarray:
        noise = (noise.T * np.where(self.case, 1, self.scenario.spread)).T
        if not self.scenario.slopes:
            return noise
        slopes = sim.child_noise(self.rng, self.table, noise.shape[1:], 1.0, float(noise.ndim > 2))
        return noise + self.scenario.slopes * (slopes.T * self.age).T

    def judge(self, test: str, rows: pd.DataFrame, right: pd.Series, p: str = "p_adjusted") -> Outcome:
        """Whether any of a family's rows is significant or, with an effect planted, any `right` one."""
        assert rows[p].notna().any(), test
        found = (rows[p] <= ALPHA) & (right[rows.index] if self.planted else True)
        return Outcome(
            test, PUBLISHED if rows.get("as_published", pd.Series()).any() else DEFAULT, found.any()
        )

    def clusters(
        self, test: str, found: ClusterResult, kind: str, *planted: tuple[str, int]
    ) -> Iterator[Outcome]:
        """The first `planted` (channel, sign) is looked for. A cluster that is none of them is a stray."""
        assert found.t.notnull().any(), test
        rows = found.clusters[found.clusters["p"] <= ALPHA]
        places = set(zip(rows["channel"], rows["sign"], strict=True))
        yield Outcome(test, kind, planted[0] in places if self.planted else bool(places))
        if self.planted and kind == DEFAULT:
            yield Outcome(test, STRAY, bool(places - set(planted)))
