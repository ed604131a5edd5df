import shutil

import pytest

from pacflow.errors import StudyError
from tests.support.bids import dataset, eeg
from tests.support.data import real


def test_without_sessions_and_with_runs(tmp_path):
    files = eeg("1", None, "task-rest_run-10") | eeg("1", None, "task-rest_run-2")
    files |= {
        "sub-1/eeg/._sub-1_task-rest_eeg.edf": "",
        "sub-2/ses-1/anat/scan.nii": "",
        "derivatives/sub-3/eeg/a_eeg.edf": "",
    }
    (visit,) = dataset(tmp_path, files).visits
    assert visit.session == "1" and [run.file.name[-14:-8] for run in visit.runs] == ["_run-2", "run-10"]


def test_several_tasks_need_a_choice(tmp_path):
    files = eeg("1", "a") | eeg("1", "b", "task-oddball")
    with pytest.raises(StudyError, match=r"several tasks \(oddball, rest\)"):
        dataset(tmp_path, files)
    with pytest.raises(StudyError, match="no task 'sleep'"):
        dataset(tmp_path, files, task="sleep")
    assert [visit.session for visit in dataset(tmp_path, files, task="Rest").visits] == ["a"]


def test_the_order_of_the_sources_of_age(tmp_path):
    files = {name: "" for session in "12345" for name in eeg("1", session)} | {
        "participants.tsv": "participant_id\tage\tage_ses-1\tage_ses-2\tage_ses-3\nsub-1\t4\t9\t9\t3\n",
        "sub-1/sub-1_sessions.tsv": "session_id\tage\nses-1\t12\nses-2\tn/a\n",
        "sessions.json": '{"age": {"Units": "months"}}',
        "sub-1/ses-1/sub-1_ses-1_scans.tsv": "filename\tage\neeg/sub-1_ses-1_task-rest_eeg.edf\t9\n",
        "sub-1/ses-2/sub-1_ses-2_scans.tsv": "filename\tage\nanat/a_T1w.nii\t9\n"
        "eeg/sub-1_ses-2_task-rest_eeg.edf\t2\n",
    }
    study = dataset(tmp_path, files)
    assert [row["age_years"] for row in study.table()] == [1, 2, 3, 4, 4]
    assert "one age is used for several visits" in " ".join(study.notes)
    assert dataset(tmp_path, {}, age_unit="months").table()[2]["age_years"] == 0.25


def test_phenotype(tmp_path):
    files = eeg("1", "1") | eeg("1", "2") | {
        "phenotype/srs.tsv": "participant_id\tsession_id\ttotal\trrb\tage\nsub-1\tses-2\t60\t7\t99\n",
        "phenotype/sleep.tsv": "participant_id\thours\nsub-1\t9\nsub-1\t11\n",
        "phenotype/mullen.tsv": "participant_id\ttotal\nsub-1\t100\n",
    }  # fmt: skip
    study = dataset(tmp_path, files)
    rows = study.table()
    assert "sleep.tsv: has several rows for one visit of 1" in study.notes[0]
    assert [(row["srs_total"], row["rrb"], row["mullen_total"], row["age_years"]) for row in rows] == [
        (None, None, 100, None), (60, 7, 100, None),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("name", "visit", "wanted"),
    [
        ("ds003710", ("02", "3"), {"age_years": 240 / 365.25, "group": "Complete"}),
        ("ds004635", ("S2",), {"age_years": 0.51, "sex": "F"}),
    ],
)
def test_real_age_layouts(tmp_path, name, visit, wanted):
    shutil.copytree(real(f"age-layouts/{name}"), tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    tmp_path.chmod(0o700)
    (row,) = dataset(tmp_path, eeg(*visit)).table()
    assert {key: row[key] for key in wanted} == pytest.approx(wanted)
