import pytest

from pacflow.cli import main
from tests.support import writers
from tests.support.studies import Study, eeg


def test_init_then_check(tmp_path, capsys, monkeypatch):
    Study(tmp_path / "lab #1")
    monkeypatch.chdir(tmp_path)
    assert main(["init", "study", "--recordings", "lab #1/recordings.tsv", "--preset", "case-control"]) == 0
    capsys.readouterr()
    assert main(["check", "study", "--tsv"]) == 0
    said = capsys.readouterr()
    header, first, _ = (line.split("\t") for line in said.out.splitlines())
    assert header == ["subject", "session", "file", "age_years", "group"]
    assert first == ["01", "1", str(tmp_path / "lab #1/eeg/0_raw.fif"), "1", "n/a"]
    assert "lacks Fp2, F7" in said.err


@pytest.mark.parametrize("command", [["init", "--bids", "."], ["demo"]])
def test_nothing_is_overwritten(tmp_path, capsys, command):
    (tmp_path / "Snakefile").write_text("mine")
    assert main([*command, str(tmp_path)]) == 1
    assert "never overwritten" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_check_lists_problems_of_config_sheet_and_headers_at_once(tmp_path, capsys):
    study = Study(tmp_path, sede=2)
    (tmp_path / "empty.edf").touch()
    writers.egi_raw(tmp_path / "net.raw", writers.on_net(eeg("x", channels=18), "gsn-64"), 250)
    for name in ("gone.edf", "empty.edf", "net.raw"):
        study.add(name, "1", file=name)
    study.save()
    assert main(["check", str(tmp_path)]) == 1
    said = capsys.readouterr()
    for message in ("Did you mean 'seed'?", "no such file: gone.edf", "the file is empty", "column 'net'"):
        assert message in said.out
    assert said.err.startswith("4 errors")


def test_check_reports_what_the_headers_show(tmp_path, capsys):
    study, data = Study(tmp_path, channels=["Fp1", "Fp2"]), eeg("x", channels=3)
    writers.edf(tmp_path / "blank.edf", data[:2], 250, ["Fp1", "Fp2"], unit="")
    (tmp_path / "a.xyz").touch()
    for name in ("blank.edf", "a.xyz"):
        study.add(name, "1", file=name)
    study.save()
    assert main(["check", str(tmp_path)]) == 1
    said = capsys.readouterr()
    assert "blank.edf states no unit" in said.out and ".gdf" in said.out and said.err.startswith("1 error")


def test_check_names_a_librarys_fault_without_a_traceback(tmp_path, capsys, monkeypatch):
    Study(tmp_path)
    monkeypatch.setattr("mne.io.read_raw_fif", lambda *_: {}["gone"])
    assert main(["check", str(tmp_path)]) == 1
    assert "not of the file" in capsys.readouterr().out


def test_a_config_that_is_nested_without_end(tmp_path, capsys):
    Study(tmp_path)
    (tmp_path / "config/config.yaml").write_text("input: " + "[" * 1000 + "]" * 1000)
    assert main(["check", str(tmp_path)]) == 1
    assert "the limit is 20 levels" in capsys.readouterr().out
