"""The restricted likelihood of a linear model with any random effects, and its gradient.

As in lme4, the parameters are the entries of each term's Cholesky factor, relative to the residual standard
deviation. Terms whose levels lie within children are absorbed child by child, so the cost grows only in
proportion to the cohort. The others, such as a site's, are further columns with a ridge penalty.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg


class RandomTerm(NamedTuple):
    """Correlated effects of the `columns` for each of the rows' `levels`, which count from zero."""

    columns: NDArray
    levels: NDArray


class Point(NamedTuple):
    """The model at some parameters. Its columns are the shared random effects, the design and the outcome."""

    deviance: float
    gradient: NDArray
    own_factor: NDArray
    scaling: NDArray  # takes the columns to those of the penalised regression
    triangle: NDArray  # that regression's upper Cholesky factor
    shrinkage: NDArray  # per child: takes its sums of residuals to its random effects


class _Effects:
    """The columns of some terms, level by level, and where each parameter stands in their factor."""

    def __init__(self, rows: int) -> None:
        self.columns = np.empty((rows, 0))
        self.places = np.empty((0, 0), int)

    def add(self, columns: NDArray, levels: NDArray, parameters: NDArray) -> None:
        each = np.eye(levels.max() + 1, dtype=int)
        spread = (each[levels][:, :, None] * columns[:, None, :]).reshape(len(levels), -1)
        self.columns = np.column_stack([self.columns, spread])
        self.places = linalg.block_diag(self.places, np.kron(each, parameters))

    def factor(self, theta: NDArray) -> NDArray:
        return np.r_[0.0, theta][self.places]

    def gradient(self, by_covariance: NDArray, theta: NDArray) -> NDArray:
        by_factor = 2 * by_covariance @ self.factor(theta)
        return np.bincount(self.places.ravel(), by_factor.ravel(), len(theta) + 1)[1:]


class Likelihood:
    """For rows that are sorted by child. `both` has the design's columns and then the outcome."""

    def __init__(self, both: NDArray, terms: Sequence[RandomTerm], starts: NDArray) -> None:
        self.child = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(both)))
        self.own, self.shared = _Effects(len(both)), _Effects(len(both))
        self.blocks: list[NDArray] = []  # per term: its factor's entries, as parameters counted from one
        for columns, levels in terms:
            lower = np.tri(columns.shape[1], dtype=int)
            before = self.blocks[-1].max() if self.blocks else 0
            self.blocks.append(lower * (before + lower.cumsum().reshape(lower.shape)))
            pairs, place = np.unique(self.child * (levels.max() + 1) + levels, return_inverse=True)
            if len(pairs) == len(np.unique(levels)):
                self.own.add(columns, place - np.minimum.reduceat(place, starts)[self.child], self.blocks[-1])
            else:
                self.shared.add(columns, levels, self.blocks[-1])
        self.size = int(self.blocks[-1].max()) if self.blocks else 0
        self.residual_df = len(both) - both.shape[1] + 1
        self.columns = np.column_stack([self.shared.columns, both])
        self._products = self.columns.T @ self.columns
        own = self.own.columns[:, :, None]
        self._own_products = np.add.reduceat(own * own.mT, starts)
        self._cross = np.add.reduceat(own * self.columns[:, None, :], starts)

    def factors(self, theta: NDArray) -> list[NDArray]:
        return [np.r_[0.0, theta][block] for block in self.blocks]

    def start(self) -> NDArray:
        theta = np.zeros(self.size)
        for block in self.blocks:
            theta[block.diagonal() - 1] = 0.7
        return theta

    def at(self, theta: NDArray) -> Point:
        factor, shared, width = self.own.factor(theta), len(self.shared.places), len(self._products)
        inner = factor.T @ self._own_products @ factor + np.eye(len(factor))
        shrinkage = factor @ np.linalg.inv(inner) @ factor.T
        effects = shrinkage @ self._cross
        products = self._products - self._cross.reshape(-1, width).T @ effects.reshape(-1, width)
        scaling = np.eye(width)
        scaling[:shared, :shared] = self.shared.factor(theta)
        penalty = np.diag((np.arange(width) < shared).astype(float))
        triangle = np.linalg.cholesky(scaling.T @ products @ scaling + penalty).T
        powers = np.r_[np.ones(width - 1), self.residual_df]
        deviance = np.linalg.slogdet(inner)[1].sum() + 2 * np.log(triangle.diagonal()) @ powers

        # By the covariance of effects Z, the gradient is Z'PZ less the square of Z'Py over the variance.
        root = scaling @ np.linalg.inv(triangle) * np.sqrt(powers)
        left, outer = (self._cross - self._own_products @ effects) @ root, products[:shared] @ root
        own = self._own_products - self._own_products @ shrinkage @ self._own_products - left @ left.mT
        gradient = self.own.gradient(own.sum(axis=0), theta) + self.shared.gradient(
            products[:shared, :shared] - outer @ outer.T, theta
        )
        return Point(float(deviance), gradient, factor, scaling, triangle, shrinkage)
