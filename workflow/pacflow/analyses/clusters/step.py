"""The cohort's cluster tests: of presence, age and group, and between conditions."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pacflow.analyses.clusters import checks
from pacflow.analyses.clusters.region_tables import write_regions
from pacflow.analyses.clusters.regions import (
    overlap,
)
from pacflow.analyses.clusters.tally import Tally, as_dataset
from pacflow.analyses.shared.cohort import MAP_DIMS, Cohort
from pacflow.analyses.shared.doubts import NO_CLUSTER
from pacflow.analyses.shared.pairs import Pairs
from pacflow.jobs.job import Job
from pacflow.settings.cohort import CohortSettings
from pacflow.stats.clusters.cluster_test import cluster_columns
from pacflow.stats.cohort import EVERYONE, Findings, Unsupported, noting, ordered_groups, samples, stack
from pacflow.stats.models.design import with_age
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


def run(job: Job[CohortSettings]) -> None:
    cohort = Cohort(job)
    tests = Tally(cohort.stats["alpha"])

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
    write_regions(cohort, tests)


def contrast(job: Job[CohortSettings], reference: Job[CohortSettings]) -> None:
    """One condition less the reference condition, within the visits that have both."""
    pairs = Pairs(job, reference)
    cohort, tests = pairs.cohort, Tally(pairs.cohort.stats["alpha"])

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
    tests: Tally,
    compute: Callable[[], Findings],
    judged_in: Callable[[Mapping[Any, Any]], Cohort] | None = None,
) -> None:
    """With their doubts. `judged_in` gives the cohort whose maps a cluster is checked against."""
    rows, notes = stack([], _CLUSTER_COLUMNS), list[str]()
    with noting(notes, "The cluster analysis"):
        rows, notes = compute()
    maps = as_dataset(tests)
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


def _test_measure(cohort: Cohort, measure: str, tests: Tally) -> None:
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


def _subsample(cohort: Cohort, maps: xr.DataArray, surrogate: xr.DataArray, tests: Tally) -> None:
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
