import numpy as np
import pytest

from pacflow.errors import StudyError
from pacflow.simulate import oddball
from pacflow.store.tables import read_notes
from tests.support import writers
from tests.support.data import real
from tests.support.events import Cohort, oddball_runs, resolved

EVENTS = {"target": ["S2"], "standard": ["S1"]}
SMALL = {
    "pac": {"phase": {"min": 5, "max": 9}, "amplitude": {"min": 60, "max": 80}, "surrogates": 50},
    "stats": {"permutations": 300},
}
SFREQ = oddball.SFREQ


def study(folder, events=EVENTS, **keys):
    return Cohort(folder, "oddball", events=events, **SMALL | keys)


def recording(seed=0, depth=0.7, targets=30, standards=40):
    data, markers = oddball.recording(np.random.default_rng(seed), depth, targets, standards)
    return data, SFREQ, markers


def test_a_cohort_has_its_cluster_in_the_planted_condition_alone(tmp_path):
    cohort = study(tmp_path, erpac={"pairs": [[6, 70]]})
    for child in range(8):
        cohort.add(str(child), *recording(child, targets=50, standards=60))
    clusters = cohort.finish().table("clusters").query("significant")
    assert set(clusters["condition"]) == {"target", "target - standard"}
    assert len(clusters[["measure", "effect"]].drop_duplicates()) == 6 and (clusters["sign"] == 1).all()
    timed = clusters.dropna(subset="time")
    assert timed["time"].between(*oddball.COUPLED).all()
    assert np.abs(timed[["half_height_start", "half_height_end"]].to_numpy() - oddball.COUPLED).max() <= 0.05
    pac = cohort.table("pac").groupby("band_pair")["erpac_z"].mean()
    assert pac["theta-gamma target"] > 1.5 and abs(pac["theta-gamma standard"]) < 0.25
    assert set(cohort.table("erpac_courses")["phase_freq"]) == {6}
    texts = [finding.text for finding in cohort.section().findings]
    assert texts[0].startswith("There is coupling in target trials at P3, ")
    assert texts[1] == "No cluster of ERPAC stands out in standard trials."
    assert texts[2].startswith("Coupling is stronger in target than in standard")


@pytest.mark.parametrize(
    ("erpac", "used"), [({}, [30, 30]), ({"equalize": False}, [30, 40]), ({"max_trials": 25}, [25, 25])]
)
def test_trial_counts(tmp_path, erpac, used):
    found = study(tmp_path, erpac=erpac).add("a", *recording())
    assert found["erpac_z"].dims == ("condition", "channel", "phase_freq", "amplitude_freq", "time")
    assert found["n_trials"].values.tolist() == used


def test_a_break_or_bad_span_drops_the_trials_whose_filters_reach_it(tmp_path):
    data, sfreq, markers = recording()
    times = np.array([at for at, _ in markers])
    spans = [(times[10] + 1.0, 0, "BAD_break"), (times[30], 2.0, "BAD_amplitude")]
    hit = sum((times - 0.61 < at + length) & (times + 1.21 > at) for at, length, _ in spans) > 0
    cohort = study(tmp_path)
    found = cohort.add("a", data, sfreq, markers + spans)
    assert found["n_clean_trials"].sum() == 70 - hit.sum() < 67
    data[round(times[30] * sfreq) : round((times[30] + 2) * sfreq)] = 1
    cohort.visits, cohort.folder = [], tmp_path / "again"
    np.testing.assert_array_equal(cohort.add("a", data, sfreq, markers + spans)["erpac_z"], found["erpac_z"])


