"""Record what made the results, and describe the per-recording folder as a BIDS derivative."""

import hashlib
import json
import os
import platform
from pathlib import Path

from pacflow import __version__
from pacflow.steps.job import Job
from pacflow.store.files import read_json, write_json
from pacflow.store.layout import recording_file
from pacflow.study import settings
from pacflow.study.code import code_hash


def run(job: Job) -> None:
    study = read_json(job.input["study"])
    config, results = study["config"], job.output["provenance"].parent
    recordings = []
    cleaned_with: dict[str, set[str]] = {}
    for visit in study["visits"]:
        qc = read_json(recording_file(results, visit["subject"], visit["session"], "qc.json"))
        recordings.append(
            {name: qc[name] for name in ("subject", "session", "seed")} | {"sha256": qc["inputs"]}
        )
        for name, version in qc["versions"].items():
            cleaned_with.setdefault(name, set()).add(version)
    versions = {"pacflow": __version__, "python": platform.python_version(), **study["versions"]}
    steps = ("clean", settings.measuring_step(config), "age", "groups", "reliability", "clusters")
    write_json(
        {
            "versions": versions,
            "cleaned_with": {name: sorted(found) for name, found in sorted(cleaned_with.items())},
            "code": {step: code_hash(step) for step in steps},
            "config": config,
            "seed": config["seed"],
            "table_sha256": hashlib.sha256(json.dumps(study["visits"]).encode()).hexdigest(),
            "recordings": recordings,
        },
        job.output["provenance"],
    )
    description: dict[str, object] = {
        "Name": "pacflow: cleaned EEG and phase-amplitude coupling",
        "BIDSVersion": "1.10.0",
        "DatasetType": "derivative",
        "GeneratedBy": [
            {"Name": "pacflow", "Version": __version__, "Description": f"Preset {config['preset']}"}
        ],
    }
    if config["input"]["bids"]:
        source = Path(os.path.expanduser(config["input"]["bids"])).absolute()
        description["SourceDatasets"] = [{"URL": source.as_uri()}]
    write_json(description, job.output["description"])
