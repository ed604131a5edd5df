"""The linear model with random slopes and further random effects, fitted by REML as lme4 and lmerTest do."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, optimize

from pacflow.stats.models.clustered import cluster
from pacflow.stats.models.inference import MixedFit, NotConverged, by_child, least_squares_residuals
from pacflow.stats.models.likelihood import Likelihood, Point, RandomTerm

_SINGULAR = 1e-4  # lme4's limit for a relative standard deviation
_LARGEST = 3e3  # beyond this one, no residual variance is left


def fit_random(values: NDArray, design: NDArray, terms: Sequence[RandomTerm], child: NDArray) -> MixedFit:
    """Fit `values` on the full-rank `design` and the random `terms`. `child` clusters the robust errors."""
    order, starts = by_child(child)
    # The search runs on orthonormal columns, so that no unit or origin of measurement matters.
    basis, to_design = np.linalg.qr(design[order])
    left = least_squares_residuals(values[order], basis)
    unit = float(np.linalg.norm(left))
    turns = [np.linalg.inv(np.linalg.qr(term.columns / np.sqrt(len(child)), "r")) for term in terms]
    turned = [
        RandomTerm(z[order] @ turn, levels[order]) for (z, levels), turn in zip(terms, turns, strict=True)
    ]
    model = Likelihood(np.column_stack([basis, left / unit]), turned, starts)
    try:
        theta, curvature, slopes, converged = _maximise(model)
    except np.linalg.LinAlgError:
        raise NotConverged("no variance is left within children") from None

    point, shared = model.at(theta), len(model.shared.places)
    inverse = np.linalg.inv(point.triangle[:-1, :-1])
    solution = unit * inverse @ point.triangle[:-1, -1]
    variance = float(unit * point.triangle[-1, -1]) ** 2 / model.residual_df
    columns, own = (model.columns @ point.scaling)[:, :-1], model.own.columns
    residuals = left - columns @ solution
    effects = point.shrinkage @ np.add.reduceat(own * residuals[:, None], starts)[:, :, None]

    def covariance(rows: NDArray) -> NDArray:
        part = own[rows] @ point.own_factor
        return np.eye(rows.shape[1]) + part @ part.mT

    # Profiled over the residual variance, whose log is then independent of the other parameters.
    root = point.triangle[:-1, shared:-1].copy()
    root[:shared] = 0
    slopes = np.array([np.eye(len(root)), *(root @ slopes @ root.T / point.triangle[-1, -1] ** 2)])
    sizes, axes = np.linalg.eigh(curvature)
    curved = sizes > 1e-6
    factors = model.factors(theta)
    return MixedFit(
        np.linalg.solve(to_design, basis.T @ values[order] + solution[shared:]),
        variance * float(theta @ theta),
        variance,
        (residuals - (own * effects[model.child, :, 0]).sum(axis=1))[np.argsort(order)],
        any(np.linalg.svd(factor, compute_uv=False).min() < _SINGULAR for factor in factors),
        np.linalg.solve(to_design, inverse[shared:]),
        slopes,
        2 * linalg.block_diag(1 / model.residual_df, (axes[:, curved] / sizes[curved]) @ axes[:, curved].T),
        cluster(columns @ inverse, residuals, starts, covariance),
        variance * inverse[:shared].T @ inverse[:shared],
        converged,
        tuple(variance * turn @ part @ part.T @ turn.T for turn, part in zip(turns, factors, strict=True)),
    )


def _maximise(model: Likelihood) -> tuple[NDArray, NDArray, NDArray, bool]:
    """The parameters, `_derivatives` there, and whether that is a maximum.

    A factor's signs do not matter, so there are no bounds, and a singular fit is a maximum like any other.
    A small cohort's likelihood can have several, so the search starts from both sides.
    """

    def objective(theta: NDArray) -> tuple[float, NDArray]:
        point = model.at(theta)
        return point.deviance, point.gradient

    def search(start: NDArray) -> optimize.OptimizeResult:
        limits = [(-2 * _LARGEST, 2 * _LARGEST)] * model.size
        return optimize.minimize(objective, start, jac=True, bounds=limits, options={"ftol": 1e-12})

    theta = model.start()
    if not model.size:
        return theta, *_derivatives(model, theta), True
    theta = min((search(scale * theta) for scale in (0.3, 3)), key=lambda found: found.fun).x
    for _ in range(12):
        if np.abs(theta).max() > _LARGEST:
            raise NotConverged("no variance is left within children")
        point, (curvature, slopes) = model.at(theta), _derivatives(model, theta)
        sizes, axes = np.linalg.eigh(curvature)
        if sizes[0] < -1e-3:  # a saddle, as where a variance sticks at zero
            theta = search(theta + 0.1 * axes[:, 0]).x
            continue
        step = axes @ (axes.T @ point.gradient / np.maximum(sizes, 1e-6))
        if step @ point.gradient < 1e-9 and np.abs(step).max() < 1e-5 * max(1, np.abs(theta).max()):
            return theta, curvature, slopes, True
        trials = [theta - share * step for share in (1, 0.3, 0.1, 0.01)]
        theta = next((to for to in trials if model.at(to).deviance < point.deviance + 1e-10), theta)
    return theta, *_derivatives(model, theta), bool(sizes[0] >= -1e-3 and step @ point.gradient < 1e-5)


def _derivatives(model: Likelihood, theta: NDArray) -> tuple[NDArray, NDArray]:
    """The deviance's Hessian, and the slopes of the coefficients' covariance times the residual df."""
    shared = len(model.shared.places)
    width = model.columns.shape[1] - shared - 1

    def covariance(point: Point) -> NDArray:
        root = np.linalg.inv(point.triangle[shared:-1, shared:-1]) * point.triangle[-1, -1]
        return root @ root.T

    hessian, slopes = np.empty((len(theta), len(theta))), np.empty((len(theta), width, width))
    for index, step in enumerate(np.diag(1e-4 * np.maximum(np.abs(theta), 1))):
        high, low = model.at(theta + step), model.at(theta - step)
        hessian[index] = (high.gradient - low.gradient) / (2 * step[index])
        slopes[index] = (covariance(high) - covariance(low)) / (2 * step[index])
    return (hessian + hessian.T) / 2, slopes