def test_bad_recordings_get_reasons_and_never_block_the_cohort(tmp_path):
    cohort, (data, sfreq, markers) = study(tmp_path), recording()
    cohort.add("good", data, sfreq, markers)
    cohort.add("few targets", *recording(targets=5))
    cohort.add("few", *recording(targets=5, standards=6))
    cohort.add("other names", data, sfreq, [(at, name.replace("2", "9")) for at, name in markers])
    cohort.add("flat", 0 * data, sfreq, markers)
    cohort.add("slow", data[::2], sfreq / 2, markers)
    lost = cohort.add("unread", data, sfreq, reason="It is damaged.")
    assert lost["erpac_z"].isnull().all() and not lost.attrs["included"]
    qc = cohort.finish().table("qc").set_index("subject")
    assert qc.index[qc["included"]].tolist() == ["good", "few targets"]
    assert "target has 5 of 5" in qc.loc["few targets", "notes"]
    assert "target has 5 of 5, standard has 6 of 6" in qc.loc["few", "reason"]
    assert qc.loc["other names", "reason"].endswith("'Stimulus/S  1' (40), 'Stimulus/S  9' (30).")
    assert "No signal" in qc.loc["flat", "reason"] and "Nyquist" in qc.loc["slow", "reason"]
    assert cohort.table("clusters").empty and "at least 3 children" in read_notes(cohort.files["clusters"])[0]
    assert "could not be tested" in cohort.section().findings[0].text


@pytest.mark.parametrize("target", [["S7"], ["S2", "S7"]])
def test_a_name_that_no_recording_has_is_an_error(tmp_path, target):
    cohort = study(tmp_path, {"target": target})
    cohort.add("a", *recording())
    with pytest.raises(
        StudyError, match=r"marker 'S7'. Markers found: 'Stimulus/S  1' \(40\), 'Stimulus/S  2'"
    ):
        cohort.finish()


def test_markers_come_from_a_stimulus_channel_and_from_events_tsv_and_count_once(tmp_path):
    data, sfreq, markers = recording()
    codes, lines = np.zeros_like(data), ["onset\tduration\ttrial_type\tvalue"]
    for at, name in markers:
        codes[round(at * sfreq)] = int(name[-1])
        lines.append(f"{at}\t0.1\t{'rare' if name[-1] == '2' else 'usual'}\t{name[-1]}.0")
    path = writers.fif(
        tmp_path / "a_raw.fif", np.array([data, codes]), sfreq, ["P3", "STI"], kinds=["eeg", "stim"]
    )
    (tmp_path / "events.tsv").write_text("\n".join(lines))
    cohort = study(tmp_path, {"both": ["rare", "2"], "table": ["usual"]}, cleaning={"method": "none"})
    found = cohort.add_file("a", path, sidecars={"events": [str(tmp_path / "events.tsv")]})
    assert found["n_markers"].values.tolist() == [30, 40]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"events": {}}, "needs each condition's markers"),
        ({"erpac": {"window": [0.1, 0.9]}}, "does not lie within"),
        ({"erpac": {"trial": [1, 0]}}, "from a lower value"),
        ({"erpac": {"step": 0.4}}, "does not fit twice"),
        ({"erpac": {"max_trials": 10}}, "below min_trials"),
        ({"erpac": {"pairs": [[70, 6]]}}, "outside pac.phase"),
    ],
)
def test_settings_that_cannot_work_are_refused(keys, message):
    with pytest.raises(StudyError, match=message):
        resolved("oddball", **{"events": EVENTS} | keys)


def test_the_public_oddball_recording(tmp_path):
    runs = oddball_runs(real("oddball"), tmp_path)
    cohort = Cohort(
        tmp_path, "oddball", events={"target": ["2"], "standard": ["1"]}, channels=["TP9", "TP10"]
    )
    found = cohort.add_file("01", *runs)
    assert found.attrs["sfreq"] == 256 and found["n_markers"].values.tolist() == [328, 852]
    assert found["n_trials"][0] == found["n_trials"][1] > 200
    assert abs(found["erpac_z"].mean()) < 0.3 and 0.8 < found["erpac_z"].std() < 1.3
    assert len(cohort.finish().table("erpac_comparison")) == 4
