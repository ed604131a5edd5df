"""The t statistic at each point of a map, as observed and under random draws from the null.

Each function takes one channel's values as (recording, point), with NaN where masked. A draw has an entry
per unit, and is shared by all points and channels, so that the null keeps their correlation.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pacflow.stats.cohort import MIN_CHILDREN, MIN_PER_GROUP

_TINY = 1e-12
_nothing = partial(np.empty, 0)


@dataclass(frozen=True)
class Statistic:
    t: NDArray  # per point; NaN where it cannot be tested
    df: NDArray
    under: Callable[[NDArray], NDArray]  # (draw, unit) -> (draw, point)
    # For the default tests, which check what their draws assume:
    scores: NDArray = field(
        default_factory=_nothing
    )  # (unit, point): each unit's centred part in the estimate
    skewness: NDArray = field(default_factory=_nothing)  # of the scores, if signs are flipped
    log_spread: NDArray = field(default_factory=_nothing)  # of one group over the other, if they are shuffled


def _skewness(scores: NDArray, t: NDArray) -> NDArray:
    scores = scores[:, np.isfinite(t)]
    n, scores = np.isfinite(scores).sum(axis=0), np.nan_to_num(scores)
    squared = scores * scores
    return np.sqrt(n) * (squared * scores).sum(axis=0) / np.maximum(squared.sum(axis=0), 1e-150) ** 1.5


def _summing(unit: NDArray) -> sparse.csr_array:
    """The matrix that adds up the rows of each unit."""
    return sparse.csr_array((np.ones(len(unit)), (unit, np.arange(len(unit)))))


def _ratio(estimate: NDArray, variance: NDArray, floor: NDArray) -> NDArray:
    """t, kept finite where a draw leaves no variance. NaN in `floor` marks a point as untested."""
    return estimate / np.sqrt(np.maximum(variance, floor))


def _patterns(known: NDArray) -> Iterator[tuple[NDArray, NDArray]]:
    """Each set of rows that some points have values for, and those points."""
    points: dict[bytes, list[int]] = {}
    for index, column in enumerate(np.packbits(known, axis=0).T):
        points.setdefault(column.tobytes(), []).append(index)
    for same in points.values():
        yield np.flatnonzero(known[:, same[0]]), np.array(same)


def _basis(columns: NDArray) -> NDArray:
    """An orthonormal basis of the columns, which masking can leave dependent."""
    axes, sizes, _ = np.linalg.svd(
        columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-300), full_matrices=False
    )
    return axes[:, sizes > 1e-7]


def _less(values: NDArray, basis: NDArray) -> NDArray:
    return values - basis @ (basis.T @ values)


def _varies(left: NDArray, values: NDArray) -> NDArray:
    return (left**2).sum(axis=0) > 1e-14 * (values**2).sum(axis=0)


def one_sample(values: NDArray, unit: NDArray) -> Statistic:
    """Each unit's mean against zero. A draw flips signs."""
    total, known = _summing(unit), np.isfinite(values)
    visits = total @ known.astype(float)
    means, n = total @ np.where(known, values, 0) / np.maximum(visits, 1), (visits > 0).sum(axis=0)
    centred = (means - means.sum(axis=0) / np.maximum(n, 1)) * (visits > 0)
    n = np.where((n >= MIN_CHILDREN) & _varies(centred, means), n, np.nan)
    squares = (means**2).sum(axis=0)

    def under(signs: NDArray) -> NDArray:
        sums = signs @ means
        return _ratio(sums, (n * squares - sums**2) / (n - 1), _TINY * squares)

    t, scores = under(np.ones((1, len(means))))[0], np.where(visits > 0, centred, np.nan)
    return Statistic(t, n - 1, under, scores, _skewness(scores, t))


def bootstrapped(scores: NDArray) -> Callable[[NDArray], NDArray]:
    """The t of the units' `scores` when a draw says how often each is taken, which keeps their skew."""
    known, filled = np.isfinite(scores).astype(float), np.nan_to_num(scores)
    squared = filled**2
    floor = np.maximum(_TINY * squared.sum(axis=0), 1e-300)

    def under(times: NDArray) -> NDArray:
        n, sums = times @ known, times @ filled
        return _ratio(sums, (n * (times @ squared) - sums**2) / np.maximum(n - 1, 1), floor)

    return under


def clustered_slope(values: NDArray, predictor: NDArray, nuisance: NDArray, child: NDArray) -> Statistic:
    """The least-squares slope over its child-clustered (CR1) standard error.

    A draw flips each child's residuals from the model without the predictor: the restricted wild bootstrap.
    The refit is linear in the signs, so it takes a few matrix products and no loop over draws.
    """
    total, size = _summing(child), values.shape[1]
    df, scores, parts = np.full(size, np.nan), np.full((total.shape[0], size), np.nan), []
    for rows, points in _patterns(np.isfinite(values)):
        children = np.unique(child[rows])
        if len(children) < MIN_CHILDREN:
            continue
        rest = _basis(nuisance[rows])
        x, given = _less(predictor[rows], rest), values[np.ix_(rows, points)]
        if len(rows) <= rest.shape[1] + 1 or not _varies(x, predictor[rows]):
            continue
        basis = np.column_stack([x / np.linalg.norm(x), rest])
        left = _less(given, rest)
        keep = _varies(left, given)
        points, left, add = points[keep], left[:, keep], total[:, rows]
        # Per child: its part in each coefficient, and how far each coefficient moves its score.
        shares = np.stack([add @ (column[:, None] * left) for column in basis.T])
        pull = add @ (basis[:, :1] * basis)
        own = shares[0] - pull @ shares.sum(axis=1)
        scores[np.ix_(children, points)], df[points] = own[children], len(children) - 1
        correction = len(children) / (len(children) - 1) * (len(rows) - 1) / (len(rows) - basis.shape[1])
        floor = _TINY * (left**2).mean(axis=0)
        parts.append((points, shares, shares[0] * pull.T[:, :, None], pull.T @ pull, correction, floor))

    def under(signs: NDArray) -> NDArray:
        t = np.full((len(signs), size), np.nan)
        for points, shares, pulled, gram, correction, floor in parts:
            fitted = signs @ shares
            change = np.tensordot(gram, fitted, 1) - 2 * (signs @ pulled)
            variance = (shares[0] ** 2).sum(axis=0) + np.einsum("kdp,kdp->dp", fitted, change)
            t[:, points] = _ratio(fitted[0], correction * variance, floor)
        return t

    observed = under(np.ones((1, total.shape[0])))[0]
    return Statistic(observed, df, under, scores, _skewness(scores, observed))


