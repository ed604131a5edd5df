"""Collect the reasons not to trust a result: about the cohort, each cluster and each recording."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pacflow.analyses.warnings import power, waveforms
from pacflow.analyses.warnings.confounds import confounds, narrow_bandwidth
from pacflow.analyses.warnings.doubt import Doubt
from pacflow.analyses.warnings.duplicates import duplicates
from pacflow.coupling.grid import Grid
from pacflow.settings.axes import frequencies
from pacflow.steps.cluster_checks import COLUMNS, check_clusters, cluster_doubts
from pacflow.steps.job import Job
from pacflow.steps.study_data import StudyData, read_study
from pacflow.store.files import read_json
from pacflow.store.netcdf import read_variables
from pacflow.store.tables import read_table, write_table

TABLES = ("warnings", "cluster_checks")

_IDS = ["subject", "session"]
_KINDS = (
    "duplicate",
    "confound",
    "bandwidth",
    "power",
    "harmonic",
    "no_peak",
    "amplitude",
    "outlier",
    "input",
)


def run(job: Job) -> None:
    study, stats = read_study(job), job.settings["stats"]
    qc, recordings, pac = (read_table(job.input[name]) for name in ("qc", "recordings", "pac"))
    measured = qc[[*_IDS, *qc.columns.difference([*_IDS, "age_years", "group", "net", "sfreq"])]]
    table = recordings[[*_IDS, *recordings.columns.difference(measured.columns)]].merge(measured, on=_IDS)
    facts = {(row.subject, row.session): _facts(study, row.subject, row.session) for row in qc.itertuples()}

    doubts = [*duplicates({visit: about["signature"] or "" for visit, about in facts.items()})]
    doubts += confounds(table)
    doubts += _bandwidth(table, study.config, facts)
    for name, effect in (("age", "age"), ("groups", "group")):
        doubts += power.explained_by_power(read_table(job.input[name]), effect, pac, recordings, stats)
    checks = pd.DataFrame(columns=list(COLUMNS))
    if "maps" in job.input:
        checks = check_clusters(job, recordings)
        doubts += cluster_doubts(checks, stats["alpha"])
        doubts += _waveforms(job, recordings)
    doubts += _quality(qc)
    # Without line numbers, so that the table does not depend on the order of a sheet's rows.
    doubts += (Doubt("input", re.sub(r", line \d+", "", note)) for note in study.notes)

    doubts = sorted(
        dict.fromkeys(doubts), key=lambda doubt: (_KINDS.index(doubt.kind), doubt.subject is not None)
    )
    frame = pd.DataFrame(doubts, columns=list(Doubt._fields))
    write_table(frame[["kind", *_IDS, "cluster", "message"]], job.output["warnings"])
    notes = ["No significant cluster of the resting analysis is there to check."] * checks.empty
    write_table(checks, job.output["cluster_checks"], notes)


def _facts(study: StudyData, subject: str, session: str) -> dict[str, Any]:
    qc = read_json(study.file(subject, session, "qc.json"))
    return {name: qc[name] for name in ("signature", "nyquist")}


def _bandwidth(
    table: pd.DataFrame, config: dict[str, Any], facts: dict[Any, dict[str, Any]]
) -> Iterator[Doubt]:
    pac, cleaning = config["pac"], config["cleaning"]
    axes = (pac["phase"], pac["amplitude"])
    grid = Grid.build(frequencies(axes[0]), frequencies(axes[1]), axes[0]["width"], axes[1]["width"])
    filtered = cleaning["method"] != "none"
    ceiling = cleaning["resample"] / 2 if filtered and cleaning["resample"] else np.inf
    reach = []
    for visit in table[_IDS].itertuples(index=False, name=None):
        usable = grid.usable(min(facts[visit]["nyquist"], ceiling), pac["mask_overlap"])
        reach.append(grid.amplitude_freqs[usable.any(axis=0)].max(initial=0))
    return narrow_bandwidth(table, pd.Series(reach, table.index), cleaning["lowpass"] if filtered else None)


def _waveforms(job: Job, recordings: pd.DataFrame) -> Iterator[Doubt]:
    maps = read_variables(job.input["maps"], ("mi_z", "harmonic", "no_peak", "channel", "phase_freq"))[0]
    for index, visit in enumerate(recordings[_IDS].itertuples(index=False, name=None)):
        mi_z, harmonic, no_peak = (maps[name][index] for name in ("mi_z", "harmonic", "no_peak"))
        yield from waveforms.in_recording(
            mi_z, harmonic, no_peak, list(maps["channel"]), maps["phase_freq"], visit
        )


def _quality(qc: pd.DataFrame) -> Iterator[Doubt]:
    for row in qc[qc["included"]].to_dict("records"):
        visit = row["subject"], row["session"]
        if unit := re.search(r"The typical amplitude .*? unit\.", str(row["notes"])):
            yield Doubt("amplitude", unit[0], *visit)
        if pd.notna(row["flags"]):
            yield Doubt("outlier", f"Its quality stands out from the cohort's: {row['flags']}.", *visit)
