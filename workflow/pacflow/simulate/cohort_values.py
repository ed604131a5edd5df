"""A cohort's tables and maps with known answers, without any EEG behind them.

Visits are unbalanced, groups unequal, values skewed, and a child's visits correlated. Nothing depends on age,
group or score unless it is planted.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from scipy import ndimage

VISIT_AGES = (0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0)
CHANNELS = (
    "Fp1",
    "Fp2",
    "O1",
    "O2",
    "F3",
    "F4",
    "F7",
    "F8",
    "Fz",
    "C3",
    "C4",
    "T7",
    "T8",
    "P3",
    "P4",
    "P7",
    "P8",
    "Pz",
)
REGIONS = {
    "whole": list(CHANNELS),
    "anterior": ["Fp1", "Fp2", "F3", "F4", "F7", "F8", "Fz"],
    "posterior": ["O1", "O2", "P7", "P8", "Pz"],
}
BAND_PAIRS = {
    "theta-gamma": {"phase": [4, 6], "amplitude": [28, 56]},
    "alpha-gamma": {"phase": [8, 12], "amplitude": [28, 56]},
    "beta-gamma": {"phase": [14, 20], "amplitude": [44, 56]},
}
_DIMS = ("recording", "channel", "phase_freq", "amplitude_freq")


def simulate_table(
    rng: np.random.Generator,
    children: Mapping[str, int] | None = None,
    ages: Sequence[float] = VISIT_AGES,
    attendance: tuple[float, float] = (0.1, 0.8),
) -> pd.DataFrame:
    """A row per recording, with sex, site and a skewed score per child.

    Each child has a chance of its own, within `attendance`, of coming to each visit, and comes at least once.
    """
    groups = [name for name, size in (children or {"ASD": 40, "TD": 20}).items() for _ in range(size)]
    came = rng.random((len(groups), len(ages))) < rng.uniform(*attendance, (len(groups), 1))
    absent = np.flatnonzero(~came.any(axis=1))
    came[absent, rng.integers(len(ages), size=len(absent))] = True
    child, visit = came.nonzero()
    return pd.DataFrame(
        {
            "subject": [f"{index + 1:04d}" for index in child],
            "session": [str(index + 1) for index in visit],
            "age_years": np.asarray(ages)[visit] * rng.uniform(0.95, 1.05, len(visit)),
            "group": np.array(groups)[child],
            "sex": rng.choice(["F", "M"], len(groups), p=[0.3, 0.7])[child],
            "site": rng.choice(["east", "north", "west"], len(groups))[child],
            "score": 50 + 5 * rng.gamma(4, size=len(groups))[child],
        }
    )


def child_noise(
    rng: np.random.Generator,
    table: pd.DataFrame,
    shape: tuple[int, ...],
    icc: float = 0.45,
    smooth: float = 0.0,
) -> NDArray:
    """Standard normal (recording, *shape), of which `icc` is the child's; smooth in the last two axes."""
    child = pd.factorize(table["subject"])[0]
    noise = np.float32(icc**0.5) * rng.standard_normal((child.max(initial=0) + 1, *shape), np.float32)[child]
    noise += np.float32((1 - icc) ** 0.5) * rng.standard_normal(noise.shape, np.float32)
    if not smooth:
        return noise
    left, right = (ndimage.gaussian_filter1d(np.eye(size, dtype=np.float32), smooth) for size in shape[-2:])
    left, right = (matrix / np.linalg.norm(matrix, axis=1, keepdims=True) for matrix in (left, right))
    return left @ noise @ right.T


def skewed(normal: NDArray, sigma: float = 0.6) -> NDArray:
    """Log-normal values with mean 0 and variance 1. The default has a skewness of 2.3."""
    return (np.exp(sigma * normal - sigma**2 / 2) - 1) / float(np.sqrt(np.expm1(sigma**2)))


def measured(draw: Callable[[float], NDArray], icc: float, error: NDArray | None) -> NDArray:
    """Noise that `draw` gives for a share that is the child's. With `error`, all the rest is error of
    measurement, which is so many times as large in each recording."""
    if error is None:
        return draw(icc)
    return (icc**0.5 * draw(1).T + (1 - icc) ** 0.5 * error.astype(np.float32) * draw(0).T).T


def simulate_outcomes(
    rng: np.random.Generator, table: pd.DataFrame, icc: float = 0.45, length: NDArray | None = None
) -> pd.DataFrame:
    """Skewed mi_z for three regions and three band pairs, with a fifth of their variance in common.

    The error of measurement falls in proportion to each recording's relative `length`.
    """

    def draw(share: float) -> NDArray:
        noise = child_noise(rng, table, (10,), share).astype(float)
        return skewed(0.8**0.5 * noise[:, 1:] + 0.2**0.5 * noise[:, :1])

    columns = pd.MultiIndex.from_product(
        [["mi_z"], REGIONS, BAND_PAIRS], names=["measure", "region", "band_pair"]
    )
    return pd.DataFrame(measured(draw, icc, None if length is None else 1 / length), table.index, columns)


