"""The cohort's cluster tests, and the summaries inside the regions that they find."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from pacflow.analyses.clusters import checks
from pacflow.analyses.clusters.regions import (
    area_means,
    correlate_regions,
    overlap,
    regions_by_age,
    selected_contrast,
)
from pacflow.analyses.shared.cohort import MAP_DIMS, Cohort, lead_with
from pacflow.analyses.shared.doubts import NO_CLUSTER
from pacflow.analyses.shared.pairs import Pairs
from pacflow.jobs.job import Job
from pacflow.settings.cohort import CohortSettings
from pacflow.stats.clusters.cluster_test import ClusterResult, cluster_columns
from pacflow.stats.cohort import EVERYONE, Findings, Unsupported, noting, ordered_groups, samples, stack
from pacflow.stats.models.design import with_age
from pacflow.stats.models.fitting import TEST_COLUMNS
from pacflow.store.arrays import write_dataset
from pacflow.store.tables import write_table

_CLUSTER_COLUMNS = (*cluster_columns(MAP_DIMS), "significant", "primary")
_SUBSAMPLE_COLUMNS = (
    "group",
    "subsample",
    "n_subjects",
    "n_points",
    "n_points_full",
    "share_recovered",
    "dice",
)
_PRIMARY = {
    "presence": ("mi", "phase_bias"),
    "age": ("mi", "phase_bias"),
    "group": ("mi_z", "phase_bias"),
    "condition": ("mi_z", "phase_bias"),
}


@dataclass
class _Tests:
    """The tests so far, with their clusters numbered through. A test is (effect, measure, group)."""

    alpha: float
    rows: list[pd.DataFrame] = field(default_factory=list)
    maps: dict[tuple[str, str, str], xr.Dataset] = field(default_factory=dict)
    subsamples: list[dict] = field(default_factory=list)
    subsample_share: dict[str, NDArray] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add(self, found: ClusterResult, effect: str, measure: str, group: str) -> None:
        within = f"Group {group}: " if effect == "presence" and group != EVERYONE else ""
        self.notes += [within + note.replace("of the maps", f"of the {measure} maps") for note in found.notes]
        if found.t.isnull().all():
            return
        before = sum(map(len, self.rows))
        rows = found.clusters.assign(cluster=found.clusters["cluster"] + before)
        primary = measure in _PRIMARY[effect] and not within
        rows = rows.assign(significant=rows["p"] <= self.alpha, primary=primary)
        self.rows.append(rows.assign(group=group) if effect == "presence" else rows)
        labels = found.labels.where(found.labels == 0, found.labels + before)
        maps = xr.Dataset(
            {"t": found.t.astype(np.float32), "labels": labels, "significant": found.significant(self.alpha)}
        )
        for name in maps["group"].to_numpy() if "group" in maps.dims else [group]:
            self.maps[effect, measure, str(name)] = (
                maps.sel(group=name, drop=True) if "group" in maps.dims else maps
            )

    def present(self, measure: str, group: str = EVERYONE, sign: int = 1) -> NDArray:
        """The points in significant clusters of presence."""
        maps = self.maps.get(("presence", measure, group))
        return (
            np.zeros((), bool) if maps is None else (maps["significant"] & (sign * maps["t"] > 0)).to_numpy()
        )

    def groups(self) -> list[str]:
        return [
            group
            for effect, measure, group in self.maps
            if (effect, measure) == ("presence", "mi") and group != EVERYONE
        ]


def run(job: Job[CohortSettings]) -> None:
    cohort = Cohort(job)
    tests = _Tests(cohort.stats["alpha"])

    def clusters() -> Findings:
        for measure in (name for name in job.settings["measures"] if name in cohort.map_names):
            _test_measure(cohort, measure, tests)
        if tests.maps and not any(rows["significant"].any() for rows in tests.rows):
            tests.notes.append("No cluster is significant.")
        return Findings(stack(tests.rows, _CLUSTER_COLUMNS), tests.notes)

    def subsamples() -> Findings:
        if not cohort.stats["subsamples"]:
            raise Unsupported("stats.subsamples is 0")
        if not tests.subsamples:
            raise Unsupported("it takes two groups of different sizes that both have a cluster test")
        return Findings(pd.DataFrame(tests.subsamples), [])

    _write_clusters(cohort, tests, clusters)
    cohort.write("cluster_subsamples", "The check by subsampling", _SUBSAMPLE_COLUMNS, subsamples)
    _write_regions(cohort, tests)


def contrast(job: Job[CohortSettings], reference: Job[CohortSettings]) -> None:
    """One condition less the reference condition, within the visits that have both."""
    pairs = Pairs(job, reference)
    cohort, tests = pairs.cohort, _Tests(pairs.cohort.stats["alpha"])

    def clusters() -> Findings:
        pairs.require()
        for measure in (name for name in job.settings["measures"] if name in cohort.map_names):
            # MI's bias depends on the amount of data; its z does not.
            if f"{measure}_z" not in job.settings["measures"]:
                found = cohort.clusters(pairs.map(measure), "presence", pairs.both, pairs.label, tail=0)
                rows = found.clusters.assign(effect="condition", reference=pairs.reference)
                rows["p"] = np.minimum(rows["p"] * pairs.family, 1)
                tests.add(replace(found, clusters=rows), "condition", measure, EVERYONE)
        return Findings(stack(tests.rows, _CLUSTER_COLUMNS), tests.notes)

    _write_clusters(cohort, tests, clusters, pairs.stronger)


def _write_clusters(
    cohort: Cohort,
    tests: _Tests,
    compute: Callable[[], Findings],
    judged_in: Callable[[Mapping[Any, Any]], Cohort] | None = None,
) -> None:
    """With their doubts. `judged_in` gives the cohort whose maps a cluster is checked against."""
    rows, notes = stack([], _CLUSTER_COLUMNS), list[str]()
    with noting(notes, "The cluster analysis"):
        rows, notes = compute()
    maps = _dataset(tests)
    if tests.maps and cohort.stats["neighbours"]:
        maps = maps.assign_coords(
            {axis: ("channel", at) for axis, at in zip("xyz", cohort.positions.T, strict=True)}
        )
    rows = checks.checked(rows, maps, judged_in or (lambda row: cohort))
    write_table(
        rows[[*_CLUSTER_COLUMNS, "doubts"]], cohort.job.output["clusters"], [*notes, *cohort.group_notes]
    )
    shown = rows.loc[rows["significant"].astype(bool), [*checks.COLUMNS, "doubts"]]
    write_table(shown, cohort.job.output["cluster_checks"], [NO_CLUSTER] * shown.empty)
    write_dataset(maps, cohort.job.output["cluster_maps"])


def _test_measure(cohort: Cohort, measure: str, tests: _Tests) -> None:
    maps = cohort.map(measure)
    surrogate = cohort.map(f"{measure}_surrogate") if f"{measure}_surrogate" in cohort.map_names else None
    if surrogate is not None and surrogate.isnull().all():
        tests.notes.append(f"There are no surrogates of {measure}, so its presence was not tested.")
        surrogate = None
    if surrogate is not None:
        for group, members in samples(cohort.table):
            tests.add(cohort.presence(maps, surrogate, members, group), "presence", measure, group)
        if measure == "mi":
            _subsample(cohort, maps, surrogate, tests)
    # The preprint's test of age needs the surrogates, and no paper tests the group difference by clusters.
    paper = "mariscal" if cohort.published and surrogate is not None else None
    found = cohort.clusters(maps, "age", surrogate=surrogate, covariates=cohort.covariates, published=paper)
    tests.add(found, "age", measure, EVERYONE)
    with noting(tests.notes, "The cluster test of group"):
        reference = ordered_groups(cohort.table, cohort.reference)[0]
        covariates, said = with_age(cohort.table, cohort.covariates)
        tests.notes += said
        found = cohort.clusters(
            maps, "group", surrogate=surrogate, covariates=covariates, reference=reference
        )
        tests.add(found, "group", measure, found.t.attrs.get("group", ""))


def _subsample(cohort: Cohort, maps: xr.DataArray, surrogate: xr.DataArray, tests: _Tests) -> None:
    """Peck's check: cut each larger group to the size of the smallest, and test presence again."""
    table = cohort.table[cohort.baseline[0]] if cohort.paper == "peck" else cohort.table
    children = {group: table["subject"][table["group"] == group].unique() for group in tests.groups()}
    size = min(map(len, children.values()), default=0)
    for group in (name for name in children if len(children[name]) > size and cohort.stats["subsamples"]):
        found = []
        for number in range(1, cohort.stats["subsamples"] + 1):
            label = f"{group} subsample {number}"
            chosen = np.random.default_rng(cohort.seed(label)).choice(
                list(children[group]), size, replace=False
            )
            result = cohort.presence(maps, surrogate, cohort.table["subject"].isin(chosen).to_numpy(), label)
            found.append(result.significant(tests.alpha).to_numpy())
            about = {"group": group, "subsample": number, "n_subjects": size}
            tests.subsamples.append(about | overlap(found[-1], tests.present("mi", group)))
        tests.subsample_share[group] = np.mean(found, axis=0)


