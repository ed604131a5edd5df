"""The linear model with a random intercept per child, fitted by REML.

With one random effect the likelihood has a single free parameter, the ratio of the two variances, and
depends on the data only through a few small matrices. A fit then takes a millisecond, so that a cohort's
hundreds of models can be checked on hundreds of simulated cohorts. The tests hold it to statsmodels' MixedLM.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from pacflow.stats.cohort import Unsupported

_LOG_RATIOS = np.linspace(-14.0, 16.0, 31)
_ZOOM = np.linspace(-1.0, 1.0, 21)


class NotConverged(Unsupported):
    """The likelihood has no maximum."""


class Estimates(NamedTuple):
    """One value per contrast, with the model's standard error and one that is clustered by child."""

    estimate: NDArray
    se: NDArray
    df: NDArray
    se_robust: NDArray
    df_robust: NDArray
    skewness: NDArray  # of the estimate, from the children's parts in it

    def p(self) -> NDArray:
        return two_sided_p(self.estimate / self.se, self.df)

    def p_robust(self) -> NDArray:
        """The clustered t, or its value after Hall's correction for skew if that is nearer to zero."""
        t, skew = self.estimate / np.maximum(self.se_robust, 1e-12 * self.se), self.skewness
        corrected = t + skew * t**2 / 3 + skew**2 * t**3 / 27 + skew / 6
        return two_sided_p(np.minimum(np.abs(t), np.abs(corrected)), self.df_robust)


@dataclass(frozen=True)
class MixedFit:
    """A fitted model. The private fields are in an orthonormal basis of the whitened design."""

    coefficients: NDArray
    child_variance: float
    residual_variance: float
    residual_df: int
    _to_basis: NDArray
    _child_part: NDArray  # derivative of the coefficients' covariance by the variance ratio
    _parameter_covariance: NDArray  # of the log residual variance and the variance ratio
    _leverage: NDArray  # per child
    _inflation: NDArray  # per child: (1 - leverage) ** -1/2
    _scores: NDArray  # per child, inflated

    def contrasts(self, weights: NDArray) -> Estimates:
        """Each row of `weights` times the coefficients.

        The model's degrees of freedom are Satterthwaite's. The clustered standard error is CR2, with Bell and
        McCaffrey's degrees of freedom.
        """
        basis = weights @ self._to_basis
        length = (basis**2).sum(axis=1)
        slope = np.stack([np.ones(len(basis)), ((basis @ self._child_part) * basis).sum(axis=1) / length])
        spread = ((self._parameter_covariance @ slope) * slope).sum(axis=0)

        parts, inflated = self._scores @ basis.T, self._inflation @ basis.T
        projected = self._leverage @ inflated
        own, shared = (inflated * projected).sum(axis=1), (projected**2).sum(axis=1)
        cross = projected.transpose(2, 1, 0) @ projected.transpose(2, 0, 1)
        squares = (own**2 - 2 * own * shared).sum(axis=0) + (cross**2).sum(axis=(1, 2))
        return Estimates(
            weights @ self.coefficients,
            np.sqrt(self.residual_variance * length),
            np.clip(2 / spread, 1, self.residual_df),
            np.sqrt((parts**2).sum(axis=0)),
            np.maximum((own - shared).sum(axis=0) ** 2 / np.maximum(squares, 1e-300), 1),
            (parts**3).sum(axis=0) / np.maximum((parts**2).sum(axis=0) ** 1.5, 1e-300),
        )

    def joint(self, weights: NDArray) -> tuple[float, float]:
        """The model's p and the clustered p that all of these contrasts are zero."""
        each, size, basis = self.contrasts(weights), len(weights), weights @ self._to_basis
        wald = each.estimate @ np.linalg.solve(self.residual_variance * basis @ basis.T, each.estimate)
        scores = self._scores @ basis.T
        robust = each.estimate @ np.linalg.pinv(scores.T @ scores) @ each.estimate
        # Hotelling's scaling, on the fewest degrees of freedom that any of the contrasts has.
        df = max(each.df_robust.min(), size)
        return (
            float(special.fdtrc(size, each.df.min(), wald / size)),
            float(special.fdtrc(size, df - size + 1, robust * (df - size + 1) / (df * size))),
        )


def two_sided_p(t: NDArray, df: NDArray) -> NDArray:
    return 2 * special.stdtr(df, -np.abs(t))


def margin(se: NDArray, df: NDArray) -> NDArray:
    """Half the width of a 95% interval."""
    return special.stdtrit(df, 0.975) * se


