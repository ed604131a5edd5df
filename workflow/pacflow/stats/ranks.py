"""Tests that groups differ in the mean of some scores, with the variance that permutation gives them.

Uniform scores make this the Watson-Wheeler test, ranks the Kruskal-Wallis test, and indicators the chi-square
test. Taking the variance from the scores themselves keeps all three correct with ties.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from pacflow.stats.cohort import Unsupported


class ScoreTest(NamedTuple):
    statistic: float
    df: int
    p: float


def tie_averaged(values: NDArray, scores: NDArray) -> NDArray:
    """Hand out `scores` in the order of `values`. Equal values share the mean of theirs."""
    _, position, ties = np.unique(values, return_inverse=True, return_counts=True)
    return (np.add.reduceat(scores, np.cumsum(ties) - ties) / ties)[position]


def midranks(values: NDArray) -> NDArray:
    return tie_averaged(values, np.arange(1.0, len(values) + 1))


def score_test(
    scores: NDArray, groups: NDArray, permutations: int = 0, seed: int = 0, covariate: NDArray | None = None
) -> ScoreTest:
    """`scores` has a row per child. p is from chi-square, or from that many `permutations` of the groups.

    What follows a `covariate` linearly is taken out of both the scores and the groups.
    """
    names, member = np.unique(groups, return_inverse=True)
    along = np.zeros(len(member))
    if covariate is not None and np.ptp(covariate) > 1e-9:
        along = (covariate - covariate.mean()) / (covariate.std() * np.sqrt(len(member)))
    scores = scores - np.outer(along, along @ scores)
    axes, sizes, _ = np.linalg.svd(scores - scores.mean(axis=0), full_matrices=False)
    white = axes[:, sizes > 1e-9 * max(1.0, np.abs(scores).max())]
    if len(names) < 2:
        raise Unsupported("fewer than two groups have values")
    if not white.size:
        raise Unsupported("all values are the same")

    def statistic(labels: NDArray) -> NDArray:
        columns = np.column_stack([along, white])
        sums = np.stack([(labels == at) @ columns / size**0.5 for at, size in enumerate(np.bincount(member))])
        shared, sums = sums[..., :1], sums[..., 1:]
        regained = ((shared * sums).sum(axis=0) ** 2).sum(axis=-1) / np.maximum(
            1 - (shared**2).sum(axis=(0, -1)), 1e-9
        )
        return (len(member) - 1 - along.any()) * ((sums**2).sum(axis=(0, -1)) + regained)

    observed, df = float(statistic(member)), white.shape[1] * (len(names) - 1)
    if not permutations:
        return ScoreTest(observed, df, float(special.chdtrc(df, observed)))
    shuffled = np.random.default_rng(seed).permuted(
        np.tile(member.astype(np.int16), (permutations, 1)), axis=1
    )
    reached = (statistic(shuffled) >= observed * (1 - 1e-9) - 1e-12).sum()
    return ScoreTest(observed, df, float((1 + reached) / (1 + permutations)))