def _dataset(tests: _Tests) -> xr.Dataset:
    if not tests.maps:
        return xr.Dataset()
    names = np.array(list(tests.maps)).T
    dataset = xr.concat(list(tests.maps.values()), "test").assign_coords(
        {key: ("test", values) for key, values in zip(("effect", "measure", "group"), names, strict=True)}
    )
    if groups := tests.groups():
        dims, blank = ("presence_group", *MAP_DIMS), np.full(dataset["t"].shape[1:], np.nan)
        dataset = dataset.assign_coords(presence_group=groups)
        dataset["has_cluster"] = dims, np.stack([tests.present("mi", group) for group in groups])
        dataset["subsample_share"] = (
            dims,
            np.stack([tests.subsample_share.get(group, blank) for group in groups]),
        )
    return dataset


def _region_values(cohort: Cohort, tests: _Tests) -> tuple[pd.DataFrame, list[str]]:
    """Each recording's mean in each region; and the names of the regions that depend on the groups."""
    z = cohort.map("mi_z").to_numpy()
    biased = {
        "negative_bias": tests.present("phase_bias", sign=-1),
        "positive_bias": tests.present("phase_bias"),
    }
    areas = {"all": np.ones(z.shape[1:], bool), "coupled": tests.present("mi"), **biased}
    by_group, groups = {}, tests.groups()
    if len(groups) > 1:
        tally = np.sum([tests.present("mi", group) for group in groups], axis=0)
        by_group = {f"only {group}": tests.present("mi", group) & (tally == 1) for group in groups}
        by_group["every group"] = tally == len(groups)
    means = {("mi_z", name): values for name, values in area_means(z, areas | by_group).items()}
    if "phase_bias" in cohort.map_names:
        bias = area_means(cohort.map("phase_bias").to_numpy(), biased)
        means |= {("phase_bias", name): values for name, values in bias.items()}
    return pd.DataFrame(means).rename_axis(columns=["measure", "region"]), list(by_group)


