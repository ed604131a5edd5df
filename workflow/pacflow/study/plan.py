"""What the rules ask of a study: each job's files, settings, command and resources."""

import csv
import gc
import hashlib
import inspect
import json
import os
import shlex
import sys
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from pacflow import versions
from pacflow.errors import StudyError
from pacflow.home import PACKAGE
from pacflow.seeds import derive_seed
from pacflow.store.files import to_json, write_text
from pacflow.store.layout import RECORDING, to_folder
from pacflow.study import settings
from pacflow.study.code import code_hash, declared
from pacflow.study.config.load import CONFIG_FILE
from pacflow.study.sheets.listed import Visit
from pacflow.study.study import load_study

RESULTS = Path("results")
_SMALL_FILE = 100_000  # bytes


def _fingerprint(path: str) -> str:
    """Notices a file that was replaced by an older one, which Snakemake's own test of dates does not."""
    status = os.stat(path)
    if status.st_size < _SMALL_FILE and os.access(path, os.R_OK) and os.path.isfile(path):
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()[:16]
    return f"{status.st_size}@{status.st_mtime:.0f}"


def _inspected(function: Any) -> Any:
    """Snakemake looks up a function's signature at every call, which is a tenth of a large dry run."""
    function.__signature__ = inspect.signature(function)
    return function


class Plan:
    def __init__(self, workflow: Any, overrides: Mapping[str, Any]) -> None:
        gc.set_threshold(
            100_000, 50, 50
        )  # a large cohort's jobs are millions of objects, and none is garbage
        imported = workflow.modifier.skip_configfile  # as a module, with the importer's `config:`
        own_file = not imported and (CONFIG_FILE.exists() or "input" not in overrides)
        try:
            # A module's `prefix:` would move relative input paths too.
            base = Path.cwd() if workflow.modifier.base_snakefile else Path()
            self.study = load_study(base, CONFIG_FILE if own_file else None, dict(overrides))
        except StudyError as error:
            shown = error.problems[:30]
            more = len(error.problems) - len(shown)
            print("pacflow cannot start:", *shown, sep="\n  ", file=sys.stderr)
            sys.exit(f"  ... and {more} more; `pacflow check .` lists all." if more else 1)
        for note in self.study.notes if workflow.is_main_process else ():
            print(f"Note: {note}", file=sys.stderr)
        self.config = self.study.config
        self.measuring = settings.measuring_step(self.config)
        self._base = base
        self._visits = {(to_folder(v.subject), to_folder(v.session)): v for v in self.study.visits}
        methods = {method.name for method in workflow.deployment_settings.deployment_method}
        self._python = os.environ.get("PACFLOW_PYTHON", "python" if "CONDA" in methods else sys.executable)

    # Files

    @staticmethod
    def recording(ending: str, folder: str = "results") -> str:
        return f"{folder}/{RECORDING}_{ending}"

    def every(self, ending: str) -> Callable[[Any], list[str]]:
        return lambda _: [
            self.recording(ending).format(subject=subject, session=session)
            for subject, session in self._visits
        ]

    def sources(self, wildcards: Any) -> list[str]:
        # Snakemake would take braces for wildcards. The settings' fingerprint still watches such a file.
        return [path for path in self.study.sources(self._visit(wildcards)) if not {"{", "}"} & set(path)]

    @staticmethod
    def cohort(*steps: str) -> dict[str, str]:
        """The cohort files that these steps write, by name."""
        files = {}
        for step in steps:
            for name in declared(step, "TABLES"):
                files[name] = f"{RESULTS}/cohort/{name}.tsv"
                files[f"{name}_json"] = f"{RESULTS}/cohort/{name}.json"
            files |= {name: f"{RESULTS}/cohort/{name}.nc" for name in declared(step, "ARRAYS")}
        return files

    def gathered(self) -> dict[str, str]:
        """What the statistics read."""
        return self.cohort("qc", f"gather_{self.measuring}")

    def analysed(self) -> dict[str, str]:
        maps = {"pac": "clusters", "erpac": "oddball", "nesting": "preterm"}[self.measuring]
        return self.gathered() | self.cohort("age", "groups", "reliability", maps)

    @cached_property
    def study_file(self) -> str:
        """The resolved study, for the cohort rules. Its name is its content's, so it changes with it."""
        study = self.study
        resolved = {"config": study.config, "visits": study.table(), "notes": study.notes}
        text = to_json(resolved | {"versions": versions.installed()})
        path = (
            self._base
            / ".snakemake/pacflow"
            / f"{hashlib.sha256(ascii(text).encode()).hexdigest()[:20]}.json"
        )
        if not path.exists():
            write_text(text, path)
        return str(path)

    # Parameters

    def _visit(self, wildcards: Any) -> Visit:
        return self._visits[wildcards.subject, wildcards.session]

    def settings(self, step: str) -> Callable[[Any], str]:
        """A job's settings as JSON. Snakemake reruns the job when they change."""

        @_inspected
        def of_job(wildcards: Any) -> str:
            stamp = [code_hash(step)]
            if "subject" not in wildcards.keys():  # noqa: SIM118 (a list, whose `in` looks at values)
                return json.dumps({**settings.for_cohort(self.config), "stamp": stamp})
            visit = self._visit(wildcards)
            own: dict[str, Any] = {"subject": visit.subject, "session": visit.session}
            own["seed"] = derive_seed(self.config["seed"], visit.subject, visit.session)
            if step == "clean":
                own |= {"runs": self.study.runs(visit), "bad_channels": visit.bad_channels}
                own["excluded"] = visit.excluded
                stamp.append(
                    hashlib.sha256("".join(map(_fingerprint, self.study.sources(visit))).encode()).hexdigest()
                )
            own |= {"config": settings.for_recording(step, self.config), "stamp": stamp}
            return json.dumps(own, sort_keys=step == "clean")

        return of_job

    def command(self, step: str) -> Callable[..., str]:
        """The start of a job's command line. It derives from the files, so Snakemake does not track it."""

        @_inspected
        def of_job(wildcards: Any, input: Any, output: Any, threads: int) -> str:
            named = [
                {name: str(path) for name, path in files.items() if isinstance(path, str)}
                for files in (input, output)
            ]
            job = {"input": named[0], "output": named[1], "threads": threads}
            return shlex.join([self._python, "-P", str(PACKAGE / "launch.py"), step, json.dumps(job)])

        return of_job

    # Resources

    def per_recording(self, base: float, per_mb: float, most: float) -> Callable[..., int]:
        """`base`, plus `per_mb` for each MB of input up to `most`; doubled at each retry."""

        @_inspected
        def of_job(wildcards: Any, input: Any, attempt: int) -> int:
            size = sum(os.path.getsize(path) for path in input if os.path.isfile(path)) / 1e6
            return round(min(base + per_mb * size, most) * 2 ** (attempt - 1))

        return of_job

    def per_cohort(self, base: float, per_recording: float) -> Callable[..., int]:
        return lambda wildcards, attempt: round(
            (base + per_recording * len(self._visits)) * 2 ** (attempt - 1)
        )

    def summary(self) -> str:
        """The closing count."""
        table = RESULTS / "cohort/qc.tsv"
        if not table.exists():
            return ""
        with table.open(encoding="utf-8") as file:
            included = [row["included"] == "true" for row in csv.DictReader(file, delimiter="\t")]
        excluded = len(included) - sum(included)
        return (
            f"pacflow: {sum(included)} of {len(included)} recordings included, {excluded} excluded"
            + (f" (reasons in {table})." if excluded else ".")
            + (f" Open {RESULTS}/report.html." if (RESULTS / "report.html").exists() else "")
        )
