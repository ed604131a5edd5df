"""Reliability from two halves of each recording. Intervals leave out one child at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

LEAST_CHILDREN = 4


class Estimate(NamedTuple):
    value: NDArray
    low: NDArray
    high: NDArray


def _correlation(halves: NDArray, subjects: NDArray) -> Estimate:
    """Pearson's r over the rows of (recording, 2), with a 95% interval by the jackknife of Fisher's z."""
    first, second = (halves - halves.mean(axis=0)).T
    terms = np.array([np.ones_like(first), first, second, first * second, first**2, second**2])
    child = np.unique(subjects, return_inverse=True)[1]
    left_out = np.array([np.append(0, np.bincount(child, term)) for term in terms])  # first nobody
    n, x, y, xy, xx, yy = terms.sum(axis=1, keepdims=True) - left_out
    with np.errstate(divide="ignore", invalid="ignore"):
        r = (xy - x * y / n) / np.sqrt((xx - x**2 / n) * (yy - y**2 / n))
    found = np.arctanh(np.clip(r, -1 + 1e-12, 1 - 1e-12))
    df = len(found) - 2
    reach = special.stdtrit(df, 0.975) * np.sqrt(df * found[1:].var())
    return Estimate(*np.tanh([found[0], found[0] - reach, found[0] + reach]))


def split_half(halves: NDArray, subjects: NDArray) -> Estimate:
    """The halves' correlation, stepped up to the whole length by Spearman and Brown, and no lower than -1."""
    r = np.maximum(_correlation(halves, subjects), -1 / 3)
    return Estimate(*(2 * r / (1 + r)))


def against_length(
    halves: NDArray, subjects: NDArray, single: NDArray, pairs: NDArray, used: NDArray, wanted: NDArray
) -> Estimate:
    """The reliability of recordings of `wanted` segments, from those of `used` segments.

    What the halves share is the true variance. The error has a part from `single` segments, and one from
    `pairs` of them, which falls faster.
    """
    r = np.array(_correlation(halves, subjects))
    unshared = halves.std(axis=0, ddof=1).prod() * (1 - r[0])
    true = (unshared * np.maximum(r, 0) / np.maximum(1 - r, 1e-12))[:, None]
    error = max(np.mean(single * used), 0) / wanted
    error += np.mean(pairs * used * (used - 1)) / (wanted * (wanted - 1))
    return Estimate(*(true / (true + error)))
