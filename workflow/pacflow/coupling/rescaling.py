"""MI on the scale of `n` segments, from all N: what every possible draw of n gives on average.

Near the uniform distribution, MI is a constant times the square of the mean deviation. Over draws and shifts,
the mean and variance of that square follow from the moments of single segments and of pairs of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling.distribution import modulation_index, phase_bias
from pacflow.coupling.kernel import N_BINS
from pacflow.coupling.moments import Moments

_CURVATURE = N_BINS / (2 * np.log(N_BINS))  # MI per squared deviation
LEAST_BLOCKS = 4  # for a standard error, and for halves of two segments


class _Sets(NamedTuple):
    """Means over the segments of several sets of blocks, as ([bin,] set, row, band)."""

    size: NDArray
    distribution: NDArray
    scatter: NDArray  # the trace of the real deviations' covariance between segments
    chance: NDArray
    chance_pair: NDArray  # the product of two segments' `chance`
    means: Moments
    overlap: NDArray  # trace(V W) of two segments


def _sets(moments: Moments, sizes: NDArray, members: NDArray) -> _Sets:
    """`members` is (set, block), and its first set holds every block."""
    size = (members @ sizes)[:, None, None]
    weights = members / size[..., 0]
    means = Moments(*(np.moveaxis(np.tensordot(weights, m, (1, -3)), 0, -3) for m in moments))
    real, chance = (np.einsum("b...,b...->...", mean, mean) for mean in (means.real, means.chance))
    # A set's own segments were paired with all others, so it shows only the root of its difference.
    against_all = means.overlap * size / (members @ (sizes * (sizes.sum() - sizes)))[:, None, None]
    return _Sets(
        size,
        means.real + 1 / N_BINS,
        (means.real_square - real) * size / (size - 1),
        means.chance + 1 / N_BINS,
        (size * chance - means.chance_square) / (size - 1),
        means,
        against_all**2 / against_all[0],
    )


def _surrogates(sets: _Sets, n: float) -> tuple[NDArray, NDArray]:
    """The mean and the SD of the MI of n segments, each with a shift of its own."""
    means = sets.means
    mean = (means.shifted_square + (n - 1) * sets.chance_pair) / n
    # Shifts do not quite cover the circle, so part of a deviation stays, and the rest beats against it.
    at_random = means.chance_square * sets.overlap / np.abs(means.shifted_square - means.chance_square)
    in_common = ((sets.size - 1) * sets.chance_pair + means.chance_square) * means.along - at_random
    beating = np.maximum(at_random + (n - 2) * in_common / (sets.size - 1), 0)
    variance = n * means.shifted_variance + 2 * n * (n - 1) * (sets.overlap + 2 * beating)
    return _CURVATURE * mean, _CURVATURE * np.sqrt(np.where(variance > 0, variance, np.nan)) / n**2


@np.errstate(divide="ignore", invalid="ignore")
def rescaled(moments: Moments, sizes: NDArray, n: int) -> dict[str, NDArray]:
    """Arrays over (row, band[, bin, half or block]). `sizes` counts each block's segments.

    The squares of a `_jackknife` sum to the jackknife's variance. That counts twice the variance that pairs
    of segments add, which is `mi_z_pair_variance`.
    """
    total, n_blocks = sizes.sum(), len(sizes)
    even = np.arange(n_blocks) % 2 == 0
    sets = _sets(moments, sizes, np.vstack([np.ones(n_blocks), even, ~even, 1 - np.eye(n_blocks)]))
    pooled = modulation_index(np.maximum(sets.distribution, 0))
    mi = pooled + _CURVATURE * (1 / n - 1 / sets.size) * sets.scatter
    mean, spread = _surrogates(sets, n)
    pooled_mean, pooled_spread = _surrogates(sets, total)
    values = {"mi": mi, "mi_z": (mi - mean) / spread, "phase_bias": phase_bias(sets.distribution)}
    out = {name: value[0] for name, value in values.items()}
    out |= {
        "mi": np.maximum(mi[0], 0),  # it is extrapolated where flat segments leave a channel fewer than n
        "mi_surrogate": mean[0],
        "mi_z_pooled": (pooled[0] - pooled_mean[0]) / pooled_spread[0],
        "phase_bias_surrogate": phase_bias(sets.chance[:, 0]),
        "distribution": np.moveaxis(sets.distribution[:, 0], 0, -1),
    }
    if np.count_nonzero(sizes) < LEAST_BLOCKS:
        return out
    for name, value in values.items():
        out[f"{name}_half"] = np.moveaxis(value[1:3], 0, -1)
    for name in ("mi_z", "phase_bias"):
        left_out = np.moveaxis(values[name][0] - values[name][3:], 0, -1)
        out[f"{name}_jackknife"] = left_out * np.sqrt(1 - sizes / total)
    # Real segments scatter less than shifted ones where they are coupled, but in much the same directions.
    overlap = (
        sets.overlap[0] * (sets.scatter[0] / (sets.means.shifted_square - sets.means.chance_square)[0]) ** 2
    )
    out["mi_z_pair_variance"] = (
        (_CURVATURE * (n - 1) / n / spread[0]) ** 2 * 2 * overlap / (total * (total - 1))
    )
    return out
