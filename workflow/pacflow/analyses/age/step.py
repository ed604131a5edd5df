"""The cohort's change with age: models, trajectories and the phase-max shares."""

from contextlib import suppress

import numpy as np
import pandas as pd
import xarray as xr

from pacflow.analyses.shared.cohort import CELL, MAP_DIMS, Cohort, lead_with
from pacflow.analyses.shared.phase_bins import SHARE_LEVELS, bin_shares, shares_by_age
from pacflow.jobs.job import Job
from pacflow.settings.cohort import CohortSettings
from pacflow.stats.circular import direction, unit_vectors
from pacflow.stats.cohort import EVERYONE, MIN_CHILDREN, Findings, Unsupported, group_names, session_order
from pacflow.stats.models.age import TRAJECTORY_COLUMNS, age_models, trajectories
from pacflow.stats.models.design import with_length
from pacflow.stats.models.fitting import TEST_COLUMNS
from pacflow.store.arrays import write_dataset


def run(job: Job[CohortSettings]) -> None:
    cohort = Cohort(job)
    table, covariates, df = cohort.table, cohort.covariates, cohort.stats["spline_df"]
    leading = "pearson" if cohort.published else "mixed"
    notes = [*cohort.missing(), *cohort.group_notes, *cohort.empty_cells()]

    def models() -> Findings:
        found = age_models(cohort.outcomes(), table, covariates, cohort.reference, df)
        return lead_with(
            found,
            lambda rows: (rows["model"] == leading) & (rows["term"] == "age") & cohort.leads(rows["measure"]),
        )

    cohort.write("age", "The analysis of age", [*CELL, *TEST_COLUMNS, "group", "reference"], models, notes)
    cohort.write(
        "trajectories",
        "The trajectory over age",
        [*CELL, *TRAJECTORY_COLUMNS],
        lambda: trajectories(cohort.outcomes(), table, covariates, df),
        notes,
    )

    arrays = xr.Dataset()

    def phase_bins() -> Findings:
        phase_max = cohort.map("phase_max")
        shares, said = _shares(cohort, phase_max)
        arrays.update(_arrays(cohort, phase_max, shares))
        pairs = shares.columns.unique("band_pair")[-1]
        rows, more = shares_by_age(shares, *with_length(table, covariates, cohort.segments))
        return lead_with(
            Findings(rows, said + more),
            lambda rows: (rows["model"] == leading) & (rows["band_pair"] == pairs),
        )

    columns = [*SHARE_LEVELS, *TEST_COLUMNS]
    cohort.write("age_phase_bins", "The change of phase max with age", columns, phase_bins, cohort.missing())
    write_dataset(arrays, job.output["phase_shares"])


def _shares(cohort: Cohort, phase_max: xr.DataArray) -> Findings:
    """Over `all` pairs and, as in the eNeuro paper, over those that are `coupled`: in a cluster of MI."""
    areas = cohort.areas(phase_max, {"all": {"phase": (0, np.inf), "amplitude": (0, np.inf)}})
    with suppress(Unsupported):
        # The clusters step runs the same test with the same seed, and so finds the same clusters.
        found = cohort.presence(cohort.map("mi"), cohort.map("mi_surrogate"), label=EVERYONE)
        coupled = found.significant(cohort.stats["alpha"]).to_numpy()
        areas |= {(region, "coupled"): points & coupled for (region, _), points in areas.items()}
    shares = bin_shares(phase_max.to_numpy(), areas)
    if "coupled" in shares.columns.unique("band_pair"):
        return Findings(shares, [])
    return Findings(
        shares, ["There is no significant cluster of coupling, so the shares are over all pairs only."]
    )


def _arrays(cohort: Cohort, phase_max: xr.DataArray, shares: pd.DataFrame) -> xr.Dataset:
    """Each recording's shares, and the circular mean of phase max for everyone, per group and per session."""
    table = cohort.table
    axes = {name: list(shares.columns.unique(name)) for name in SHARE_LEVELS}
    grid = shares.reindex(columns=pd.MultiIndex.from_product(list(axes.values())))
    share = grid.to_numpy(np.float32).reshape(len(table), *map(len, axes.values()))

    sizes = table["session"].value_counts()
    axes["group"] = [EVERYONE, *group_names(table)]
    axes["visit"] = [name for name in session_order(table) if sizes[name] >= MIN_CHILDREN]
    members = [np.ones(len(table), bool), *(table["group"] == name for name in axes["group"][1:])]
    members += [table["session"] == name for name in axes["visit"]]
    weights, angles = np.array(members, float), phase_max.to_numpy()
    means = np.stack(
        [direction(np.tensordot(weights, unit_vectors(angles[:, c]), 1)) for c in range(angles.shape[1])],
        axis=1,
    )
    by_group, by_visit = np.split(means.astype(np.float32), [len(axes["group"])])

    ids = {name: ("recording", table[name].fillna("").to_numpy(str)) for name in ("subject", "session")}
    return xr.Dataset(
        {
            "share": (("recording", *SHARE_LEVELS), share),
            "phase_max_by_group": (("group", *MAP_DIMS), by_group),
            "phase_max_by_visit": (("visit", *MAP_DIMS), by_visit),
        },
        {
            **ids,
            **axes,
            "visit": np.array(axes["visit"], str),
            **{dim: phase_max[dim].to_numpy() for dim in MAP_DIMS},
        },
    )
