"""A signal for the readers' tests, and a short way to read files."""

from pacflow.eeg.channels.montage import STANDARD_18
from pacflow.eeg.files import Folders
from pacflow.eeg.reading.visit import read_visit
from pacflow.eeg.segments import bad_spans
from pacflow.study.config.load import merge
from pacflow.study.config.schema import defaults, schema
from tests.support.studies import eeg

SFREQ, NAMES = 250, list(STANDARD_18)
DATA = eeg("readers", channels=18, seconds=8)


def visit(*paths, channels=NAMES, row=None, bad=(), more=True, **settings):
    node = schema()["properties"]["input"]
    runs = [{"file": str(path), "sidecars": Folders().sidecars(path), **(row or {})} for path in paths]
    return read_visit(runs, merge(defaults(node), settings, node), channels, more, bad)


def read(*paths, **options):
    return visit(*paths, **options).recording


def spans(recording):
    return sorted({tuple(span) for span in bad_spans(recording.raw).round(3).tolist()})


def sidecar(path, ending, text):
    path.with_name(path.name.rpartition("_")[0] + f"_{ending}").write_text(text)


def markers(recording):
    notes = recording.raw.annotations
    named = zip(notes.onset.round(3).tolist(), notes.description, strict=True)
    return sorted((onset, name) for onset, name in named if not name.startswith("BAD"))
