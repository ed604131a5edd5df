"""Standard errors clustered by child (CR2), as R's clubSandwich computes them for a mixed model.

Everything is in a basis of the design in which the coefficients' covariance is the residual variance times
the identity. The method is that of Pustejovsky and Tipton (2018).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Clustered(NamedTuple):
    """Rows are sorted by child, and `starts` has each child's first."""

    starts: NDArray
    design: NDArray
    pull: NDArray  # of each residual on the coefficients, inflated for its child's leverage
    spread: NDArray  # the working covariance times `pull`
    scores: NDArray  # per child

    def _moments(self, basis: NDArray) -> tuple[NDArray, NDArray]:
        """The rows' weights in each contrast, and per child what the fit takes of them."""
        weights = self.pull @ basis.T
        return weights, np.add.reduceat(self.design[:, :, None] * weights[:, None, :], self.starts)

    def df(self, basis: NDArray) -> NDArray:
        """Bell and McCaffrey's degrees of freedom of each contrast."""
        weights, taken = self._moments(basis)
        own = np.add.reduceat(weights * (self.spread @ basis.T), self.starts)
        shared = (taken**2).sum(axis=1)
        cross = taken.transpose(2, 1, 0) @ taken.transpose(2, 0, 1)
        squares = (own**2 - 2 * own * shared).sum(axis=0) + (cross**2).sum(axis=(1, 2))
        return np.maximum((own - shared).sum(axis=0) ** 2 / np.maximum(squares, 1e-300), 1)

    def joint_df(self, basis: NDArray) -> float:
        """The degrees of freedom of Hotelling's T squared for orthonormal contrasts (the HTZ test)."""
        weights, taken = self._moments(basis)
        own = np.add.reduceat(weights[:, :, None] * (self.spread @ basis.T)[:, None, :], self.starts)
        shared = taken.transpose(0, 2, 1) @ taken
        sizes, axes = np.linalg.eigh((own - shared).sum(axis=0))
        unit = axes * _inverse_root(sizes, 1e-9)
        own, shared, taken = unit.T @ own @ unit, unit.T @ shared @ unit, taken @ unit

        def squares(blocks: NDArray) -> float:
            return (blocks**2).sum() + (np.trace(blocks, axis1=1, axis2=2) ** 2).sum()

        cross = np.tensordot(taken, taken, (0, 0))
        total = (
            (cross * (cross + cross.transpose(0, 3, 2, 1))).sum() + squares(own - shared) - squares(shared)
        )
        return len(basis) * (len(basis) + 1) / max(total, 1e-300)


def _inverse_root(values: NDArray, least: NDArray | float) -> NDArray:
    return np.where(values > least, np.maximum(values, least) ** -0.5, 0.0)


def cluster(
    design: NDArray, residuals: NDArray, starts: NDArray, covariance: Callable[[NDArray], NDArray]
) -> Clustered:
    """`covariance` takes rows as (child, visit), and gives their working covariance over the residual one.

    A direction that one child alone decides has no residual, and counts for nothing.
    """
    visits = np.diff(starts, append=len(design))
    pull, spread = np.empty_like(design), np.empty_like(design)
    for size in np.unique(visits):
        rows = starts[visits == size, None] + np.arange(size)
        working, part = covariance(rows), design[rows]
        root = np.linalg.cholesky(working)
        sizes, axes = np.linalg.eigh(root.mT @ (working - part @ part.mT) @ root)
        least = np.maximum(1e-9, 1e-13 * (working**2).sum(axis=(1, 2)))[:, None]
        inflation = (axes * _inverse_root(sizes, least)[:, None, :]) @ axes.mT
        pull[rows] = inflated = root @ inflation @ np.linalg.solve(root, part)
        spread[rows] = working @ inflated
    return Clustered(starts, design, pull, spread, np.add.reduceat(pull * residuals[:, None], starts))
