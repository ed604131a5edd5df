"""Gather the included recordings' maps into maps.nc, and their regional means into pac.tsv."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pacflow.analyses.shared.study import included_recordings, read_study
from pacflow.coupling.distribution import BIN_CENTRES, preferred_phase
from pacflow.identity import IDS
from pacflow.jobs.job import Job
from pacflow.settings.cohort import CohortSettings
from pacflow.stats.regions import cell_masks, cell_means
from pacflow.store.netcdf import read_variables, write_variables
from pacflow.store.tables import write_table

_DIMS = ("channel", "phase_freq", "amplitude_freq")
_POWER = ("phase_power", "amplitude_power")
_FLAGS = ("harmonic", "no_peak")


def run(job: Job[CohortSettings]) -> None:
    study, recordings = read_study(job), included_recordings(job)
    regions, band_pairs, measures = (
        job.settings["regions"],
        job.settings["band_pairs"],
        job.settings["measures"],
    )
    paths = [study.file(row.subject, row.session, "pac.nc") for row in recordings[IDS].itertuples()]
    axes = read_variables(paths[0], _DIMS)[0]
    masks = cell_masks(list(axes["channel"]), axes["phase_freq"], axes["amplitude_freq"], regions, band_pairs)
    nulls = [f"{name}_surrogate" for name in measures if name in ("mi", "phase_bias", "mvl", "plv")]
    averaged = [*measures, *nulls, *_POWER, *_FLAGS]
    mapped = [*measures, *nulls, "phase_max", "preferred_phase", *_POWER, *_FLAGS]

    maps = {name: np.empty((len(paths), *masks.shape[2:]), np.float32) for name in mapped}
    means = {name: np.empty((len(paths), *masks.shape[:2])) for name in averaged}
    curves = np.empty((len(paths), *masks.shape[:2], len(BIN_CENTRES)))
    for index, path in enumerate(paths):
        arrays = read_variables(path, {*averaged, *mapped, "distribution"})[0]
        for name in ("phase_power", "no_peak"):  # one value for all of a phase frequency's unmasked pairs
            arrays[name] = np.where(np.isnan(arrays["mi"]), np.nan, arrays[name][..., None])
        for name in mapped:
            maps[name][index] = arrays[name]
        for name in averaged:
            means[name][index] = cell_means(arrays[name], masks)
        curves[index] = cell_means(arrays["distribution"], masks)

    columns = {name: means[name] for name in measures}
    columns["preferred_phase"] = preferred_phase(np.moveaxis(curves, -1, 0))
    write_table(long_table(recordings, list(regions), list(band_pairs), columns | means), job.output["pac"])

    coordinates = {"coordinates": "subject session"}
    labels = {"region": list(regions), "band_pair": list(band_pairs), "phase_bin": BIN_CENTRES, **axes}
    variables = {
        **{name: ((name,), values, {}) for name, values in labels.items()},
        **{name: (("recording",), recordings[name].to_numpy(object), {}) for name in IDS},
        **{name: (("recording", *_DIMS), values, coordinates) for name, values in maps.items()},
        "distribution": (("recording", "region", "band_pair", "phase_bin"), curves, coordinates),
    }
    write_variables(variables, {}, job.output["maps"])


def long_table(
    recordings: pd.DataFrame, regions: list[str], band_pairs: list[str], columns: dict[str, NDArray]
) -> pd.DataFrame:
    """pac.tsv, from arrays over (recording, region, band pair)."""
    cells = pd.MultiIndex.from_product([regions, band_pairs], names=["region", "band_pair"]).to_frame(
        index=False
    )
    table = recordings[[*IDS, "age_years", "group"]].merge(cells, how="cross")
    return table.assign(**{name: values.ravel() for name, values in columns.items()})
