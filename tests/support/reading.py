"""A signal for the readers' tests, and a short way to read files."""

from pacflow.eeg.channels.montage import STANDARD_18
from pacflow.eeg.files import Folders
from pacflow.eeg.reading.visit import read_visit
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
