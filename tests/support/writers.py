"""Write a (channels, times) array in volts in each format that labs have."""

import struct
from datetime import UTC, datetime

import h5py
import mne
import numpy as np
from scipy.io import savemat

from pacflow.eeg.channels.montage import STANDARD_18
from pacflow.eeg.channels.nets import nets

EGI_NAMES = {
    "hydrocel-32": "HydroCel GSN 32 1.0",
    "hydrocel-64": "HydroCel GSN 64 1.0",
    "gsn-64": "Geodesic Sensor Net 64 2.0",
    "hydrocel-128": "HydroCel GSN 128 1.0",
    "hydrocel-256": "HydroCel GSN 256 1.0",
}


def as_raw(data, sfreq, names, events=(), kinds="eeg"):
    raw = mne.io.RawArray(data, mne.create_info(list(names), sfreq, kinds), verbose="error")
    if events:
        raw.set_annotations(mne.Annotations(*zip(*events, strict=True)))
    return raw


def on_net(data, net, seed=0):
    """The 18 channels at their electrodes of a net, noise at the others, and a flat reference last."""
    sites = {name: number for number, name in nets()[net].items()}
    whole = 1e-5 * np.random.default_rng(seed).standard_normal((sites["Cz"], data.shape[1]))
    whole[[sites[name] - 1 for name in STANDARD_18]] = data
    whole[-1] = 0
    return whole


def fif(path, data, sfreq, names, events=(), kinds="eeg"):
    path.parent.mkdir(parents=True, exist_ok=True)
    plain = path.with_name("plain_raw.fif")
    as_raw(data, sfreq, names, events, kinds).save(plain, verbose="error")
    return plain.replace(path)


def edf(path, data, sfreq, names, events=(), unit="uV", scale=1e6, extra=()):
    import edfio

    path.parent.mkdir(parents=True, exist_ok=True)
    bdf = path.suffix.lower() == ".bdf"
    signal, file = (edfio.BdfSignal, edfio.Bdf) if bdf else (edfio.EdfSignal, edfio.Edf)
    signals = [
        signal(row * scale, sfreq, label=name, physical_dimension=unit)
        for row, name in zip(data, names, strict=True)
    ]
    notes = [edfio.EdfAnnotation(*event) for event in events]
    file([*signals, *extra], annotations=notes or None).write(path)
    return path


def brainvision(path, data, sfreq, names):
    from pybv import write_brainvision

    write_brainvision(
        data=data, sfreq=sfreq, ch_names=list(names), fname_base="old name", folder_out=path.parent
    )
    for ending in (".vhdr", ".eeg", ".vmrk"):  # renamed, as people do, with the old names left in the header
        new = path.with_suffix(ending.upper() if path.suffix.isupper() else ending)
        (path.parent / f"old name{ending}").rename(new)
    return path


def _eeglab_fields(data, sfreq, names, events):
    trials = data.shape[2] if data.ndim == 3 else 1
    marks = [(name, onset * sfreq + 1, duration * sfreq) for onset, duration, name in events]
    return {
        "data": (data * 1e6).astype(np.float32),
        "nbchan": float(len(data)),
        "pnts": float(data.shape[1]),
        "trials": float(trials),
        "srate": float(sfreq),
        "xmin": 0.0,
        "xmax": (data.shape[1] - 1) / sfreq,
        "chanlocs": np.array([(name,) for name in names], [("labels", object)]),
        "event": np.array(marks, [("type", object), ("latency", object), ("duration", object)])
        if marks
        else [],
        "epoch": [],
    }


def eeglab(path, data, sfreq, names, events=(), fdt=False, nested=False):
    fields = _eeglab_fields(data, sfreq, names, events)
    if fdt:
        companion = path.with_suffix(".FDT" if path.suffix.isupper() else ".fdt")
        fields["data"].T.tofile(companion)
        fields["data"] = companion.with_suffix(".fdt").name
    savemat(path, {"EEG": fields} if nested else fields, appendmat=False, do_compression=True)
    return path


def eeglab_epochs(path, data, sfreq, names, seconds):
    from eeglabio.epochs import export_set

    size = round(seconds * sfreq)
    epochs = data[:, : data.shape[1] // size * size].reshape(len(data), -1, size).transpose(1, 0, 2)
    events = np.column_stack([np.arange(len(epochs)) * size, np.zeros(len(epochs)), np.ones(len(epochs))])
    export_set(str(path), epochs, sfreq, events.astype(int), 0, (size - 1) / sfreq, list(names), {"go": 1})
    return path


def mat73(path, variables):
    """Numbers, text, and struct arrays given as {field: [text, ...]}, in MATLAB's HDF5 layout."""

    def put(group, name, value):
        text = isinstance(value, str)
        array = np.array([[ord(letter) for letter in value]], np.uint16) if text else np.atleast_2d(value)
        stored = group.create_dataset(name, data=array.T)
        kind = "char" if text else "single" if array.dtype == np.float32 else "double"
        stored.attrs["MATLAB_class"] = np.bytes_(kind)
        return stored

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            if not isinstance(value, dict):
                put(file, name, value)
                continue
            group = file.create_group(name)
            group.attrs["MATLAB_class"] = np.bytes_("struct")
            for field, items in value.items():
                pool = file.require_group("#refs#")
                refs = [[put(pool, f"{name}{field}{index}", item).ref] for index, item in enumerate(items)]
                group.create_dataset(field, data=refs, dtype=h5py.ref_dtype)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return path


def eeglab73(path, data, sfreq, names):
    fields = _eeglab_fields(data, sfreq, names, ())
    fields = {name: value for name, value in fields.items() if name not in ("event", "epoch")}
    return mat73(path, fields | {"chanlocs": {"labels": list(names)}})


def egi_raw(path, data, sfreq, bits=0):
    """EGI's simple binary: microvolts as floats or, with `bits`, the converter's steps over 1000 µV."""
    head = struct.pack(">i6hi5hih", 2 if bits else 4, 2020, 1, 1, 9, 0, 0, 0, sfreq, len(data), 1, bits,
                       1000 if bits else 0, data.shape[1], 0)  # fmt: skip
    values = data.T * 1e6
    body = np.round(values / (1000 / 2**bits)).astype(">i2") if bits else values.astype(">f4")
    path.write_bytes(head + body.tobytes())
    return path


def mff(path, data, sfreq, net, pauses=()):
    """`pauses` are (sample, seconds that the clock ran on)."""
    from mffpy import Writer
    from mffpy.bin_writer import BinWriter

    path.parent.mkdir(parents=True, exist_ok=True)
    plain = path.with_name("plain.mff")
    blocks, writer = BinWriter(sampling_rate=sfreq), Writer(str(plain))
    starts = [(0, None), *pauses]
    for (start, gap), (stop, _) in zip(starts, [*pauses, (data.shape[1], None)], strict=True):
        offset = None if gap is None else round(gap * 1e6)
        blocks.add_block((data[:, start:stop] * 1e6).astype(np.float32), offset_us=offset)
    writer.addxml("fileInfo", recordTime=datetime(2020, 1, 1, 9, tzinfo=UTC))
    writer.add_coordinates_and_sensor_layout(EGI_NAMES[net])
    writer.addbin(blocks)
    writer.write()
    return plain.replace(path)
