"""Surrogate PAC of one cleaned recording. An excluded one gets the same file, all NaN."""

from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from pacflow.analyses.shared import signals
from pacflow.coupling.couple import couple, labelled
from pacflow.coupling.diagnostics import diagnose
from pacflow.coupling.grid import Grid
from pacflow.coupling.pieces import Pieces
from pacflow.coupling.request import Request
from pacflow.eeg.segments import MARGIN, bad_spans, draw_segments, to_samples
from pacflow.errors import Unusable
from pacflow.jobs.job import Job, VisitSettings
from pacflow.seeds import derive_seed
from pacflow.settings.pac import PacSettings
from pacflow.store.netcdf import write_variables


class _Config(TypedDict):
    pac: PacSettings


class _Settings(VisitSettings):
    config: _Config


def run(job: Job[_Settings]) -> None:
    pac, qc = job.settings["config"]["pac"], signals.read_qc(job)
    grid, channels = signals.grid_of(pac), qc["settings"]["channels"]
    length, reason = qc["settings"]["segments"]["length"], None
    try:
        pieces, usable = _segments(job, qc, grid)
    except Unusable as error:
        reason = str(error)
        size = round(length * 250)
        pieces = Pieces(np.zeros((len(channels), size)), 250.0, np.zeros(1, int), size)
        usable = np.zeros(grid.centres.shape, bool)
    seed = derive_seed(job.settings["seed"], "surrogates")
    arrays = couple(
        Request(pieces, grid, usable, pac["surrogates"], seed, pac["max_shift"]), pac["estimators"]
    )
    variables = labelled(arrays, channels, grid) | diagnose(pieces, grid, usable)
    attrs = signals.attributes(job, reason) | {"segment_length": length, "surrogates": pac["surrogates"]}
    if reason is None:
        variables["segment_onset"] = (("segment",), pieces.starts / pieces.sfreq, {"units": "s"})
        attrs |= {"sfreq": pieces.sfreq, "n_segments": len(pieces.starts)}
        attrs["filtering"] = "continuous" if pieces.continuous else "segment"
    write_variables(variables, attrs, job.output["pac"])


def _segments(job: Job[_Settings], qc: dict[str, Any], grid: Grid) -> tuple[Pieces, NDArray]:
    pac, segments = job.settings["config"]["pac"], qc["settings"]["segments"]
    eeg = signals.load(job, qc)
    usable = grid.usable(eeg.nyquist, pac["mask_overlap"])
    if not usable.any():
        raise Unusable(
            f"Every frequency pair is masked: each passes the Nyquist frequency of {eeg.nyquist:g} Hz, "
            "or its bands overlap."
        )
    onsets = np.array(qc["segment_onsets"])
    continuous = pac["filtering"] == "continuous" and not qc.get("short_epochs")
    if continuous and grid.reach > MARGIN:  # narrower bands than cleaning left room for
        where = (bad_spans(eeg.raw), eeg.data.shape[1] / eeg.sfreq, segments["length"], segments["count"])
        onsets = draw_segments(*where, grid.reach, derive_seed(job.settings["seed"], "segments"))
        if len(onsets) < (segments["count"] or 1):
            raise Unusable(
                f"Too few segments: only {len(onsets)} keep the {grid.reach:.2f} s from bad spans that the "
                f"narrowest filter needs, and segments.count is {segments['count']}."
            )
    size = round(segments["length"] * eeg.sfreq)
    return Pieces(eeg.data, eeg.sfreq, to_samples(onsets, eeg.sfreq), size, continuous), usable
