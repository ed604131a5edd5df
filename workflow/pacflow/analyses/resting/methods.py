"""The paragraphs on how coupling was measured at rest."""

from collections.abc import Mapping
from typing import Any

from pacflow.report.citations import cite
from pacflow.report.content import Paragraph
from pacflow.report.results import Results
from pacflow.report.wording import count, listing, spread
from pacflow.settings.axes import frequencies
from pacflow.settings.config import Config

_HEADING = "Phase-amplitude coupling"
_ESTIMATORS = {
    "mvl": ("the mean vector length, with each segment's amplitude scaled to a mean of 1", "canolty2006"),
    "plv": ("the phase-locking value between the slow wave and the fast envelope", "penny2008"),
    "ozkurt": ("the normalised mean vector length", "ozkurt2011"),
    "glm": ("the share of the envelope's variance that a linear model on phase explains", "penny2008"),
    "dar": ("the modulation in a driven autoregressive model", "dupre2017"),
}


def paragraphs(results: Results) -> list[Paragraph]:
    return [
        Paragraph(_HEADING, text)
        for text in (_bands(results), _measures(results.config), _regions(results.config))
    ]


def _axis(axis: Mapping[str, Any]) -> str:
    freqs = frequencies(axis)
    return (
        f"{freqs[0]:g} Hz"
        if len(freqs) == 1
        else f"{freqs[0]:g} to {freqs[-1]:g} Hz in steps of {axis['step']:g} Hz"
    )


def _bands(results: Results) -> str:
    segments, pac = results.config["segments"], results.config["pac"]
    if segments["count"]:
        said = [
            f"From each recording's clean data, {segments['count']} non-overlapping segments of "
            f"{segments['length']:g} s were drawn at random; a recording with fewer was excluded."
        ]
    else:
        used = spread(results.rows("qc", included=True)["segments_used"], " per recording")
        said = [f"All clean, non-overlapping segments of {segments['length']:g} s were used, {used}."]
    width = pac["amplitude"]["width"]
    band = (
        "from 2 Hz below each to one phase frequency above it"
        if width == "variable"
        else f"bandwidth {width:g} Hz"
    )
    said.append(
        f"Phase was taken at {_axis(pac['phase'])} (bandwidth {pac['phase']['width']:g} Hz) and amplitude at "
        f"{_axis(pac['amplitude'])} ({band}), with complex Blackman-windowed FIR filters of pactools' design "
        f"{cite('dupre2017')}."
    )
    alone, total = results.noted("short_epochs"), len(results.recordings)
    if pac["filtering"] == "continuous" and alone < total:
        said.append(
            "The continuous signal was filtered and then cut, and segments kept half a filter's length from "
            "breaks and rejected spans."
        )
        if alone:
            said.append(
                f"In {count(alone, 'recording')} stored as short epochs, each segment was filtered alone."
            )
    else:
        said.append("Each segment was filtered alone, with zeros outside it.")
    overlap = (
        ", or if its amplitude centre lay less than 1.4 bandwidths above its phase centre"
        * pac["mask_overlap"]
    )
    said.append(f"A frequency pair was masked if a band passed the recording's Nyquist frequency{overlap}.")
    mi = results.map("mi")
    if mi is not None:
        left = mi.notnull().any("channel").sum(["phase_freq", "amplitude_freq"]).to_pandas()
        pairs = mi.sizes["phase_freq"] * mi.sizes["amplitude_freq"]
        said.append(f"Of the {pairs} pairs, this left {spread(left) if left.min() < pairs else 'all'}.")
    return " ".join(said)


def _measures(config: Config) -> str:
    pac, length = config["pac"], config["segments"]["length"]
    longest = min(pac["max_shift"] or length, length - 0.1)
    text = (
        "Amplitude was averaged in 18 phase bins of 20°, normalised to sum to 1 in each segment, and "
        "averaged over segments. The modulation index (MI) is this distribution's Kullback-Leibler "
        f"divergence from the uniform one, divided by log 18 {cite('tort2010')}. For each of "
        f"{pac['surrogates']} surrogates, phase and amplitude were shifted circularly against each other by "
        f"0.1 to {longest:g} s, drawn separately for each segment. Normalised MI is the z score of MI "
        "against them. Phase bias is the share of the amplitude from 0° to 180°, the slow wave's falling "
        "flank, with 0° at its peak. Phase max is the bin of greatest amplitude, and the preferred phase "
        "is the amplitude-weighted circular mean of the bins."
    )
    further = [
        f"{_ESTIMATORS[name][0]} {cite(_ESTIMATORS[name][1])}" for name in pac["estimators"] if name != "mi"
    ]
    return f"{text} We also computed {'; '.join(further)}." if further else text


def _regions(config: Config) -> str:
    regions = [
        f"{name} ({'all channels' if channels == config['channels'] else ', '.join(channels)})"
        for name, channels in config["regions"].items()
    ]
    pairs = [
        "{} (phase {:g}-{:g} Hz, amplitude {:g}-{:g} Hz)".format(name, *pair["phase"], *pair["amplitude"])
        for name, pair in config["band_pairs"].items()
    ]
    return (
        f"Measures were averaged over the channels and unmasked pairs of each region, {listing(regions)}, "
        f"and each band pair, {listing(pairs)}, as far as the grid covers it."
    )
