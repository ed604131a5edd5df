"""Bad spans, the clean stretches between them, and the draw of segments. Imports NumPy only."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from mne.io import BaseRaw

MARGIN = 0.5  # seconds between a segment and a bad span: more than half of the 2 Hz wide phase filter
_SLACK = 1e-6  # in samples or segments: a time that is on the grid but for rounding counts as on it


def bad_spans(raw: "BaseRaw") -> np.ndarray:
    """(start, stop) of each BAD annotation, breaks included, in seconds from the first sample."""
    notes = raw.annotations
    bad = np.array([text.lower().startswith("bad") for text in notes.description], dtype=bool)
    start = notes.onset[bad] - raw.first_time
    return np.column_stack([start, start + notes.duration[bad]])


def narrowed(spans: np.ndarray, first_time: float) -> np.ndarray:
    """Spans from a FIF file, less what its float32 times can have added: that could cost a whole segment."""
    return spans + np.spacing(np.abs(spans + first_time).astype(np.float32)) * [0.51, -0.51]


def clean_stretches(spans: np.ndarray, duration: float) -> np.ndarray:
    """(start, stop) of what lies between the spans, which may overlap and come in any order."""
    spans = np.clip(np.reshape(spans, (-1, 2)), 0.0, duration)
    spans = spans[np.argsort(spans[:, 0])]
    starts = np.append(0.0, np.maximum.accumulate(spans[:, 1]))
    stops = np.append(spans[:, 0], duration)
    return np.column_stack([starts, stops])[stops > starts]


def draw_segments(
    spans: np.ndarray, duration: float, length: float, count: int | None, margin: float, seed: int
) -> np.ndarray:
    """Sorted onsets, in seconds, of `count` segments that keep `margin` from every span and from the ends.

    Each clean stretch is tiled from its start, and tiles are drawn without replacement. All of them come
    back if there are too few, or if `count` is None.
    """
    tiles = [np.empty(0)]
    for start, stop in clean_stretches(spans, duration):
        fitting = int((stop - start - 2 * margin) / length + _SLACK)
        tiles.append(start + margin + length * np.arange(fitting))
    onsets = np.concatenate(tiles)
    if count is None or len(onsets) <= count:
        return onsets
    return np.sort(np.random.default_rng(seed).choice(onsets, count, replace=False))


def to_samples(seconds: np.ndarray, sfreq: float) -> np.ndarray:
    """The first sample at or after each time. MNE rounds annotations to a microsecond, so that is allowed."""
    return np.ceil((np.asarray(seconds) - 1e-6) * sfreq - _SLACK).astype(int)


def sample_stretches(spans: np.ndarray, n_times: int, sfreq: float) -> np.ndarray:
    """`clean_stretches` as half-open ranges of samples."""
    ranges = to_samples(clean_stretches(spans, n_times / sfreq), sfreq)
    return ranges[ranges[:, 1] > ranges[:, 0]]


def window_starts(stretches: np.ndarray, size: int, step: float, limit: int | None = None) -> np.ndarray:
    """First samples of windows that lie within one stretch; at most `limit`, evenly spread."""
    each = [np.ceil(np.arange(start, stop - size + 0.5, step)) for start, stop in stretches]
    starts = np.concatenate([np.empty(0), *each]).astype(int)
    if limit is not None and len(starts) > limit:
        return starts[np.linspace(0, len(starts) - 1, limit).astype(int)]
    return starts


def tile(stretches: np.ndarray, size: int) -> np.ndarray:
    """Ranges of `size` samples that cover the stretches; the last of each stretch may be shorter."""
    tiles = [(at, min(at + size, stop)) for start, stop in stretches for at in range(start, stop, size)]
    return np.array(tiles, dtype=int).reshape(-1, 2)


def to_mask(ranges: np.ndarray, n_times: int) -> np.ndarray:
    """True at each sample that one of the ranges holds."""
    mask = np.zeros(n_times, dtype=bool)
    for start, stop in ranges:
        mask[max(start, 0) : stop] = True
    return mask


def to_ranges(mask: np.ndarray) -> np.ndarray:
    """The runs of True, as half-open ranges."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
