"""Statistics of angles, in degrees."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pacflow.stats.cohort import MIN_PER_GROUP, Findings, Unsupported, ordered_groups
from pacflow.stats.models.fitting import adjust, as_published, outcome_labels
from pacflow.stats.ranks import ScoreTest, score_test, tie_averaged

PHASE_GROUP_COLUMNS = (
    *("model", "group", "mean_phase", "resultant_length", "n_subjects", "w", "df", "p", "p_adjusted"),
    *("primary", "as_published", "note"),
)
_CHI_SQUARE_FROM = 10
_BLOCK = 250


def unit_vectors(degrees: NDArray) -> NDArray:
    """Complex numbers of length one, and zero where the angle is missing."""
    return np.nan_to_num(np.exp(1j * np.radians(degrees)))


def direction(vectors: NDArray) -> NDArray:
    """The angle of summed unit vectors; missing where they cancel."""
    return np.where(np.abs(vectors) > 1e-6, np.angle(vectors, deg=True), np.nan)


def watson_wheeler(
    degrees: NDArray, groups: NDArray, permutations: int = 0, seed: int = 0, covariate: NDArray | None = None
) -> ScoreTest:
    """Whether the groups' angles have one distribution. Tied angles share their mean uniform score."""
    circle = np.exp(2j * np.pi * np.arange(len(degrees)) / len(degrees))
    scores = tie_averaged(np.round(np.mod(degrees, 360), 9) % 360, circle)
    return score_test(np.column_stack([scores.real, scores.imag]), groups, permutations, seed, covariate)


def phase_by_group(
    angles: pd.DataFrame,
    table: pd.DataFrame,
    baseline: NDArray,
    permutations: int = 1000,
    seed: int = 0,
    segments: NDArray | None = None,
) -> Findings:
    """Watson-Wheeler on each child's mean angle over `all_visits`, and at `baseline` as published.

    There is a row per group, with its mean direction; the rows of one test repeat its W and p. An angle from
    more data scatters less, so where the recordings' `segments` differ, `all_visits` is adjusted for them.
    """
    ordered_groups(table)
    grouped = table["group"].notna().to_numpy()
    parts = []
    for model, used in (("all_visits", grouped), ("baseline", grouped & baseline)):
        names, first, child = np.unique(
            table["subject"][used].to_numpy(str), return_index=True, return_inverse=True
        )
        sums = np.zeros((len(names), angles.shape[1]), complex)
        np.add.at(sums, child, unit_vectors(angles.to_numpy(float)[used]))
        groups = table["group"][used].to_numpy(str)[first]
        tests, means, length = [], [], np.zeros(len(names))
        if segments is not None and model == "all_visits":
            length = np.bincount(child, np.log(segments[used])) / np.bincount(child)
        for index, (labels, column) in enumerate(zip(outcome_labels(angles), direction(sums).T, strict=True)):
            known = np.isfinite(column)
            tests.append(labels | _compare(column[known], groups[known], length[known], permutations, seed))
            for name in ordered_groups(table):
                own = unit_vectors(column[known & (groups == name)])
                mean = own.mean() if len(own) else np.nan
                summary = {"mean_phase": float(direction(np.asarray(mean))), "resultant_length": abs(mean)}
                means.append({"test": index, "group": name, "n_subjects": len(own), **summary})
        rows = pd.DataFrame(tests).assign(model=model, primary=False, as_published=False)
        rows = as_published(rows, []) if model == "baseline" else adjust(rows, [], robust=False)
        parts.append(pd.DataFrame(means).join(rows, on="test"))
    return Findings(pd.concat(parts, ignore_index=True), [])


def _compare(degrees: NDArray, groups: NDArray, length: NDArray, permutations: int, seed: int) -> dict:
    sizes = np.unique(groups, return_counts=True)[1]
    try:
        if len(sizes) < 2 or sizes.min() < MIN_PER_GROUP:
            raise Unsupported(
                f"it takes at least {MIN_PER_GROUP} children with a phase in each of two groups"
            )
        few = sizes.min() < _CHI_SQUARE_FROM
        test = watson_wheeler(degrees, groups, permutations if few else 0, seed, length)
    except Unsupported as reason:
        return {"p": np.nan, "note": f"Not computed: {reason}."}
    note = f"A group has fewer than {_CHI_SQUARE_FROM} children, so p is by permutation." if few else ""
    return {"w": test.statistic, "df": test.df, "p": test.p, "note": note}


class Agreement(NamedTuple):
    agreement: float
    ci_low: float
    ci_high: float
    p: float
    mean_shift: float
    mean_distance: float


def _concordance(paired: NDArray, first: NDArray, second: NDArray) -> NDArray:
    """From the mean cosine within children and each visit's mean vector."""
    chance = (first * second.conj()).real
    return (paired - chance) / np.where(chance < 1 - 1e-12, 1 - chance, np.nan)


def circular_agreement(first: NDArray, second: NDArray, draws: int = 1000, seed: int = 0) -> Agreement:
    """Lin's concordance with the chord between two angles as their distance: 1 if equal, 0 at chance.

    Like ICC(A,1), which it approaches for concentrated angles, it counts a shift between the visits as
    disagreement. The interval is a percentile bootstrap over children; p shuffles who is paired with whom.
    """
    a, b = unit_vectors(first), unit_vectors(second)
    change = b * a.conj()
    observed = float(_concordance(change.real.mean(), a.mean(), b.mean()))
    if np.isnan(observed):
        raise Unsupported("all angles are the same")
    rng, resampled, reached = np.random.default_rng(seed), [], 0
    for start in range(0, draws, _BLOCK):
        size = min(_BLOCK, draws - start)
        picks = rng.integers(len(a), size=(size, len(a)))
        resampled.append(
            _concordance(change.real[picks].mean(axis=1), a[picks].mean(axis=1), b[picks].mean(axis=1))
        )
        shuffled = rng.permuted(np.tile(b, (size, 1)), axis=1) @ a.conj()
        reached += int((shuffled.real >= change.real.sum() - 1e-9).sum())
    low, high = np.nanquantile(np.concatenate(resampled), [0.025, 0.975])
    shift, distance = float(direction(change.mean())), float(np.abs(np.angle(change, deg=True)).mean())
    return Agreement(observed, low, high, (1 + reached) / (1 + draws), shift, distance)
