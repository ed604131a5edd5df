"""Record what made the results, and describe the per-recording folder."""

import hashlib
import json
import os
import platform
from pathlib import Path

from pacflow import __version__
from pacflow.analyses import registry
from pacflow.analyses.shared.study import read_study
from pacflow.jobs.code import code_hash
from pacflow.jobs.job import Job
from pacflow.store.files import read_json, write_json


def run(job: Job) -> None:
    study = read_study(job)
    config = study.config
    recordings = []
    cleaned_with: dict[str, set[str]] = {}
    for visit in study.visits:
        qc = study.verdict(visit["subject"], visit["session"])
        recordings.append(
            {name: qc[name] for name in ("subject", "session", "seed")} | {"sha256": qc["inputs"]}
        )
        for name, version in qc["versions"].items():
            cleaned_with.setdefault(name, set()).add(version)
    installed = read_json(job.input["study"])["versions"]
    versions = {"pacflow": __version__, "python": platform.python_version(), **installed}
    steps = [*registry.recording_steps(config), *registry.cohort_steps(config)]
    write_json(
        {
            "versions": versions,
            "cleaned_with": {name: sorted(found) for name, found in sorted(cleaned_with.items())},
            "code": {step.name: code_hash(step) for step in steps},
            "config": config,
            "seed": config["seed"],
            "table_sha256": hashlib.sha256(json.dumps(study.visits).encode()).hexdigest(),
            "recordings": recordings,
        },
        job.output["provenance"],
    )
    description: dict[str, object] = {
        "Name": "pacflow: cleaned EEG and phase-amplitude coupling",
        "GeneratedBy": [
            {"Name": "pacflow", "Version": __version__, "Description": f"Preset {config['preset']}"}
        ],
    }
    if config["input"]["bids"]:
        source = Path(os.path.expanduser(config["input"]["bids"])).absolute()
        description["SourceDatasets"] = [{"URL": source.as_uri()}]
    write_json(description, job.output["description"])
