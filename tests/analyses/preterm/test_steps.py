import mne
import numpy as np
import pandas as pd
import pytest

from pacflow.errors import StudyError
from pacflow.simulate import preterm
from pacflow.store.tables import read_notes, read_table
from tests.support.data import real
from tests.support.events import Cohort, apart, resolved
from tests.support.writers import as_raw

SFREQ = preterm.SFREQ
SMALL = {
    "channels": ["Fp1-T3"],
    "events": {"click": ["click"]},
    "pac": {"phase": {"max": 4}, "amplitude": {"max": 10}, "surrogates": 50},
    "nesting": {"randomisations": 40, "maps": {"step": 0.5}},
}


def recording(seed, minutes=20, evoked=False, **planted):
    rng = np.random.default_rng(seed)
    truth = preterm.channel(rng, minutes, **planted)
    clicks = truth.slow_waves[::2] - 1 if evoked else preterm.clicks(rng, minutes)
    return 1e-6 * truth.signal, SFREQ, [(at, "click") for at in clicks]


def cohort_of(folder, keys=None, **planted):
    cohort = Cohort(folder, "preterm", **SMALL | (keys or {}))
    for child in range(9):
        cohort.add(str(child), *recording(child, **planted))
    return cohort.finish()


def test_nested_events_and_clicks_that_precede_them_are_found_by_every_analysis(tmp_path):
    cohort = cohort_of(tmp_path, evoked=True, preferred=90)
    assert (apart(cohort.table("nesting")["preferred_phase"], 90) < 15).all()
    assert (cohort.table("nesting")["rayleigh_p"] < 0.001).all()
    clusters = cohort.table("clusters").query("significant").sort_values("mass")
    top = clusters.groupby("measure").last()
    assert 4 <= top.loc["slow_wave_map", "freq"] <= 7.5 and top.loc["theta_map", "freq"] <= 2.5
    assert (
        top.loc["histogram_start", "time"]
        < top.loc["histogram_trough", "time"]
        < top.loc["histogram_end", "time"]
    )
    expected = {
        "slow_wave_map": -0.25,
        "histogram_trough": -0.25,
        "theta_waveform": 0.25,
        "click_histogram": 1,
    }
    assert top.loc[list(expected), "time"].tolist() == pytest.approx(list(expected.values()), abs=0.11)
    assert top.loc["click_map", "sign"] == 1 and top.loc["comodulogram", "phase_freq"] <= 2.5
    section = cohort.section()
    assert section.findings[1].text == "Theta power is greatest on the slow wave's falling flank at Fp1-T3."
    assert all(finding.found for finding in section.findings) and len(section.figures) == 10


def test_independent_events_and_clicks_that_evoke_nothing_give_no_cluster(tmp_path):
    cohort = cohort_of(tmp_path, nested=0, lone_per_minute=3.5)
    clusters = cohort.table("clusters")
    assert len(clusters) > 5 and not clusters["significant"].any()
    assert cohort.table("nesting_phase")["p"].item() > 0.05
    assert not any(finding.found for finding in cohort.section().findings[1:])


def test_as_published_the_events_themselves_are_clusters(tmp_path):
    keys = {"as_published": True, "events": {}}
    cohort = cohort_of(tmp_path, keys, minutes=8, nested=0, lone_per_minute=4)
    assert {"slow_wave_map", "theta_map"} <= set(cohort.table("clusters").query("significant")["measure"])


def test_an_infant_leaves_only_the_analyses_that_it_lacks_events_for(tmp_path):
    cohort = Cohort(tmp_path, "preterm", **SMALL)
    short = cohort.add("short", *recording(0, 8))
    assert short["mi_z"].isnull().all() and short["histogram"].notnull().all()
    no_theta = cohort.add("no theta", *recording(1, nested=0, lone_per_minute=0)[:2])
    assert no_theta["theta_map"].isnull().all() and no_theta["slow_wave_map"].notnull().all()
    noise = cohort.add("noise", 1e-5 * np.random.default_rng(0).standard_normal(300 * SFREQ), SFREQ)
    assert "If this EEG has no bursts" in noise.attrs["notes"]
    cohort.add("flat", np.zeros(9000), SFREQ)
    cohort.add("seconds", recording(2)[0][: 5 * SFREQ], SFREQ)
    cohort.add("unread", np.zeros(9000), SFREQ, reason="It is damaged.")
    qc = cohort.finish().table("qc").set_index("subject")
    assert qc.index[qc["included"]].tolist() == ["short", "no theta", "noise"]
    assert "No comodulogram" in qc.loc["short", "notes"]
    assert "No theta map" in qc.loc["no theta", "notes"] and "No click control" in qc.loc["no theta", "notes"]
    assert "No artifact-free signal" in qc.loc["seconds", "reason"]
    assert read_table(cohort.file("unread", "events.tsv")).empty
    assert "at least 3 children" in read_notes(cohort.files["clusters"])[0]
    assert "too few children" in cohort.section().findings[1].text


def test_mne_epochs_the_events_file_at_the_troughs(tmp_path):
    cohort, (signal, sfreq, _) = Cohort(tmp_path, "preterm", **SMALL), recording(0, 8)
    found = cohort.add("a", signal, sfreq)
    events = pd.read_csv(cohort.file("a", "events.tsv"), sep="\t")
    raw = as_raw(signal[None], sfreq, ["Fp1-T3"])
    raw.set_annotations(mne.Annotations(events["onset"], events["duration"], events["trial_type"]))
    epochs = mne.Epochs(raw, event_id="slow_wave", tmin=-1, tmax=1, baseline=None, verbose="error")
    assert len(epochs.events) == found["n_slow_waves_all"].item()
    assert abs(epochs.times[np.median(epochs.get_data(verbose="error"), axis=0).argmin()]) < 0.1


def test_a_click_marker_that_no_recording_has_is_an_error(tmp_path):
    cohort = Cohort(tmp_path, "preterm", **SMALL | {"events": {"click": ["beep"]}})
    cohort.add("a", *recording(0, 2))
    with pytest.raises(StudyError, match=r"marker 'beep'\. Markers found: 'click'"):
        cohort.finish()


def test_bands_that_overlap_are_refused():
    with pytest.raises(StudyError, match="must lie above"):
        resolved("preterm", nesting={"theta": {"band": [2, 7]}})


def test_the_public_preterm_recording(tmp_path):
    cohort = Cohort(tmp_path, "preterm")
    found = cohort.add_file("01", real("preterm") / "eeg_burst_eg.edf")
    assert found.attrs["included"] and found["channel"].values.tolist() == ["Fp1-T3", "Fp2-T4"]
    assert ((found["quiet_minutes"] < found["clean_minutes"]) & (found["clean_minutes"] < 211 / 60)).all()
    assert cohort.finish().table("nesting")["note"].str.contains("No comodulogram").all()
    assert cohort.section().findings
