"""The rules of a study, made from the analyses' declarations."""

import gc
import inspect
import json
import os
import shlex
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pacflow.errors import StudyError
from pacflow.home import PACKAGE
from pacflow.jobs.declaration import CohortStep, Need, RecordingStep, Stage, Step
from pacflow.store.layout import RECORDING
from pacflow.study.closing import closing_lines
from pacflow.study.config.load import CONFIG_FILE
from pacflow.study.scope import RESULTS, Scope, outputs
from pacflow.study.sheets.listed import Visit
from pacflow.study.study import load_study


@dataclass
class PlannedRule:
    """What workflow/rules/ declares to Snakemake. The functions take a job's wildcards."""

    name: str
    step: Step
    input: Callable[[Any], Any]
    output: dict[str, str]
    log: str
    settings: Callable[[Any], str]
    command: Callable[..., str]
    mem_mb: Callable[..., int]
    runtime: Callable[..., int]


def _inspected(function: Any) -> Any:
    """Snakemake looks up a function's signature at every call, which is a tenth of a large dry run."""
    function.__signature__ = inspect.signature(function)
    return function


def _resource(need: Need, work: Callable[[Any], float]) -> Callable[..., int]:
    """Doubled at each retry."""
    return _inspected(
        lambda wildcards, attempt: round(
            min(need.base + need.each * work(wildcards), need.most) * 2 ** (attempt - 1)
        )
    )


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
        self.main = Scope(self.study, base)
        if workflow.is_main_process:
            self.main.outdate_gathered()
        methods = {method.name for method in workflow.deployment_settings.deployment_method}
        self._python = os.environ.get("PACFLOW_PYTHON", "python" if "CONDA" in methods else sys.executable)

        self.rules = [self._recording_rule(step) for step in (self.main.cleaning, self.main.measuring)]
        self.rules += [self._cohort_rule(step) for step in self.main.steps if step.stage < Stage.REPORT]
        self.report = self._cohort_rule(self.main.steps[-1])

    def _recording_rule(self, step: RecordingStep) -> PlannedRule:
        scope = self.main

        def visit(wildcards: Any) -> Visit:
            return scope.visits[wildcards.subject, wildcards.session]

        def inputs(wildcards: Any) -> dict[str, Any]:
            if step is scope.cleaning:
                return {"sources": scope.sources(visit(wildcards))}
            return {name: scope.file(scope.cleaning, name).format(**wildcards) for name in ("eeg", "qc")}

        def megabytes(wildcards: Any) -> float:
            """Of the visit's own files: the cleaned one does not exist yet when a job is first sized."""
            return sum(map(os.path.getsize, scope.study.sources(visit(wildcards)))) / 1e6

        return PlannedRule(
            step.name,
            step,
            _inspected(inputs),
            {name: scope.file(step, name) for name in step.files},
            f"logs/{scope.store(step)}/{RECORDING}_{step.name}.log",
            _inspected(lambda wildcards: scope.visit_settings(step, visit(wildcards))),
            self._command(step),
            _resource(step.memory, megabytes),
            _resource(step.minutes, megabytes),
        )

    def _cohort_rule(self, step: CohortStep) -> PlannedRule:
        scope = self.main
        return PlannedRule(
            step.name,
            step,
            lambda wildcards: scope.inputs(step),
            outputs(step),
            f"logs/{step.name}.log",
            lambda wildcards: scope.cohort_settings(step),
            self._command(step),
            _resource(step.memory, lambda wildcards: len(scope.visits)),
            _resource(step.minutes, lambda wildcards: len(scope.visits)),
        )

    def _command(self, step: Step) -> Callable[..., str]:
        """The start of a job's command line. It derives from the files, so Snakemake does not track it."""

        @_inspected
        def of_job(wildcards: Any, input: Any, output: Any, threads: int) -> str:
            named = [
                {name: str(path) for name, path in files.items() if isinstance(path, str)}
                for files in (input, output)
            ]
            job = {"input": named[0], "output": named[1], "threads": threads, "module": step.module}
            job["per_condition"] = isinstance(step, CohortStep) and step.per_condition
            return shlex.join([self._python, "-P", str(PACKAGE / "launch.py"), step.name, json.dumps(job)])

        return of_job

    @staticmethod
    def summary() -> str:
        return closing_lines(Path(RESULTS))
