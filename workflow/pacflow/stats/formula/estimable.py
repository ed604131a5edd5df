"""Whether a design's terms can be estimated, whatever the outcome. Each check names the first that cannot."""

from collections.abc import Mapping
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import NDArray

from pacflow.stats.cohort import Unsupported
from pacflow.stats.models.design import Span
from pacflow.stats.models.likelihood import RandomTerm

_MOST_EFFECTS = 8


def check_fixed(terms: Mapping[str, Mapping[str, NDArray]]) -> None:
    """`terms` has the named columns of each term."""
    columns = [(term, label, column) for term, each in terms.items() for label, column in each.items()]
    rows = len(columns[0][2])
    if rows <= len(columns):
        raise Unsupported(f"{rows} recordings are too few for a model with {len(columns)} coefficients")
    span = Span(rows, intercept=False)
    for term, label, column in columns:
        if not span.grows_by(column):
            subject = "it" if label == term else label
            if np.ptp(column) > 0:
                reason = f"{subject} follows from the terms before it"
            else:
                reason = f"{subject} is constant" if column.any() else f"{subject} is zero in every recording"
            raise Unsupported(f"the term {term} cannot be estimated: {reason}")


def check_random(design: NDArray, terms: Mapping[str, RandomTerm]) -> None:
    """Each variance must change the residuals' covariance in a way of its own.

    The covariances are compared by what they do to a few fixed vectors, as they are too large to form.
    """
    basis = np.linalg.qr(design)[0]

    def left(vectors: NDArray) -> NDArray:
        return vectors - basis @ (basis.T @ vectors)

    probes = left(np.random.default_rng(0).standard_normal((len(design), 4)))
    span = Span(probes.size, intercept=False)
    span.grows_by(probes.ravel())
    for label, (columns, levels) in terms.items():
        opening = f"the term {label} cannot be estimated"
        if levels.max() == 0:
            raise Unsupported(f"{opening}: all recordings are in one level")
        if columns.shape[1] > _MOST_EFFECTS:
            raise Unsupported(f"{opening}: it has more than {_MOST_EFFECTS} effects")
        steady = (columns == columns[np.unique(levels, return_index=True)[1]][levels]).all(axis=0)
        if (steady & (np.ptp(columns, axis=0) > 0)).any() and (np.ptp(columns, axis=0) == 0).any():
            raise Unsupported(f"{opening}: a slope needs a predictor that changes within a level")
        own = Span(len(columns), intercept=False)
        if not all(own.grows_by(column) for column in columns.T):
            raise Unsupported(f"{opening}: one of its effects follows from the others")
        for first, second in combinations_with_replacement(own.basis.T, 2):
            moved = _pooled(first, second, levels, probes) + _pooled(second, first, levels, probes)
            if np.linalg.norm(left(moved)) <= 1e-7 * np.linalg.norm(moved):
                raise Unsupported(f"{opening}: the fixed terms leave nothing of it")
            if not span.grows_by(left(moved).ravel()):
                raise Unsupported(f"{opening}: too few recordings tell its variances from the others")


def _pooled(first: NDArray, second: NDArray, levels: NDArray, probes: NDArray) -> NDArray:
    sums = np.column_stack([np.bincount(levels, second * probe) for probe in probes.T])
    return first[:, None] * sums[levels]
