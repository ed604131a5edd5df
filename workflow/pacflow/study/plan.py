"""The rules of a study, made from the analyses' declarations."""

import atexit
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

from pacflow.home import PACKAGE
from pacflow.jobs.declaration import CohortStep, RecordingStep, Stage, Step
from pacflow.jobs.sizing import Needs, of_cohort, of_visit
from pacflow.store.layout import RECORDING, RECORDINGS, to_folder
from pacflow.study.closing import closing_lines
from pacflow.study.progress import after_a_kill, show_progress
from pacflow.study.scope import RESULTS, Scope, outputs
from pacflow.study.sheets.listed import Visit
from pacflow.study.start import load_or_exit
from pacflow.study.variants import FOLDER, variant_scope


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


def _resource(amount: Callable[[Any], float]) -> Callable[..., int]:
    """Doubled at each retry."""
    return _inspected(lambda wildcards, attempt: round(amount(wildcards) * 2 ** (attempt - 1)))


def _spare_the_collector(dry_run: bool) -> None:
    """A large cohort's jobs are millions of objects, and none is garbage before Snakemake ends."""
    gc.set_threshold(0 if dry_run else 100_000, 50, 50)
    atexit.register(gc.freeze)


class Plan:
    def __init__(self, workflow: Any, overrides: Mapping[str, Any]) -> None:
        _spare_the_collector(workflow.output_settings.dryrun)
        # A module's `prefix:` would move relative input paths too.
        base = Path.cwd() if workflow.modifier.base_snakefile else Path()
        self.study, variants = load_or_exit(workflow, overrides, base)
        self.main = main = Scope(self.study, base)
        main.variants = {name: variant_scope(main, name, study) for name, study in variants.items()}
        self._scopes = [main, *main.variants.values()]
        for scope in self._scopes if workflow.is_main_process else ():
            scope.outdate_gathered()
        self._progress = None
        if workflow.is_main_process and not workflow.modifier.base_snakefile:
            self._progress = show_progress(
                workflow.output_settings, (main.cleaning.name, main.measuring.name)
            )
            if (advice := after_a_kill(sys.argv[1:])) and not workflow.output_settings.dryrun:
                atexit.register(print, advice, file=sys.stderr)  # after Snakemake's own error
        methods = {method.name for method in workflow.deployment_settings.deployment_method}
        self._python = os.environ.get("PACFLOW_PYTHON", "python" if "CONDA" in methods else sys.executable)

        self.rules = [self._recording_rule(step) for step in (main.cleaning, main.measuring)]
        self.rules += [self._cohort_rule(step) for step in main.steps if step.stage < Stage.REPORT]
        again = {step.name: step for scope in self._scopes[1:] for step in scope.steps}.values()
        self.rules += [
            self._cohort_rule(step, True)
            for step in again
            if step.stage <= Stage.TEST or not step.reads_cohort
        ]
        self.report = self._cohort_rule(main.steps[-1])

    def _recording_rule(self, step: RecordingStep) -> PlannedRule:
        """With variants, the wildcard `store` says whose settings a job has."""
        store = "{store}" if self.main.variants else RECORDINGS

        def owner(wildcards: Any) -> tuple[Scope, Visit]:
            key, wanted = (wildcards.subject, wildcards.session), wildcards.get("store", RECORDINGS)
            for scope in self._scopes:
                if scope.store(step) == wanted and key in scope.visits:
                    return scope, scope.visits[key]
            raise KeyError(f"The study has no subject {key[0]} with a session {key[1]} in {wanted}.")

        def inputs(wildcards: Any) -> dict[str, Any]:
            scope, visit = owner(wildcards)
            if step is scope.cleaning:
                return {"sources": scope.sources(visit)}
            ids = {"subject": wildcards.subject, "session": wildcards.session}
            return {name: scope.file(scope.cleaning, name).format(**ids) for name in ("eeg", "qc")}

        def settings(wildcards: Any) -> str:
            scope, visit = owner(wildcards)
            return scope.visit_settings(step, visit)

        def needs(wildcards: Any) -> Needs:
            scope, visit = owner(wildcards)
            return of_visit(step, scope.config, scope.million_samples(visit))

        return PlannedRule(
            step.name,
            step,
            _inspected(inputs),
            {name: f"{RESULTS}/{store}/{RECORDING}_{ending}" for name, ending in step.files.items()},
            f"logs/{store}/{RECORDING}_{step.name}.log",
            _inspected(settings),
            self._command(step),
            _resource(lambda wildcards: needs(wildcards).memory),
            _resource(lambda wildcards: needs(wildcards).minutes),
        )

    def _cohort_rule(self, step: CohortStep, of_variants: bool = False) -> PlannedRule:
        by_folder = {to_folder(name): scope for name, scope in self.main.variants.items()}
        folder = f"/{FOLDER}/{{variant}}" if of_variants else ""

        def scope(wildcards: Any) -> Scope:
            return by_folder[wildcards.variant] if of_variants else self.main

        def needs(wildcards: Any) -> Needs:
            return of_cohort(step, scope(wildcards).config, len(scope(wildcards).visits))

        return PlannedRule(
            f"{step.name}_variant" if of_variants else step.name,
            step,
            lambda wildcards: scope(wildcards).inputs(step),
            outputs(step, RESULTS + folder),
            f"logs{folder}/{step.name}.log",
            lambda wildcards: scope(wildcards).cohort_settings(step),
            self._command(step),
            _resource(lambda wildcards: needs(wildcards).memory),
            _resource(lambda wildcards: needs(wildcards).minutes),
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

    def summary(self) -> str:
        if self._progress:
            self._progress.finish()
        return closing_lines(Path(RESULTS))

    def failure(self, log: Any) -> str:
        if self._progress:
            self._progress.finish()
        return (
            "pacflow: the run stopped early. Finished results are kept: remove the cause above, and type the "
            f"same command again. The whole log is {' '.join(map(os.path.relpath, log))}."
        )