def fit_mixed(values: NDArray, design: NDArray, child: NDArray) -> MixedFit:
    """Fit `values` on the full-rank `design`, whose first column is the intercept.

    `child` labels the rows. Where no child has two rows, this is ordinary least squares.
    """
    order = np.argsort(child, kind="stable")
    values, design, child = values[order], design[order], child[order]
    starts = np.flatnonzero(np.r_[True, child[1:] != child[:-1]])
    visits = np.diff(starts, append=len(child))
    residual_df = len(values) - design.shape[1]

    # The search runs on an orthonormal design and unit residuals, so that no unit of measurement matters.
    basis = np.linalg.qr(design)[0]
    left = values - basis @ (basis.T @ values)
    if np.linalg.norm(left) <= 1e-10 * np.linalg.norm(values):
        raise Unsupported("the values do not vary, or follow the predictors exactly")
    ratio = 0.0
    if visits.max() > 1:
        ratio = _best_ratio(np.column_stack([basis, left / np.linalg.norm(left)]), starts, visits)

    both = np.column_stack([design, values])
    shrink = (1 - (1 + visits * ratio) ** -0.5) / visits
    both -= np.repeat(shrink[:, None] * np.add.reduceat(both, starts), visits, axis=0)
    basis, triangle = np.linalg.qr(both[:, :-1])
    to_basis, fitted = np.linalg.inv(triangle), basis.T @ both[:, -1]
    residuals = both[:, -1] - basis @ fitted
    variance = float(residuals @ residuals / residual_df)

    weight = visits / (1 + visits * ratio)
    means = np.add.reduceat(basis, starts) / np.sqrt(visits)[:, None]
    child_part, explained = (means.T * weight) @ means, (means**2).sum(axis=1)
    covariance = np.diag([2 / residual_df, 0.0])
    if visits.max() > 1:
        mixed = weight @ (1 - explained)
        second = weight**2 @ (1 - 2 * explained) + (child_part**2).sum()
        if residual_df * second - mixed**2 <= 1e-9 * residual_df * second:
            raise NotConverged("the variance between children cannot be told from that within them")
        covariance = 2 * np.linalg.inv([[residual_df, mixed], [mixed, second]])

    leverage = np.add.reduceat(basis[:, :, None] * basis[:, None, :], starts)
    inflation = _inflation(leverage, basis if visits.max() == 1 else None)
    scores = (inflation @ np.add.reduceat(basis * residuals[:, None], starts)[:, :, None])[:, :, 0]
    return MixedFit(
        to_basis @ fitted,
        ratio * variance,
        variance,
        residual_df,
        to_basis,
        child_part,
        covariance,
        leverage,
        inflation,
        scores,
    )


def _inflation(leverage: NDArray, single_rows: NDArray | None) -> NDArray:
    """(1 - leverage) ** -1/2 per child, and zero along a direction that one child alone decides."""
    if single_rows is not None:
        factor = _inverse_root(1 - (single_rows**2).sum(axis=1))
        return factor[:, None, None] * np.eye(leverage.shape[1])
    sizes, axes = np.linalg.eigh(leverage)
    return (axes * _inverse_root(1 - sizes)[:, None, :]) @ axes.transpose(0, 2, 1)


def _inverse_root(values: NDArray) -> NDArray:
    return np.where(values > 1e-9, np.maximum(values, 1e-9) ** -0.5, 0.0)


def _best_ratio(columns: NDArray, starts: NDArray, visits: NDArray) -> float:
    """The REML estimate of child variance over residual variance. The last column is the outcome."""
    means = np.add.reduceat(columns, starts) / visits[:, None]
    centred = columns - np.repeat(means, visits, axis=0)
    within = centred.T @ centred
    sizes, children = np.unique(visits, return_counts=True)
    between = np.stack([(size * means[visits == size].T @ means[visits == size]).ravel() for size in sizes])
    powers = np.r_[np.ones(len(within) - 1), len(columns) - len(within) + 1]

    def deviance(log_ratios: NDArray) -> NDArray:
        growth = 1 + np.exp(log_ratios)[:, None] * sizes
        roots = np.linalg.cholesky(within + (1 / growth @ between).reshape(-1, *within.shape))
        return np.log(growth) @ children + 2 * np.log(roots.diagonal(axis1=1, axis2=2)) @ powers

    coarse = deviance(_LOG_RATIOS)
    if coarse[0] <= coarse.min() + 1e-9:
        return 0.0
    if coarse[-1] <= coarse.min() + 1e-6:
        raise NotConverged("no variance is left within children")
    best = _LOG_RATIOS[coarse.argmin()]
    grid = best + _ZOOM
    best = grid[deviance(grid).argmin()]
    for step in (1e-1, 1e-2):
        low, middle, high = deviance(best + step * np.array([-1, 0, 1]))
        if low + high > 2 * middle:  # move to the vertex of the parabola through the three
            best += step * np.clip((low - high) / (2 * (low + high - 2 * middle)), -1, 1)
    return float(np.exp(best))
