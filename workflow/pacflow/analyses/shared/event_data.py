"""What the cohort steps of the two event presets share: their markers, stacked files and cluster tests."""

import json
from collections import Counter
from collections.abc import Collection, Mapping

import pandas as pd
import xarray as xr

from pacflow.analyses.shared.cohort import Cohort
from pacflow.analyses.shared.event_clusters import ClusterSeries
from pacflow.analyses.shared.study import StudyData
from pacflow.eeg import markers
from pacflow.errors import StudyError
from pacflow.identity import IDS
from pacflow.store.arrays import read_dataset
from pacflow.store.netcdf import read_variables


def require_markers(study: StudyData, ending: str) -> None:
    """A name that no recording has is the config's mistake. Those that cleaning excluded are not searched."""
    files = (study.file(visit["subject"], visit["session"], ending) for visit in study.visits)
    searched = [
        Counter(json.loads(text)) for file in files if (text := read_variables(file)[1].get("markers"))
    ]
    found = sum(searched, Counter[str]())
    if searched and (missing := markers.absent(study.config["events"], found)):
        raise StudyError(f"events: no recording has the {markers.lacking(missing, found)}")


def stacked(
    study: StudyData, recordings: pd.DataFrame, ending: str, variables: Mapping[str, Collection[str]]
) -> xr.Dataset:
    """These variables, each given with its dimensions, of all recordings along `recording`."""
    ids = recordings[IDS].to_numpy(object)
    axes = {dim for dims in variables.values() for dim in dims}
    first = read_variables(study.file(ids[0, 0], ids[0, 1], ending), {*axes, *variables})[0]
    arrays = {name: first[name][None].repeat(len(ids), axis=0) for name in variables}
    for index, (subject, session) in enumerate(ids):
        for name, values in read_variables(study.file(subject, session, ending), variables)[0].items():
            arrays[name][index] = values
    return xr.Dataset(
        {name: (("recording", *dims), arrays[name]) for name, dims in variables.items()},
        {dim: first[dim] for dim in sorted(axes)}
        | {name: ("recording", ids[:, i]) for i, name in enumerate(IDS)},
    )


def in_order(cohort: Cohort, stem: str) -> xr.Dataset:
    """A gathered file, with its recordings in the order of the cohort's table."""
    maps = read_dataset(cohort.job.input[stem])
    own = pd.MultiIndex.from_arrays([maps[name].to_numpy().astype(object) for name in IDS])
    order = own.get_indexer(pd.MultiIndex.from_frame(cohort.table[IDS].astype(object)))
    return maps.drop_vars(IDS).isel(recording=order)


def cluster_series(cohort: Cohort) -> ClusterSeries:
    return ClusterSeries(
        cohort.table,
        cohort.stats["permutations"],
        cohort.seed("clusters"),
        cohort.job.threads,
        bool(cohort.stats["neighbours"]),
    )
