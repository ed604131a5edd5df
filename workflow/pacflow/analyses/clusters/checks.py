"""For each significant cluster: is it a sharp wave's harmonics, has it a rhythm, does power explain it?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pacflow.analyses.warnings import power, waveforms
from pacflow.analyses.warnings.doubt import Doubt
from pacflow.jobs.job import Job
from pacflow.settings.cohort import CohortSettings
from pacflow.store.arrays import open_dataset
from pacflow.store.tables import read_table

COLUMNS = (
    "cluster", "effect", "measure", "group", "channel", "phase_freq", "amplitude_freq", "sign", "primary",
    "harmonic_share", "no_peak_share", "estimate_with_power", "p_with_power",
)  # fmt: skip


def _mean(values: NDArray) -> NDArray:
    """Over the last axis, without the masked points."""
    counts = np.isfinite(values).sum(axis=-1)
    return np.nansum(values, axis=-1) / np.where(counts, counts, np.nan)


def check_clusters(job: Job[CohortSettings], recordings: pd.DataFrame) -> pd.DataFrame:
    clusters = read_table(job.input["clusters"])
    rows = clusters[clusters["significant"]].to_dict("records") if len(clusters) else []
    if not rows:
        return pd.DataFrame(columns=list(COLUMNS))
    with open_dataset(job.input["cluster_maps"]) as stored:
        labels = stored["labels"].transpose(..., "channel", "phase_freq", "amplitude_freq").to_numpy()
    with open_dataset(job.input["maps"]) as maps:
        for channel, name in enumerate(maps["channel"].to_numpy()):  # one at a time, to bound the memory
            here = [row for row in rows if row["channel"] == name]
            wanted = {"mi_z_pooled", "harmonic", "no_peak", *power.POWERS, *(row["measure"] for row in here)}
            values = {key: maps[key][:, channel].to_numpy() for key in wanted} if here else {}
            for row in here:
                points = (
                    (labels[..., channel, :, :] == row["cluster"]).reshape(-1, *labels.shape[-2:]).any(axis=0)
                )
                members = np.ones(len(recordings), bool)
                if row["effect"] == "presence" and (recordings["group"] == row["group"]).any():
                    members = (recordings["group"] == row["group"]).to_numpy(bool)
                inside = {key: array[:, points] for key, array in values.items()}
                row["harmonic_share"] = waveforms.harmonic_share(
                    inside["mi_z_pooled"][members], inside["harmonic"][members]
                )
                phase = np.abs(maps["phase_freq"].to_numpy() - row["phase_freq"]).argmin()
                row["no_peak_share"] = _mean(values["no_peak"][members, phase].ravel())
                if row["effect"] != "presence":
                    powers = [_mean(inside[key]) for key in power.POWERS]
                    row["estimate_with_power"], row["p_with_power"] = power.with_power(
                        _mean(inside[row["measure"]]),
                        powers,
                        recordings,
                        row["effect"],
                        row["group"],
                        job.settings["stats"],
                    )
    return pd.DataFrame(rows).reindex(columns=list(COLUMNS))


def cluster_doubts(checks: pd.DataFrame, alpha: float) -> Iterator[Doubt]:
    """For the clusters that the report leads with."""
    for row in checks[checks["primary"].astype(bool)].to_dict("records"):
        which = (
            f"Cluster {row['cluster']} ({row['effect']}, {row['measure']}, {row['channel']}, peak at "
            f"{row['phase_freq']:g} x {row['amplitude_freq']:g} Hz)"
        )
        said = {}
        if row["harmonic_share"] > 0.5:
            said["harmonic"] = f"{row['harmonic_share']:.0%} of its coupling {waveforms.HARMONIC}."
        if row["no_peak_share"] > 0.5:
            said["no_peak"] = (
                f"{row['no_peak_share']:.0%} of the recordings have no spectral peak at "
                f"{row['phase_freq']:g} Hz, so its phase may not be a rhythm's."
            )
        if power.goes_away(row["sign"], row["estimate_with_power"], row["p_with_power"], alpha):
            said["power"] = f"the effect goes away when band power is a covariate. {power.ADVICE}"
        for kind, text in said.items():
            yield Doubt(kind, f"{which}: {text}", cluster=row["cluster"])