def _write_regions(cohort: Cohort, tests: _Tests) -> None:
    table, who = cohort.table, ["subject", "session", "age_years", "group"]

    def values() -> Findings:
        means = _region_values(cohort, tests)[0]
        parts = [
            table[who].assign(measure=measure, region=region, value=means[measure, region])
            for measure, region in means
        ]
        return Findings(pd.concat(parts), [])

    def models() -> Findings:
        means, by_group = _region_values(cohort, tests)
        chosen = means.columns.get_level_values("region").isin(by_group)
        parts, notes = [], cohort.missing()
        with noting(notes, "The change with age in the cluster regions"):
            rows, said = regions_by_age(means.loc[:, ~chosen], table, cohort.covariates)
            parts.append(rows)
            notes += said
        negative, positive = ("phase_bias", "negative_bias"), ("phase_bias", "positive_bias")
        if negative in means and positive in means:
            with noting(notes, "The correlation between the two regions of phase bias"):
                parts.append(
                    correlate_regions(means[[negative]], table, means[positive].to_numpy(), "positive_bias")
                )
        if cohort.published and chosen.any():
            with noting(notes, "The group contrast in the cluster regions"):
                parts.append(
                    selected_contrast(means.loc[:, chosen], table, cohort.baseline[0], cohort.reference)
                )
        leading = "pearson" if cohort.published else "mixed"
        return lead_with(
            Findings(stack(parts, columns), notes),
            lambda rows: (rows["model"] == leading) & (rows["term"] == "age") & (rows["region"] != "all"),
        )

    columns = ["measure", "region", *TEST_COLUMNS, "group", "reference"]
    cohort.write(
        "cluster_values", "The mean in each cluster region", [*who, "measure", "region", "value"], values
    )
    cohort.write("cluster_regions", "The summary of the cluster regions", columns, models)
