"""For each effect, the statistic and the kind of random draw that the cluster engine is given."""

from collections.abc import Callable
from dataclasses import dataclass
from math import comb

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pacflow.stats.clusters import map_statistics
from pacflow.stats.clusters.engine import Clustering, Rule, find_clusters, orders, sign_flips
from pacflow.stats.cohort import (
    Unsupported,
    require_children,
)
from pacflow.stats.models.age import linear_design
from pacflow.stats.models.design import Design
from pacflow.stats.models.groups import group_design


@dataclass(frozen=True)
class MapTest:
    """One test's maps and settings. Each effect returns its clusters and the table's rows that it used."""

    real: NDArray
    surrogate: NDArray | None
    rule: Rule
    paper: str | None
    permutations: int
    seed: int
    threads: int
    notes: list[str]
    adjacent: NDArray | None = None

    def _values(self, maps: NDArray | None, table: pd.DataFrame, channel: int) -> NDArray:
        if maps is None:
            return np.zeros((len(table), self.real[0, 0].size))
        return maps[table.index.to_numpy(), channel].reshape(len(table), -1).astype(float)

    def _difference(self, table: pd.DataFrame, channel: int) -> NDArray:
        return self._values(self.real, table, channel) - self._values(self.surrogate, table, channel)

    def _run(self, statistic: Callable, units: int, arrangements: int | None = None) -> Clustering:
        """Draws are orders if their number of distinct `arrangements` is given, else sign flips."""
        rng = np.random.default_rng(self.seed)
        if arrangements is None:
            draws = sign_flips(rng, units, self.permutations, half=self.paper == "mariscal")
            arrangements = 2**units // len(self.rule.signs)
        else:
            draws = orders(rng, units, self.permutations)
        found = find_clusters(
            statistic, self.real.shape[1:], draws, self.rule, rng, self.threads, self.adjacent
        )
        if np.isnan(found.t).all():
            raise Unsupported("no point of the maps has enough children with values that vary")
        if arrangements < 20 and not self.paper:
            self.notes.append(f"With {units} children, a cluster test cannot be expected to reach p = 0.05.")
        return found

    def _designed(self, table: pd.DataFrame, design: Design) -> tuple[pd.DataFrame, NDArray, NDArray]:
        self.notes.extend(design.notes)
        return table.loc[design.rows], design.matrix[:, 1], np.delete(design.matrix, 1, axis=1)

    def presence(self, table: pd.DataFrame) -> tuple[Clustering, pd.DataFrame]:
        require_children(table, "a map")
        unit = np.arange(len(table)) if self.paper else pd.factorize(table["subject"])[0]
        return self._run(
            lambda c: map_statistics.one_sample(self._difference(table, c), unit), int(unit.max()) + 1
        ), table

    def age(self, table: pd.DataFrame, covariates: list[str]) -> tuple[Clustering, pd.DataFrame]:
        design = linear_design(table, covariates)
        table, ages, nuisance = self._designed(table, design)

        def statistic(channel: int) -> map_statistics.Statistic:
            if self.paper:
                real, chance = (self._values(maps, table, channel) for maps in (self.real, self.surrogate))
                return map_statistics.age_by_surrogate(real, chance, ages)
            return map_statistics.clustered_slope(
                self._difference(table, channel), ages, nuisance, design.child
            )

        return self._run(statistic, len(table) if self.paper else table["subject"].nunique()), table

    def group(
        self, table: pd.DataFrame, covariates: list[str], reference: str
    ) -> tuple[Clustering, pd.DataFrame]:
        design = group_design(table, covariates, reference)
        table, member, nuisance = self._designed(table, design)

        def statistic(channel: int) -> map_statistics.Statistic:
            return map_statistics.group_difference(
                self._difference(table, channel), member, nuisance, design.child
            )

        children, members = table["subject"].nunique(), len(set(design.child[member == 1]))
        mirrored = 2 if 2 * members == children and len(self.rule.signs) == 2 else 1
        return self._run(statistic, children, comb(children, members) // mirrored), table
