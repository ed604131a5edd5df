"""Gather every listed recording's quality, and list the included ones for the statistics."""

import json
from typing import Any

import pandas as pd

from pacflow.analyses.quality.comparison import compare_groups, outliers
from pacflow.eeg.cleaning.metrics import METRICS
from pacflow.errors import StudyError
from pacflow.steps.job import Job
from pacflow.steps.study_data import StudyData, read_study
from pacflow.store.files import read_json
from pacflow.store.netcdf import read_variables
from pacflow.store.tables import write_table
from pacflow.study import settings

TABLES = ("qc", "recordings", "qc_groups")

_IDS = ["subject", "session"]
_SETTINGS = ("bad_channels", "line_freq", "n_channels", "segments_used", "n_components")  # not qualities


def run(job: Job) -> None:
    study = read_study(job)
    visits = pd.DataFrame(study.visits).drop(columns="file")
    qc = pd.DataFrame([_row(study, visit["subject"], visit["session"]) for visit in study.visits])
    qualities = [name for name in METRICS if name not in _SETTINGS]
    qc[qualities] = qc[qualities].astype(float)
    qc.insert(4, "flags", outliers(qc[qualities].where(qc["included"], axis=0)))
    qc.insert(2, "group", visits["group"])
    qc.insert(2, "age_years", visits["age_years"].astype(float))
    write_table(qc, job.output["qc"])

    net = qc["net"].fillna(visits["net"]) if "net" in visits else qc["net"]
    recordings = visits.assign(age_years=qc["age_years"], net=net, sfreq=qc["sfreq"])[qc["included"]]
    write_table(recordings, job.output["recordings"], described=dict.fromkeys(recordings, "From the sheets."))
    table, notes = compare_groups(qc, qualities)
    write_table(table, job.output["qc_groups"], notes)


def _row(study: StudyData, subject: str, session: str) -> dict[str, Any]:
    step = settings.measuring_step(study.config)
    qc = read_json(study.file(subject, session, "qc.json"))
    measured = read_variables(study.file(subject, session, f"{step}.nc"))[1]
    for rule, stored in (("clean", qc["settings"]), (step, json.loads(measured["settings"]))):
        if stored != settings.for_recording(rule, study.config):
            raise StudyError(
                f"the results of subject {subject}, session {session} were made with other settings than the "
                f"config's, and Snakemake has no record of it. Run it with --forcerun {rule}."
            )
    return {
        "subject": subject,
        "session": session,
        "included": bool(measured["included"]),
        "reason": measured["reason"] or None,
        **{name: qc.get(name) for name in METRICS},
        "bad_channels": ",".join(qc["bad_channels"] or ()) or None,
        "sfreq": qc["sfreq"],
        "net": qc["net"],
        "notes": " ".join([*qc["notes"], measured.get("notes", "")]).strip() or None,
    }
