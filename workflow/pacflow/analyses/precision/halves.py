"""Reliability from two halves of each recording. Intervals leave out one child at a time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

LEAST_CHILDREN = 4


class Estimate(NamedTuple):
    value: NDArray
    low: NDArray
    high: NDArray


def _jackknife(halves: NDArray, subjects: NDArray, statistic: Callable[..., NDArray]) -> Estimate:
    """A `statistic` of the halves' covariance and their two variances, with its 95% interval."""
    first, second = (halves - halves.mean(axis=0)).T
    terms = np.array([np.ones_like(first), first, second, first * second, first**2, second**2])
    child = np.unique(subjects, return_inverse=True)[1]
    left_out = np.array([np.append(0, np.bincount(child, term)) for term in terms])  # first nobody
    n, x, y, xy, xx, yy = terms.sum(axis=1, keepdims=True) - left_out
    with np.errstate(divide="ignore", invalid="ignore"):
        found = statistic(*(np.array([xy - x * y / n, xx - x**2 / n, yy - y**2 / n]) / (n - 1)))
    df = len(found) - 2
    reach = special.stdtrit(df, 0.975) * np.sqrt(df * found[1:].var())
    return Estimate(found[0], found[0] - reach, found[0] + reach)


def split_half(halves: NDArray, subjects: NDArray) -> Estimate:
    """Pearson's r over the rows of (recording, 2), stepped up to the whole length by Spearman and Brown."""

    def fisher(covariance: NDArray, first: NDArray, second: NDArray) -> NDArray:
        return np.arctanh(np.clip(covariance / np.sqrt(first * second), -1 + 1e-12, 1 - 1e-12))

    r = np.tanh(_jackknife(halves, subjects, fisher))
    return Estimate(*(2 * np.maximum(r, -1 / 3) / (1 + np.maximum(r, -1 / 3))))  # no lower than -1


def against_length(
    halves: NDArray, subjects: NDArray, single: NDArray, pairs: NDArray, used: NDArray, wanted: NDArray
) -> Estimate:
    """The reliability of recordings of `wanted` segments, from those of `used` segments.

    What the halves share is the true variance. The error has a part from `single` segments, and one from
    `pairs` of them, which falls faster.
    """
    true = np.maximum(_jackknife(halves, subjects, lambda covariance, *_: covariance), 0)[:, None]
    error = max(np.mean(single * used), 0) / wanted
    error += np.mean(pairs * used * (used - 1)) / (wanted * (wanted - 1))
    return Estimate(*(true / (true + error)))
