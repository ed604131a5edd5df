"""One file of a visit: its header checked, its channels chosen, its samples read and screened."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pacflow.eeg.channels.names import Labels, Selection, is_ecg, name_channels, select
from pacflow.eeg.channels.nets import net_named
from pacflow.eeg.files import file_format
from pacflow.eeg.formats.opening import open_source, reading
from pacflow.eeg.formats.source import Event, Source, joins
from pacflow.eeg.reading import screening
from pacflow.eeg.reading.sidecars import Sidecars, read_sidecars
from pacflow.eeg.recording import BREAK
from pacflow.errors import Unusable
from pacflow.tabular.units import VOLTS, unit_named

MAX_HOURS = 24
MAX_VALUES = 500_000_000  # channels read x samples: 4 GB
MIN_SFREQ = 50
_BREAK = re.compile(r"(?i)((bad|edge)[ _])?(boundary|discontinuity|edge|pause|break)|new segment.*|epoc|-99")


@dataclass
class Header:
    path: Path
    source: Source
    sidecars: Sidecars
    channels: Labels
    selection: Selection
    unit: str | None  # according to the sheet or the config


@dataclass
class Samples:
    data: NDArray[np.float64]  # a row for each name of the selection; zeros where it is absent
    sfreq: float
    events: list[Event]
    dead: list[str]
    flat: list[str]
    notes: list[str]
    ecg: NDArray[np.float64] | None


def read_header(
    run: Mapping[str, Any], settings: Mapping[str, Any], wanted: Sequence[str], more: bool
) -> Header:
    """`run` is as `Study.runs` gives it, and `settings` is the config's `input`. See `select` for `more`."""
    path = Path(run["file"])
    with reading(path):
        sidecars = read_sidecars(run.get("sidecars", {}))
        source = open_source(path, settings["mat"], run.get("sfreq"))
    try:
        if run.get("unit") and not unit_named(run["unit"]):
            raise Unusable(f"the sheet gives the unit '{run['unit']}'. Write V, mV, uV or nV.")
        source.kinds = [
            sidecars.kinds.get(n.casefold(), k) for n, k in zip(source.labels, source.kinds, strict=True)
        ]
        own = source.net or (sidecars.net if net_named(sidecars.net) else None)
        default = (settings["mat"]["net"] if file_format(path) == ".mat" else None) or settings["net"]
        nets = (own, run.get("net"), default)
        channels = name_channels(source.labels, source.kinds, wanted, settings["channel_map"], nets)
        selection = select(channels, wanted, more)
        check_size(source.n_times, source.sfreq, len(selection.rows))
    except Unusable as error:
        raise Unusable(f"{path.name}: {error}") from None
    return Header(
        path, source, sidecars, channels, selection, unit_named(run.get("unit")) or settings["unit"]
    )


def check_size(n_times: int, sfreq: float, n_channels: int) -> None:
    if not sfreq >= MIN_SFREQ:
        raise Unusable(f"its sampling rate of {sfreq:g} Hz is below the {MIN_SFREQ} Hz that EEG needs.")
    if n_times < 2:
        raise Unusable("it holds no samples.")
    if n_times / sfreq > MAX_HOURS * 3600:
        raise Unusable(f"it lasts {n_times / sfreq / 3600:.1f} hours; the limit is {MAX_HOURS}. Split it.")
    if n_times * n_channels > MAX_VALUES:
        raise Unusable(
            f"{n_channels} channels x {n_times:,} samples pass the limit of {MAX_VALUES:,}. Split it."
        )


def _interpret(onset: float, duration: float, name: str) -> Event:
    """A boundary's duration is that of the data cut out at it, whereas a pause lasts in the file."""
    if not _BREAK.fullmatch(name):
        return onset, max(duration, 0.0), name
    pause = duration > 0 and name.lower().endswith(("pause", "break"))
    return (onset, duration, "BAD_pause") if pause else (onset, 0.0, BREAK)


def on_grid(signal: NDArray, sfreq: float, new_sfreq: float, n_times: int) -> NDArray[np.float64]:
    """`n_times` samples at another rate; NaN past the signal's end."""
    if sfreq != new_sfreq:
        from scipy.signal import resample_poly

        ratio = Fraction(new_sfreq / sfreq).limit_denominator(10_000)
        signal = resample_poly(np.nan_to_num(signal), ratio.numerator, ratio.denominator, padtype="mean")
    return np.pad(signal[:n_times], (0, max(n_times - len(signal), 0)), constant_values=np.nan)


def _read_ecg(header: Header, sfreq: float, n_times: int) -> NDArray[np.float64] | None:
    """The first ECG lead that holds a signal."""
    whole = header.source
    for row, (label, kind) in enumerate(zip(whole.labels, whole.kinds, strict=True)):
        if is_ecg(label, kind) and row not in header.selection.rows.values():
            with reading(header.path):
                source = whole.narrow([row]) if whole.narrow else whole
                (signal,) = source.read([source.labels.index(label)])
            if np.isfinite(signal).any() and np.nanmax(signal) > np.nanmin(signal):
                return on_grid(signal, source.sfreq, sfreq, n_times)
    return None


def read_samples(header: Header) -> Samples:
    source, rows = header.source, header.selection.rows
    names = [name for name, row in rows.items() if row is not None]
    labels = [source.labels[row] for row in rows.values() if row is not None]
    stimuli = [label for label, kind in zip(source.labels, source.kinds, strict=True) if kind == "stim"]
    with reading(header.path):
        if source.narrow:
            source = source.narrow([source.labels.index(label) for label in labels + stimuli])
        picks = [source.labels.index(label) for label in labels + stimuli]
        data = source.read(picks)
    sfreq = source.sfreq
    bits = 16 if file_format(header.path) == ".bdf" else None  # the higher ones are BioSemi's own status
    events = (
        source.events + header.sidecars.events + screening.triggers(list(data[len(labels) :]), sfreq, bits)
    )
    if header.sidecars.epoch_length and not source.epoch_length:
        size = round(header.sidecars.epoch_length * sfreq)
        events += joins([size] * (data.shape[1] // max(size, 1)), sfreq)
    events = [_interpret(*event) for event in events]

    data = data[: len(labels)]
    dead, flat, gaps = screening.mend_gaps(data, sfreq)
    events += [(start / sfreq, (stop - start) / sfreq, "BAD_flat") for start, stop in gaps.tolist()]
    amplitude = screening.typical_amplitude(data, np.flatnonzero(~dead), gaps, sfreq)
    notes = list(source.notes)
    if amplitude is not None and not screening.is_plausible(amplitude):
        stated = [header.sidecars.units.get(label.casefold()) for label in labels]
        scale = np.array([source.scale[pick] if source.scale else 1.0 for pick in picks[: len(labels)]])
        for origin, units in (("channels.tsv", stated), ("the sheet or config", [header.unit] * len(labels))):
            factors = np.array([VOLTS[unit] if unit else np.nan for unit in units]) / scale
            usual = np.median(factors[~dead])
            if screening.is_plausible(amplitude * usual):
                data *= np.where(np.isnan(factors), usual, factors)[:, None]
                notes.append(f"The unit in {header.path.name} is blank or wrong; that of {origin} is used.")
                break

    if len(names) < len(rows):
        whole = np.zeros((len(rows), data.shape[1]))
        whole[[row is not None for row in rows.values()]] = data
        data = whole
    chosen, ecg = np.array(names), _read_ecg(header, sfreq, data.shape[1])
    return Samples(data, sfreq, events, chosen[dead].tolist(), chosen[flat].tolist(), notes, ecg)
