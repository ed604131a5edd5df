"""Write a (channels, times) array in volts in the formats that no library writes.

`python -m tests.support.more_writers` writes resources/samples/ again.
"""

import shutil
import struct
from contextlib import chdir

import numpy as np
from scipy.io import savemat

from pacflow.eeg.formats.opening import SAMPLES
from tests.support import writers

NIHON = "FP1 FP2 F3 F4 C3 C4 P3 P4 O1 O2 F7 F8 T3 T4 T5 T6 FZ CZ PZ".split()  # noqa: SIM905
_OLD = {"T7": "T3", "T8": "T4", "P7": "T5", "P8": "T6"}


def _placed(size, *fields):
    """`fields` are an offset, a struct format and its values."""
    content = bytearray(size)
    for offset, layout, *values in fields:
        struct.pack_into(f"<{layout}", content, offset, *values)
    return bytes(content)


def gdf(path, data, sfreq, names, events=(), unit=(4275, 1e6)):
    """Version 2.2, as one record. `events` are (onset, duration, code); `unit` is a code and its scale."""
    n, times = data.shape
    head = _placed(
        256, (0, "8s", b"GDF 2.20"), (8, "66s", b"X X"), (184, "H", n + 1), (236, "q2IH", 1, times, sfreq, n)
    )
    reach = 3e-3 * unit[1]
    signals = _placed(
        256 * n,
        *((16 * row, "16s", name.encode()) for row, name in enumerate(names)),
        (102 * n, f"{n}H", *[unit[0]] * n),
        (104 * n, f"{4 * n}d", *np.repeat([-reach, reach, -3e6, 3e6], n)),
        (216 * n, f"{2 * n}i", *np.repeat([times, 5], n)),
    )
    onsets, durations, codes = np.reshape(events, (-1, 3)).T
    table = struct.pack("<B3sf", 3, len(codes).to_bytes(3, "little"), sfreq)
    for column, kind in (
        (onsets * sfreq + 1, "u4"),
        (codes, "u2"),
        (0 * codes, "u2"),
        (durations * sfreq, "u4"),
    ):
        table += column.astype(kind).tobytes()
    path.write_bytes(head + signals + np.round(data * 1e9).astype("<i4").tobytes() + table)
    return path


def neuroscan(path, data, sfreq, names, events=(), width=4, stated=None):
    """`events` are (onset, code, the accept bits); `stated` is the header's number of samples."""
    n, step = len(data), 0.001 if width == 4 else 0.01  # microvolts
    first, body = 900 + 75 * n, np.round(data.T * 1e6 / step).astype(f"<i{width}").tobytes()
    samples = data.shape[1] if stated is None else stated
    head = _placed(900, (370, "H", n), (376, "H", sfreq), (864, "i", samples), (886, "I", first + len(body)))
    for row, name in enumerate(names):
        place = (19, "2f", 50 + 30 * np.cos(row), 50 + 30 * np.sin(row))
        head += _placed(75, (0, "10s", name.encode()), place, (59, "f", 204.8), (71, "f", step))
    table = b"".join(
        _placed(19, (0, "HBBI", code, 0, bits << 4, first + round(onset * sfreq) * n * width))
        for onset, code, bits in events
    )
    path.write_bytes(head + body + struct.pack("<BII", 2, len(table), 0) + table)
    return path


def ant(path, data, sfreq, names, reference="CPz"):
    """Through ANT's own library."""
    from antio.libeep import pyeep

    channels = pyeep.create_channel_info()
    for name in names:
        pyeep.add_channel(channels, name, reference, "uV")
    with chdir(path.parent):  # the file keeps the name that it is opened by
        file = pyeep.write_cnt("plain.cnt", sfreq, channels, 0)
        pyeep.add_samples(file, (data.T * 1e6).ravel().tolist(), len(names))
        pyeep.close(file)
    return path.with_name("plain.cnt").replace(path)


