"""Collect the reasons not to trust a result: about the cohort, each cluster and each recording."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pacflow.analyses.shared.study import StudyData, read_study
from pacflow.analyses.warnings import power, waveforms
from pacflow.analyses.warnings.clusters import cluster_doubts
from pacflow.analyses.warnings.conditions import between
from pacflow.analyses.warnings.confounds import confounds, narrow_bandwidth
from pacflow.analyses.warnings.doubt import Doubt
from pacflow.analyses.warnings.duplicates import duplicates
from pacflow.analyses.warnings.outdated import outdated
from pacflow.coupling.grid import Grid
from pacflow.identity import IDS, contrast_label
from pacflow.jobs.job import Job
from pacflow.notes import of_kind
from pacflow.settings.axes import frequencies
from pacflow.settings.cohort import CohortSettings
from pacflow.settings.config import Config
from pacflow.store.netcdf import read_variables
from pacflow.store.parts import condition_of, part
from pacflow.store.tables import read_table, write_table

_KINDS = (
    "mixture",
    "duplicate",
    "confound",
    "condition",
    "bandwidth",
    "spikes",
    "power",
    "harmonic",
    "no_peak",
    "laplacian",
    "amplitude",
    "outlier",
    "input",
)


def run(job: Job[CohortSettings]) -> None:
    study, stats = read_study(job), job.settings["stats"]
    qc, recordings, pac = (read_table(job.input[name]) for name in ("qc", "recordings", "pac"))
    measured = qc[[*IDS, *qc.columns.difference([*IDS, "age_years", "group", "net", "sfreq"])]]
    table = recordings[[*IDS, *recordings.columns.difference(measured.columns)]].merge(measured, on=IDS)
    facts = {(row.subject, row.session): _facts(study, row.subject, row.session) for row in qc.itertuples()}

    doubts = [*duplicates({visit: about["signature"] or "" for visit, about in facts.items()})]
    doubts += confounds(table)
    doubts += _bandwidth(table, study.config, facts)
    for name, effect in (("age", "age"), ("groups", "group")):
        doubts += power.explained_by_power(read_table(job.input[name]), effect, pac, recordings, stats)
    doubts += cluster_doubts(read_table(job.input["cluster_checks"]))
    if "maps" in job.input:
        doubts += _waveforms(job, recordings)
    doubts += _quality(qc, facts)
    doubts += outdated(qc)
    # Without line numbers, so that the table does not depend on the order of a sheet's rows.
    doubts += (Doubt("input", re.sub(r", line \d+", "", note)) for note in study.notes)
    _write(job, doubts)


def contrast(job: Job[CohortSettings], reference: Job[CohortSettings]) -> None:
    names = condition_of(job.input["qc"]), condition_of(reference.input["qc"])
    qc, pac = ([read_table(each.input[name]) for each in (job, reference)] for name in ("qc", "pac"))
    checks = read_table(part(job.input["cluster_checks"], contrast_label(*names)))
    _write(job, [*between(names, qc, pac), *cluster_doubts(checks)])


def _write(job: Job[CohortSettings], doubts: list[Doubt]) -> None:
    doubts = sorted(
        dict.fromkeys(doubts), key=lambda doubt: (_KINDS.index(doubt.kind), doubt.subject is not None)
    )
    frame = pd.DataFrame(doubts, columns=list(Doubt._fields))
    write_table(frame[["kind", *IDS, "cluster", "message", "effect", "tests"]], job.output["warnings"])


def _facts(study: StudyData, subject: str, session: str) -> dict[str, Any]:
    qc = study.verdict(subject, session)
    return {name: qc[name] for name in ("signature", "nyquist", "notes")}


def _bandwidth(table: pd.DataFrame, config: Config, facts: dict[Any, dict[str, Any]]) -> Iterator[Doubt]:
    pac, cleaning = config["pac"], config["cleaning"]
    axes = (pac["phase"], pac["amplitude"])
    grid = Grid.build(frequencies(axes[0]), frequencies(axes[1]), axes[0]["width"], axes[1]["width"])
    filtered = cleaning["method"] != "none"
    ceiling = cleaning["resample"] / 2 if filtered and cleaning["resample"] else np.inf
    reach = []
    for visit in table[IDS].itertuples(index=False, name=None):
        usable = grid.usable(min(facts[visit]["nyquist"], ceiling), pac["mask_overlap"])
        reach.append(grid.amplitude_freqs[usable.any(axis=0)].max(initial=0))
    return narrow_bandwidth(table, pd.Series(reach, table.index), cleaning["lowpass"] if filtered else None)


def _waveforms(job: Job[CohortSettings], recordings: pd.DataFrame) -> Iterator[Doubt]:
    maps = read_variables(job.input["maps"], ("mi_z_pooled", "harmonic", "no_peak", "channel", "phase_freq"))[
        0
    ]
    for index, visit in enumerate(recordings[IDS].itertuples(index=False, name=None)):
        mi_z, harmonic, no_peak = (maps[name][index] for name in ("mi_z_pooled", "harmonic", "no_peak"))
        yield from waveforms.in_recording(
            mi_z, harmonic, no_peak, list(maps["channel"]), maps["phase_freq"], visit
        )


def _quality(qc: pd.DataFrame, facts: dict[Any, dict[str, Any]]) -> Iterator[Doubt]:
    for row in qc[qc["included"]].to_dict("records"):
        visit = row["subject"], row["session"]
        for note in of_kind(facts[visit]["notes"], "amplitude"):
            yield Doubt("amplitude", str(note), *visit)
        for note in of_kind(facts[visit]["notes"], "sparse_laplacian"):
            yield Doubt("laplacian", str(note))
        if isinstance(row.get("spikes"), str):
            message = (
                f"Subject {visit[0]}, session {visit[1]} has a train of brief spikes at "
                f"{row['spikes'].replace(',', ', ')}, such as a motor unit, saccades or a heartbeat make. "
                "Spikes pass for coupling: look at the signal, and consider marking the channels as bad."
            )
            yield Doubt("spikes", message, *visit)
        if pd.notna(row["flags"]):
            yield Doubt("outlier", f"Its quality stands out from the cohort's: {row['flags']}.", *visit)
