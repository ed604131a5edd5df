"""What the cohort's steps share: the resolved study, and where its recordings' files are."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from pacflow.analyses import registry
from pacflow.errors import StudyError
from pacflow.jobs.job import Job
from pacflow.settings.config import Config
from pacflow.store.files import read_json
from pacflow.store.layout import RECORDINGS, recording_file
from pacflow.store.parts import labels_of, part
from pacflow.store.tables import read_table
from pacflow.store.verdicts import read_verdict


@dataclass
class StudyData:
    config: Config
    visits: list[dict[str, Any]]  # every listed visit, with its columns
    notes: list[str]
    results: Path
    stores: dict[str, str] = field(default_factory=dict)  # by a file's ending, its folder from `results`
    by_visit: dict[tuple[str, str], dict[str, Any]] = field(default_factory=dict)
    labels: tuple[str | None, ...] = ()  # the condition that the job is about, if any

    def file(self, subject: str, session: str, ending: str) -> Path:
        path = recording_file(self.results, subject, session, ending, self.stores.get(ending, RECORDINGS))
        return part(Path(os.path.normpath(path)), *self.labels)

    def measured(self, subject: str, session: str) -> Path:
        """The file of a recording's measures."""
        return self.file(
            subject, session, next(iter(registry.recording_steps(self.config)[1].files.values()))
        )

    def told(self, subject: str, session: str) -> dict[str, Any]:
        """What the sheets say of a visit, as `quality.told` gives it."""
        return self.by_visit.get((subject, session), {})

    def verdict(self, subject: str, session: str) -> dict[str, Any]:
        """A visit's qc.json. If the sheet excludes the visit, nothing that was stored of it counts."""
        qc = read_verdict(self.file(subject, session, "qc.json"))
        if reason := self.told(subject, session).get("exclude"):
            own = {name: qc[name] for name in ("subject", "session", "seed", "settings", "versions")}
            return dict.fromkeys(qc) | own | {"included": False, "reason": reason, "notes": [], "inputs": {}}
        return qc


def read_study(job: Job) -> StudyData:
    """The job's input `study`. Its first output shows where the results are."""
    study = read_json(job.input["study"])
    folder = next(iter(job.output.values())).parent
    folder = folder.parent if folder.name.startswith(".partial") else folder
    visits = [(visit["subject"], visit["session"]) for visit in study["visits"]]
    return StudyData(
        study["config"],
        study["visits"],
        study["notes"],
        folder.parent if folder.name == "cohort" else folder,
        study.get("stores", {}),
        dict(zip(visits, study.get("told", ()), strict=False)),
        labels_of(job.input["study"]),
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
