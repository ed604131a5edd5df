"""What a phase-amplitude distribution says. The first axis holds the phase bins, and sums to 1."""

import numpy as np
from numpy.typing import NDArray

BIN_CENTRES = np.arange(-170.0, 180.0, 20.0)
_N = len(BIN_CENTRES)


def phase_bins(analytic: NDArray) -> NDArray[np.uint8]:
    """The bin of each sample's phase: 18 equal bins from -180 degrees, closed on the left."""
    position = np.arctan2(analytic.imag, analytic.real)
    position *= _N / (2 * np.pi)
    position += _N / 2
    return np.minimum(position.astype(np.uint8), _N - 1)


def modulation_index(distribution: NDArray) -> NDArray:
    """Tort's MI: the Kullback-Leibler divergence from the uniform distribution, over log(18)."""
    ratio = distribution * _N
    ratio += 1e-30
    # Taking off (ratio - 1), which sums to zero, leaves terms that are all positive: float32 then suffices.
    terms = np.log(ratio)
    terms *= ratio
    ratio -= 1
    terms -= ratio
    return terms.sum(axis=0).astype(float) / (_N * np.log(_N))


def phase_bias(distribution: NDArray) -> NDArray:
    """The share of amplitude from 0 to 180 degrees, the slow wave's falling flank."""
    return distribution[_N // 2 :].sum(axis=0).astype(float)


def phase_max(distribution: NDArray) -> NDArray:
    """The centre of the fullest bin, in degrees."""
    return np.where(np.isnan(distribution[0]), np.nan, BIN_CENTRES[np.argmax(distribution, axis=0)])


def resultant(distribution: NDArray) -> NDArray:
    """The amplitude-weighted mean of the bin centres, as a complex number."""
    return np.einsum("b,b...->...", np.exp(1j * np.radians(BIN_CENTRES)), distribution)


def preferred_phase(distribution: NDArray) -> NDArray:
    return np.angle(resultant(distribution), deg=True)


def against_surrogates(values: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """From the real value followed by its surrogates on the first axis: the real one, their mean, and z."""
    real, surrogates = values[0], values[1:]
    if not len(surrogates):
        return real, np.full_like(real, np.nan), np.full_like(real, np.nan)
    mean, spread = surrogates.mean(axis=0), surrogates.std(axis=0, ddof=1)
    return real, mean, (real - mean) / np.where(spread > 0, spread, np.nan)


def surrogate_errors(values: NDArray, n_groups: int) -> NDArray:
    """How far each group of surrogates moves z, as (band, group). The squares sum to z's variance."""
    _, mean, z = against_surrogates(values)
    with np.errstate(divide="ignore", invalid="ignore"):
        scores = (values[1:] - mean) / values[1:].std(axis=0)
    influence = -(scores + z * (scores**2 - 1) / 2) / len(scores)
    return influence.T @ (np.arange(len(scores))[:, None] % n_groups == np.arange(n_groups))
