"""The oddball preset, from files to the report."""

import numpy as np
import pytest

from pacflow.check import check
from pacflow.problems import Problems
from pacflow.simulate import oddball
from pacflow.simulate.written import Simulated, write_cohort
from pacflow.study.scaffold import write_study
from tests.support.studies import snakemake, table

CONFIG = """\
preset: oddball
input: {recordings: recordings.tsv}
events: {target: [%s], standard: [S1]}
pac: {phase: {max: 8}, amplitude: {min: 60, max: 80}, surrogates: 50}
stats: {permutations: 50}
"""


def write(folder, target="S2"):
    visits = []
    for child in range(3):
        data, markers = oddball.recording(np.random.default_rng(child), 0.9, 40, 40)
        visits.append(Simulated(f"0{child}", "1", 7 + child, data[None], oddball.SFREQ, ["P3"], {}, markers))
    write_cohort(visits, folder)
    write_study(folder, CONFIG % target)


def test_files_to_report(tmp_path):
    write(tmp_path)
    assert "3 of 3 recordings included" in snakemake(tmp_path)
    top = table(tmp_path, "clusters").query("measure == 'erpac_z' and condition == 'target'").iloc[0]
    assert top[["half_height_start", "half_height_end"]].tolist() == pytest.approx(oddball.COUPLED, abs=0.05)
    assert set(table(tmp_path, "pac")["condition"]) == {"target", "standard"}
    figures = {path.stem for path in tmp_path.glob("results/figures/erpac_*.png")}
    assert figures == {"erpac_comodulograms", "erpac_courses", "erpac_time_frequency"}
    assert "Event-related coupling" in (tmp_path / "results/report.html").read_text()
    assert "Voytek B, D'Esposito M" in (tmp_path / "results/methods.md").read_text()


def test_check_lists_the_markers_that_the_files_have(tmp_path, monkeypatch):
    write(tmp_path, "S3")
    monkeypatch.chdir(tmp_path)
    problems = Problems()
    check(problems)
    (error,) = problems.errors
    assert "no recording has the marker 'S3'" in error and "'Stimulus/S  2' (120)" in error