def group_difference(values: NDArray, member: NDArray, nuisance: NDArray, child: NDArray) -> Statistic:
    """The adjusted difference between two groups of children's means, over its HC2 standard error.

    Without covariates this is Welch's t. A draw is an order of the children, in which they are dealt the
    part of group membership that the covariates leave. That keeps the groups' sizes at every masked point.
    """
    total, size = _summing(child), values.shape[1]
    df, t, log_spread = np.full((3, size), np.nan)
    scores, parts = np.full((total.shape[0], size), np.nan), []
    for rows, points in _patterns(np.isfinite(values)):
        add = total[:, rows]
        visits = add.sum(axis=1)
        present = visits > 0
        both = np.column_stack([member[rows], nuisance[rows], values[np.ix_(rows, points)]])
        group, others, means = np.split(
            (add @ both)[present] / visits[present, None], [1, 1 + nuisance.shape[1]], axis=1
        )
        if min(group.sum(), (1 - group).sum()) < MIN_PER_GROUP:
            continue
        rest = _basis(others)
        x, left = _less(group[:, 0], rest), _less(means, rest)
        if len(x) <= rest.shape[1] + 1 or not _varies(x, group[:, 0]):
            continue
        keep = _varies(left, means)
        points, left = points[keep], left[:, keep]
        t[points], df[points] = _robust_t(x[None], rest, left)[0], len(x) - rest.shape[1] - 1
        parts.append((points, present, np.sort(x), rest, left))

        x = x[:, None] / np.linalg.norm(x)
        residuals = _less(left, x) / np.sqrt(
            np.maximum(1 - x**2 - (rest**2).sum(axis=1, keepdims=True), 1e-6)
        )
        scores[np.ix_(present, points)] = x * residuals - (x * residuals).mean(axis=0)
        spreads = [np.abs(residuals[group[:, 0] == side]).mean(axis=0) + 1e-300 for side in (0, 1)]
        log_spread[points] = np.log(spreads[1]) - np.log(spreads[0])

    def under(orders: NDArray) -> NDArray:
        null = np.full((len(orders), size), np.nan)
        for points, present, ordered, rest, left in parts:
            places = (np.cumsum(present) - 1)[orders[present[orders]]].reshape(len(orders), -1)
            dealt = np.empty(places.shape)
            np.put_along_axis(dealt, places, ordered[None], axis=1)
            null[:, points] = _robust_t(dealt - (dealt @ rest) @ rest.T, rest, left)
        return null

    return Statistic(t, df, under, scores, log_spread=log_spread)


def _robust_t(x: NDArray, rest: NDArray, left: NDArray) -> NDArray:
    """For predictors (draw, child) and outcomes (child, point) that are both free of the basis `rest`."""
    x = x / np.maximum(np.linalg.norm(x, axis=1, keepdims=True), 1e-9)
    squared, slopes = x**2, x @ left
    weights = squared / np.maximum(1 - (rest**2).sum(axis=1) - squared, 1e-6)
    variance = weights @ left**2 + slopes * (
        slopes * (weights * squared).sum(axis=1)[:, None] - 2 * (weights * x) @ left
    )
    return _ratio(slopes, variance, _TINY * (left**2).mean(axis=0))


def age_by_surrogate(real: NDArray, surrogate: NDArray, ages: NDArray) -> Statistic:
    """The preprint's t for age x (real or surrogate), in one regression over both kinds of value.

    A draw swaps the two within a recording, which flips their difference and leaves their sum alone.
    """
    known = np.isfinite(real) & np.isfinite(surrogate)
    n = np.where(known.sum(axis=0) >= MIN_CHILDREN, known.sum(axis=0), np.nan)
    x = (ages[:, None] - ages @ known / n) * known
    x /= np.where(_varies(x, ages[:, None] * known), np.linalg.norm(x, axis=0), np.nan)
    difference, both = np.where(known, real - surrogate, 0), np.where(known, real + surrogate, 0)
    both = (both - both.sum(axis=0) / n) * known
    fixed = (both**2).sum(axis=0) - (both * x).sum(axis=0) ** 2 + (difference**2).sum(axis=0)
    floor, weighted = np.where(fixed > 0, _TINY * fixed, np.nan), difference * x

    def under(signs: NDArray) -> NDArray:
        slopes = signs @ weighted
        return _ratio(slopes, (fixed - (signs @ difference) ** 2 / n - slopes**2) / (2 * n - 4), floor)

    return Statistic(under(np.ones((1, len(ages))))[0], 2 * n - 4, under)
