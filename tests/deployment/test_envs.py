"""Each rule's conda file: pinned, in step with pyproject.toml, and enough to run the rule."""

import os
import re
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor

import pytest
from packaging.requirements import Requirement

from pacflow.cli import main
from pacflow.eeg.channels.montage import STANDARD_18
from pacflow.home import HOME, load_yaml
from tests.support import writers
from tests.support.studies import COMPILE_ON_USE, Study, eeg, jobs, snakemake

RULES = "\n".join(path.read_text() for path in (HOME / "workflow/rules").glob("*.smk"))
ENV_OF = dict(re.findall(r'(?ms)^rule (\w+):.*?conda:\s+"../../envs/(\w+)\.yaml"', RULES))
# In the order in which the rules run: a dry run of each stage names the next environment's rules alone.
STAGES = {
    "clean": ("--until", "clean"),
    "pac": ("--until",),
    "stats": ("--omit-from", "report"),
    "report": (),
}


def pins(env):
    return load_yaml(HOME / f"envs/{env}.yaml")["dependencies"][-1]["pip"]


def test_every_rule_has_pins_that_pyproject_allows():
    assert list(ENV_OF) == re.findall(r"(?m)^rule (\w+):", RULES)
    assert set(ENV_OF.values()) == set(STAGES) == {path.stem for path in (HOME / "envs").glob("*.yaml")}
    project = tomllib.loads((HOME / "pyproject.toml").read_text())["project"]["dependencies"]
    allowed = {wanted.name: wanted.specifier for wanted in map(Requirement, project)}
    versions = {}
    for pin in (pin for env in STAGES for pin in pins(env)):
        name, version = pin.split("==")
        assert version in allowed[name] and versions.setdefault(name, version) == version, pin
    assert set(allowed) - set(versions) == {"snakemake", "snakemake-executor-plugin-slurm", "jsonschema"}


def build(folder, env):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / env], check=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / env / "bin/python"]
    subprocess.run([*pip, "install", "--quiet", "--no-compile", *pins(env)], check=True)


@pytest.fixture(scope="module")
def venvs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("venvs")
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda env: build(folder, env), STAGES))
    return folder


def resting(folder):
    """Each reader's library, ICA, wavelets and pactools."""
    study = Study(
        folder, (), channels=list(STANDARD_18), as_published=True, cleaning={"amplitude_limit": 500}
    )
    study.config["pac"]["estimators"] = ["glm"]
    for child, write in enumerate((writers.edf, writers.eeglab, writers.eeglab73, writers.mff)):
        data = eeg(str(child), channels=18, seconds=40)
        if write is writers.mff:
            path = write(folder / "3.mff", writers.on_net(data, "gsn-64"), 250, "gsn-64")
        else:
            path = write(folder / f"{child}.{'set' if child else 'edf'}", data, 250, STANDARD_18)
        study.add(str(child), "1", file=path.name, group="AB"[child % 2])
    study.config["quality"] = {"max_components_rejected": None, "min_variance_retained": None}
    study.save()


@pytest.mark.envs
@pytest.mark.parametrize("step", ["pac", "erpac", "nesting"])
def test_each_rule_runs_on_its_pins_alone(tmp_path, venvs, step):
    if step == "pac":
        resting(tmp_path)
    else:
        main(["demo", str(tmp_path), "--preset", {"erpac": "oddball", "nesting": "preterm"}[step]])
        sheet = tmp_path / "recordings.tsv"
        sheet.write_text("".join(sheet.read_text().splitlines(keepends=True)[:7]))
    for env, args in STAGES.items():
        path = f"{venvs / env / 'bin'}{os.pathsep}{os.environ['PATH']}"
        args = (*args, step) if env == "pac" else args
        output = snakemake(
            tmp_path, "--cores", "2", *args, env={"PATH": path, "PACFLOW_PYTHON": "python", **COMPILE_ON_USE}
        )
        assert {ENV_OF[rule] for rule in jobs(output)} == {env}
    assert " 0 excluded" in output and (tmp_path / "results/report.html").stat().st_size