@dataclass(frozen=True)
class Planted:
    """An effect on `mi` or `phase_bias` of `size` times `per_recording` standard deviations of the noise."""

    measure: str
    channels: Sequence[str]
    size: float
    per_recording: NDArray | float = 1.0
    phase: tuple[float, float] = (4, 8)
    amplitude: tuple[float, float] = (36, 56)

    def area(self, maps: xr.Dataset) -> xr.DataArray:
        phase, amplitude = maps["phase_freq"].to_numpy()[:, None], maps["amplitude_freq"].to_numpy()
        inside = (phase >= self.phase[0]) & (phase <= self.phase[1])
        inside = inside & (amplitude >= self.amplitude[0]) & (amplitude <= self.amplitude[1])
        inside = np.isin(maps["channel"].to_numpy(), self.channels)[:, None, None] & inside
        return xr.DataArray(inside, dims=_DIMS[1:])


def simulate_maps(
    rng: np.random.Generator,
    table: pd.DataFrame,
    planted: Sequence[Planted] = (),
    channels: int | Sequence[str] = len(CHANNELS),
    icc: float = 0.45,
    length: NDArray | None = None,
) -> xr.Dataset:
    """The variables of maps.nc on the papers' 10 x 21 grid. A planted phase bias moves the phases too.

    Overlapping bands are masked in all recordings, the top bands in a fifth, and one channel in a tenth.
    The error of MI falls with each recording's relative `length`, and that of the phases with its root.
    """
    phase, amplitude = np.arange(2.0, 21, 2), np.arange(20.0, 101, 4)
    ids = {name: ("recording", table[name].to_numpy(str)) for name in ("subject", "session")}
    names = list(CHANNELS[:channels] if isinstance(channels, int) else channels)
    maps = xr.Dataset(coords={"channel": names, "phase_freq": phase, "amplitude_freq": amplitude, **ids})
    shape = (len(names), len(phase), len(amplitude))
    draw = partial(child_noise, rng, table, shape, smooth=1.0)
    z = measured(lambda share: skewed(draw(share)), icc, None if length is None else 1 / length)
    sine, cosine = (measured(draw, icc, None if length is None else length**-0.5) for _ in range(2))
    noise = {"mi": z, "phase_bias": sine}
    for effect in planted:
        noise[effect.measure][:, effect.area(maps).to_numpy()] += np.reshape(
            effect.size * effect.per_recording, (-1, 1)
        )

    masked = np.broadcast_to(amplitude < phase[:, None] + 28, z.shape).copy()
    masked[rng.random(len(table)) < 0.2, :, :, -3:] = True
    lacking = np.flatnonzero(rng.random(len(table)) < 0.1)
    masked[lacking, rng.integers(len(names), size=len(lacking))] = True
    floor = 1e-4 * rng.lognormal(0, 0.2, (len(table), 1, 1, 1)).astype(np.float32)
    angle = np.degrees(np.arctan2(sine, cosine))
    variables = {
        "mi": floor * (1 + 0.5 * noise["mi"]),
        "mi_surrogate": floor,
        "mi_z": noise["mi"],
        "mi_z_pooled": noise["mi"],
        "phase_bias": 0.5 + 0.002 * sine,
        "phase_bias_surrogate": np.float32(0.5),
        "phase_max": np.minimum(angle // 20 * 20 + 10, 170),
        "preferred_phase": angle,
    }
    return maps.assign(
        {name: (_DIMS, np.where(masked, np.float32("nan"), values)) for name, values in variables.items()}
    )


def summarise_maps(maps: xr.Dataset, table: pd.DataFrame) -> pd.DataFrame:
    """The rows of pac.tsv for these maps."""
    parts = []
    for region, channels in REGIONS.items():
        for name, pair in BAND_PAIRS.items():
            part = maps.sel(phase_freq=slice(*pair["phase"]), amplitude_freq=slice(*pair["amplitude"]))
            part = part.isel(channel=maps["channel"].isin(channels).to_numpy())
            means = part[["mi", "mi_surrogate", "mi_z", "phase_bias", "phase_bias_surrogate"]].mean(_DIMS[1:])
            vectors = np.nansum(np.exp(1j * np.radians(part["preferred_phase"].to_numpy())), axis=(1, 2, 3))
            columns = {str(key): values.to_numpy() for key, values in means.items()}
            columns["preferred_phase"] = np.where(vectors != 0, np.angle(vectors, deg=True), np.nan)
            parts.append(
                table[["subject", "session", "age_years", "group"]].assign(
                    region=region, band_pair=name, **columns
                )
            )
    return pd.concat(parts, ignore_index=True)
