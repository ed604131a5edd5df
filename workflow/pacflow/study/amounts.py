"""How much signal a visit has. Its cleaned file does not exist yet when a job is first sized."""

import os

from pacflow.errors import Unusable
from pacflow.study.sheets.visit import Visit
from pacflow.study.study import Study

_LARGE = 100e6  # bytes. Below this, the size is a good enough guide, and no header is opened
_BEFORE_RESAMPLING = 1 / 6  # a sample is held once as it is read, and about six times while it is cleaned


def million_samples(study: Study, visit: Visit) -> float:
    """Channels times length, at the cleaned rate, with a share for the signal as it is read."""
    size = sum(os.path.getsize(path) for path in study.sources(visit) if os.path.exists(path))
    at_most = (1 + _BEFORE_RESAMPLING) * size / 2e6  # if every channel is read, and has 16 bits
    if size < _LARGE:
        return at_most
    from pacflow.eeg.reading.visit import read_headers

    config, cleaning = study.config, study.config["cleaning"]
    cleans = cleaning["method"] != "none"
    spatial = cleans and (cleaning["ica"] or cleaning["reference"] != "none")
    try:
        headers = read_headers(study.runs(visit), config["input"], config["channels"], spatial)
    except Unusable:  # the job will say why
        return at_most
    total = 0.0
    for header in headers:
        rate = (cleans and cleaning["resample"]) or header.source.sfreq
        total += (
            len(header.selection.rows) * header.seconds * (rate + _BEFORE_RESAMPLING * header.source.sfreq)
        )
    return max(total / 1e6, at_most / 30)  # some formats are loaded whole
