import pytest

from pacflow.eeg.reading.visit import DEFAULTS, visit_markers
from pacflow.study.config.schema import defaults, schema
from tests.support import writers
from tests.support.reading import DATA, NAMES, SFREQ, markers, read, sidecar, spans, visit

SPELLINGS = {
    (2, 2): [
        "Comment/boundary",
        "Stimulus/S-99",
        "-99.0",
        "DC Correction/",
        "Comment/EDGE boundary",
        "break cnt",
    ],
    (2, 3): ["Comment/BAD_blink", "Bad Interval/Userdefined", "Recording paused", "Artefact", "impedance"],
    None: ["breakfast", "Stimulus/S 99", "artifact_free", "Comment/eyes closed"],
}


@pytest.mark.parametrize(("name", "span"), [(name, span) for span in SPELLINGS for name in SPELLINGS[span]])
def test_spellings_of_breaks_and_bad_spans(tmp_path, name, span):
    recording = read(writers.eeglab(tmp_path / "a.set", DATA[:1], SFREQ, ["O1"], [(2, 1, name)]))
    assert spans(recording) == ([span] if span else [])


def test_events_tsv_replaces_the_files_markers_but_not_its_breaks(tmp_path):
    events = [(1, 0, "tone"), (2, 0, "tone"), (3, 0, "boundary")]
    path = writers.edf(tmp_path / "sub-1_eeg.edf", DATA, SFREQ, NAMES, events)
    sidecar(path, "events.tsv", "onset\tduration\tvalue\n1.04\t0\t7\n5\t0\tbreak cnt\n")
    sidecar(path, "events.json", '{"value": {"Levels": {"7": "tone"}}}')
    assert markers(read(path)) == [(1.04, "7"), (1.04, "tone"), (5, "break cnt")]
    assert spans(read(path)) == [(3, 3), (5, 5)]
    sidecar(path, "events.tsv", "onset\tduration\ttrial_type\tvalue\n4\t0\tdiscontinuity\t2\n")
    assert markers(read(path)) == [(1, "tone"), (2, "tone")]


def test_the_delay_moves_markers_and_nothing_else(tmp_path):
    path = writers.fif(tmp_path / "a.fif", DATA, SFREQ, NAMES, [(1, 0, "tone"), (3, 1, "BAD_x")])
    recording = read(path, marker_delay_ms=36)
    assert (markers(recording), spans(recording)) == ([(1.036, "tone")], [(3, 4)])
    assert markers(read(path, marker_delay_ms=36, row={"marker_delay_ms": 0})) == [(1, "tone")]


def test_the_headers_give_the_annotations_and_the_runs_spans(tmp_path):
    first = writers.fif(tmp_path / "a.fif", DATA[:, :1000], SFREQ, NAMES, [(1, 2, "video")])
    second = writers.edf(tmp_path / "b.edf", DATA, SFREQ, NAMES, [(6, 1.5, "video")])
    events, runs = visit_markers([{"file": first}, {"file": second}], DEFAULTS)
    assert events == [(1, 2, "video"), (4, 0, "BAD_break"), (10, 1.5, "video")]
    found = visit(first, second)
    notes = found.recording.raw.annotations
    assert list(zip(notes.onset, notes.duration, notes.description, strict=True)) == events
    assert found.spans == runs == [(0, 4), (4, 12)]


def test_the_readers_defaults_are_the_schemas():
    assert DEFAULTS.items() <= defaults(schema())["input"].items()
