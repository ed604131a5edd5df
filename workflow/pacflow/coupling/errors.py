"""The error of a mean over points of a map. Points are correlated, so their jackknife is averaged first."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Error(NamedTuple):
    se: NDArray
    single_variance: NDArray  # the part that falls as 1 / N segments; unbiased, and so at times negative
    pair_variance: NDArray  # the part that falls as 1 / (N (N - 1))


def error_of_mean(
    jackknife: NDArray, pair_variance: NDArray | None, mean: Callable[[NDArray], NDArray]
) -> Error:
    """From a measure's `_jackknife` and, unless it is linear, its `_pair_variance`. `mean` averages points.

    The jackknife counts the pairs' variance twice. Some of the surplus is left where few independent points
    are averaged: the mean is skewed there, and its error comes out small just when it comes out low.
    The errors rest on few blocks, so they are widened to the SD of Student's t: 1.96 of them span 95%.
    """
    n_blocks = jackknife.shape[-1]
    student = (n_blocks - 1) / (n_blocks - 3) if n_blocks > 3 else np.nan
    variance = (mean(jackknife) ** 2).sum(axis=-1)
    if pair_variance is None:
        return Error(np.sqrt(student * variance), variance, variance * 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        kept = variance / mean((jackknife**2).sum(axis=-1))  # 1 over the number of independent points
    pairs = kept * mean(pair_variance)
    surplus = (1 - np.sqrt(kept)) * np.minimum(pairs, variance / 2)
    return Error(np.sqrt(student * (variance - surplus)), variance - 2 * pairs, pairs)
