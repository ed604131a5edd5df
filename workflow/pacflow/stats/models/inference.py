"""Tests and intervals for the coefficients of a fitted mixed model."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from pacflow.stats.cohort import Unsupported
from pacflow.stats.models.clustered import Clustered


class NotConverged(Unsupported):
    """The likelihood has no maximum."""


def two_sided_p(t: NDArray, df: NDArray) -> NDArray:
    return 2 * special.stdtr(df, -np.abs(t))


def margin(se: NDArray, df: NDArray) -> NDArray:
    """Half the width of a 95% interval."""
    return special.stdtrit(df, 0.975) * se


def unskewed_p(t: NDArray, df: NDArray, skewness: NDArray) -> NDArray:
    """Of `t`, or of its value after Hall's correction for the estimate's skew if that is nearer to zero."""
    corrected = t + skewness * t**2 / 3 + skewness**2 * t**3 / 27 + skewness / 6
    return two_sided_p(np.minimum(np.abs(t), np.abs(corrected)), df)


def skewed_reach(se: NDArray, df: NDArray, skewness: float) -> NDArray:
    """From the estimate to the end of its 95% interval on the side of the long tail, to first order."""
    limit = special.stdtrit(df, 0.975)
    return se * (np.copysign(limit, skewness) + skewness * (2 * np.minimum(limit, 3) ** 2 + 1) / 6)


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

    def t_robust(self) -> NDArray:
        return self.estimate / np.maximum(self.se_robust, 1e-12 * self.se)

    def wider_margin(self) -> NDArray:
        return np.maximum(margin(self.se, self.df), margin(self.se_robust, self.df_robust))


class JointTest(NamedTuple):
    p: float
    p_robust: float
    df: float  # of the model's F, in the denominator


@dataclass(frozen=True)
class MixedFit:
    """In the basis, the coefficients' covariance is the residual variance times the identity."""

    coefficients: NDArray
    child_variance: float  # of all random effects, at the mean row
    residual_variance: float
    residuals: NDArray  # less the random effects too, in the order of the rows given
    singular: bool
    to_basis: NDArray
    covariance_slopes: NDArray  # of that covariance by each variance parameter, over the residual variance
    parameter_covariance: NDArray  # from the observed information
    clustered: Clustered
    shared_covariance: NDArray  # from random effects that span children, which clustering cannot see
    converged: bool = True
    components: tuple[NDArray, ...] = ()  # each random term's covariance

    def _df(self, basis: NDArray) -> NDArray:
        slopes = ((basis @ self.covariance_slopes) * basis).sum(axis=2) / (basis**2).sum(axis=1)
        return np.maximum(2 / ((self.parameter_covariance @ slopes) * slopes).sum(axis=0), 0.1)

    def contrasts(self, weights: NDArray) -> Estimates:
        """Each row of `weights` times the coefficients, with Satterthwaite's degrees of freedom."""
        basis = weights @ self.to_basis
        parts = self.clustered.scores @ basis.T
        variance = (parts**2).sum(axis=0) + ((basis @ self.shared_covariance) * basis).sum(axis=1)
        return Estimates(
            weights @ self.coefficients,
            np.sqrt(self.residual_variance * (basis**2).sum(axis=1)),
            self._df(basis),
            np.sqrt(variance),
            self.clustered.df(basis),
            (parts**3).sum(axis=0) / np.maximum(variance**1.5, 1e-300),
        )

    def joint(self, weights: NDArray) -> JointTest:
        """That all of these contrasts are zero: lmerTest's F test, and clubSandwich's HTZ test."""
        axes, sizes, basis = np.linalg.svd(weights @ self.to_basis, full_matrices=False)
        estimate, size = axes.T @ weights @ self.coefficients / sizes, len(weights)
        each = self._df(basis)
        if np.ptp(each) < 1e-8:
            df = each.mean()
        else:
            df = 2.0 if each.min() <= 2 else (each / (each - 2)).sum() / (1 / (each - 2)).sum()
        scores = self.clustered.scores @ basis.T
        variance = scores.T @ scores + basis @ self.shared_covariance @ basis.T
        robust = estimate @ np.linalg.pinv(variance) @ estimate
        eta = max(self.clustered.joint_df(basis), size)
        return JointTest(
            float(special.fdtrc(size, df, estimate @ estimate / self.residual_variance / size)),
            float(special.fdtrc(size, eta - size + 1, robust * (eta - size + 1) / (eta * size))),
            float(df),
        )


def by_child(child: NDArray) -> tuple[NDArray, NDArray]:
    """The order that sorts the rows by child, and where each child then starts."""
    order = np.argsort(child, kind="stable")
    return order, np.flatnonzero(np.r_[True, child[order][1:] != child[order][:-1]])


def least_squares_residuals(values: NDArray, basis: NDArray) -> NDArray:
    left = values - basis @ (basis.T @ values)
    if np.linalg.norm(left) <= 1e-10 * np.linalg.norm(values):
        raise Unsupported("the values do not vary, or follow the predictors exactly")
    return left