def curry(path, data, sfreq, names):
    def listed(name, lines):
        return (
            f"{name} START\n{name} END\n\n{name} START_LIST\n"
            + "".join(f"{x}\n" for x in lines)
            + f"{name} END_LIST\n\n"
        )

    values = {"NumSamples": data.shape[1], "NumChannels": len(data), "NumTrials": 1, "SampleFreqHz": sfreq}
    values |= {"SampleTimeUsec": 1e6 / sfreq, "DataByteOrder": "INTEL", "AmplifierInfo": ""}
    values |= {f"Start{part}": 0 for part in ("Year", "Month", "Day", "Hour", "Min", "Sec", "Millisec")}
    head = "".join(f"{key} = {value}\n" for key, value in values.items())
    head += (
        f"DEVICE_PARAMETERS START\nDataUnit = uV\nNumChanThisGroup = {len(data)}\nDEVICE_PARAMETERS END\n\n"
    )
    lists = listed("LABELS", names) + listed("SENSORS", [f"{row} 10 80" for row in range(len(data))])
    rest = listed("IMPEDANCE_VALUES", []) + listed("EPOCH_LABELS", []) + listed("EPOCH_INFORMATION", [])
    if path.suffix.lower() == ".dat":
        path.with_suffix(".dap").write_text(head + rest)
        path.with_suffix(".rs3").write_text(f"\n{lists}")
    else:
        path.with_name(f"{path.name}.dpa").write_text(head + lists + rest)
    (data.T * 1e6).astype("<f4").tofile(path)
    return path


def persyst(path, data, sfreq, names, more=""):
    """As after de-identification: with no patient, and the path that it had on another computer."""
    lines = ["[FileInfo]", "File=D:\\EEG\\old name.dat", "FileType=Interleaved", f"SamplingRate={sfreq}"]
    lines += [
        "HeaderLength=0",
        "Calibration=0.001",
        f"WaveformCount={len(data)}",
        "DataType=7",
        "[ChannelMap]",
    ]
    path.write_text("\r\n".join([*lines, *(f"{name}-Ref={row}" for row, name in enumerate(names, 1)), more]))
    np.round(data.T * 1e9).astype("<i4").tofile(path.with_suffix(".dat"))
    return path


def nihon(path, data, sfreq, names, breaks=()):
    """`breaks` are the samples at which a new block starts."""
    version, codes = b"EEG-1100A V01.00", [NIHON.index(_OLD.get(name, name).upper()) for name in names]
    blocks = []
    for piece in np.split(data, breaks, axis=1):
        head = _placed(
            39 + 10 * len(codes),
            (0, "B", 1),
            (26, "HI", sfreq, piece.shape[1] * 10 // sfreq),
            (38, "B", len(codes)),
            *((39 + 10 * row, "B", code) for row, code in enumerate(codes)),
        )
        steps = np.round(np.vstack([piece, 0 * piece[0]]).T * 1e6 / (3200 / 32768)) + 32768
        blocks.append(head + steps.astype("<u2").tobytes())
    starts = 6142 + np.cumsum([0, *map(len, blocks[:-1])])
    fields = [(0, "16s", version), (129, "16s", version), (145, "BI", 1, 1024), (1024 + 17, "B", len(blocks))]
    fields += [(1024 + 18 + 20 * index, "I", start) for index, start in enumerate(starts)]
    path.write_bytes(_placed(6142, *fields) + b"".join(blocks))
    return path


def ahdr(path, data, sfreq, names):
    """A V-Amp's file has one more channel than its header says."""
    plain = writers.brainvision(path.with_suffix(".vhdr"), data, sfreq, names)
    stored = np.fromfile(plain.with_suffix(".eeg"), "<f4").reshape(-1, len(data))
    np.pad(stored, ((0, 0), (0, 1))).tofile(plain.with_suffix(".eeg"))
    plain.with_suffix(".vmrk").rename(path.with_suffix(".amrk"))
    return plain.rename(path)


def write_samples(folder):
    """A second of two channels in each format, with which the readers prove that they work."""
    data, names = 2e-5 * np.sin(np.arange(100) * np.array([[0.3], [0.5]])), ["C3", "C4"]
    for name, write in {
        "edf.edf": writers.edf, "bdf.bdf": writers.edf, "gdf.gdf": gdf, "eeglab.set": writers.eeglab,
        "brainvision.vhdr": writers.brainvision, "mne_raw.fif": writers.fif, "neuroscan.cnt": neuroscan,
        "ant.cnt": ant, "curry.cdt": curry, "persyst.lay": persyst, "nihon.eeg": nihon,
    }.items():  # fmt: skip
        write(folder / name, data, 100, names)
    writers.egi_raw(folder / "egi.raw", data, 100, bits=16)
    savemat(folder / "matrix.mat", {"eeg": data * 1e6, "rate": 100.0})
    mff = writers.mff(folder / "egi.mff", data, 100, "hydrocel-32")
    for name in ("coordinates.xml", "sensorLayout.xml"):
        (mff / name).unlink()


if __name__ == "__main__":
    shutil.rmtree(SAMPLES, ignore_errors=True)
    SAMPLES.mkdir()
    write_samples(SAMPLES)
