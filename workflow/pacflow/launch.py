"""Runs one step for Snakemake: python -P launch.py STEP FILES SETTINGS LOG, the middle two as JSON.

It loads pacflow from beside this file, so a rule's environment needs only the step's libraries, and gains
nothing else from the environment that Snakemake runs in.
"""

import gc
import json
import os
import sys
import traceback
from importlib import import_module, util
from pathlib import Path

_THREAD_SETTINGS = ("OMP", "OPENBLAS", "MKL", "NUMEXPR", "NUMBA", "BLIS")


def _load_package() -> None:
    spec = util.spec_from_file_location("pacflow", Path(__file__).with_name("__init__.py"))
    assert spec and spec.loader
    sys.modules["pacflow"] = util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["pacflow"])


def main(step: str, job_json: str, settings_json: str, log_path: str) -> int:
    job = json.loads(job_json)
    # Steps use their further threads themselves; a threaded BLAS would make sums depend on the core count.
    os.environ.update({f"{name}_NUM_THREADS": "1" for name in _THREAD_SETTINGS}, VECLIB_MAXIMUM_THREADS="1")
    os.environ["MPLBACKEND"] = "agg"
    if step == "clean":  # MNE would load numba, for nothing that cleaning uses
        sys.modules["numba"] = None  # type: ignore[assignment]
    gc.set_threshold(100_000, 50, 50)  # importing the libraries makes a million objects and no garbage
    _load_package()
    from pacflow.errors import StudyError
    from pacflow.jobs.job import Job

    terminal = open(os.dup(2), "w", buffering=1, errors="replace")  # noqa: SIM115
    Path(log_path).parent.mkdir(parents=True, exist_ok=True)
    with open(log_path, "wb") as log:
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
    settings = json.loads(settings_json)
    settings.pop("stamp", None)
    title = (
        f"{step}: subject {settings['subject']}, session {settings['session']}"
        if "subject" in settings
        else step
    )
    print(title, flush=True)
    files = ({name: Path(path) for name, path in job[kind].items()} for kind in ("input", "output"))
    try:
        module, given = import_module(job["module"]), Job(next(files), next(files), settings, job["threads"])
        if job["per_condition"] and settings["conditions"]:
            import_module("pacflow.jobs.conditions").run_by_condition(module, given)
        else:
            module.run(given)
    except StudyError as error:
        for stream in (terminal, sys.stdout):
            print(f"pacflow: {error}", file=stream)
        return 1
    except Exception as error:
        print(f"pacflow: {title} failed with {type(error).__name__}: {error} (see {log_path})", file=terminal)
        traceback.print_exc()
        return 1
    return 0


if __name__ == "__main__":
    status = main(*sys.argv[1:])
    gc.freeze()  # spares the collector a last walk through every module
    sys.exit(status)
