"""What the gathering steps share: the resolved study, and where its recordings' files are."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from pacflow.errors import StudyError
from pacflow.steps.job import Job
from pacflow.store.files import read_json
from pacflow.store.layout import recording_file
from pacflow.store.tables import read_table


@dataclass
class StudyData:
    config: dict[str, Any]
    visits: list[dict[str, Any]]  # every listed visit, with its columns
    notes: list[str]
    results: Path

    def file(self, subject: str, session: str, ending: str) -> Path:
        return recording_file(self.results, subject, session, ending)


def read_study(job: Job) -> StudyData:
    """The job's input `study`. Its first output shows where the results are."""
    study = read_json(job.input["study"])
    folder = next(iter(job.output.values())).parent
    return StudyData(
        study["config"], study["visits"], study["notes"], folder.parent if folder.name == "cohort" else folder
    )


def included_recordings(job: Job) -> pd.DataFrame:
    """recordings.tsv. A cohort without one usable recording stops here, after qc.tsv has the reasons."""
    recordings = read_table(job.input["recordings"])
    if recordings.empty:
        qc = read_table(job.input["qc"])
        first = [
            f"\n  subject {row.subject}, session {row.session}: {row.reason}" for row in qc[:5].itertuples()
        ]
        raise StudyError(
            f"no usable recording: all {len(qc)} are excluded. {job.input['qc']} has every reason."
            + "".join(first)
        )
    return recordings
