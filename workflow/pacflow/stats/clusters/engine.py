"""Clusters of t values, and the null distribution of the largest one.

A map is (channel, any further dimensions). Points are neighbours along each further dimension. Channels are
worked through one by one, so memory holds one channel's draws at a time. Where clusters may span neighbouring
channels, the few points above the threshold are kept, and joined up at the end.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, special

from pacflow.stats.clusters.map_statistics import Statistic, bootstrapped
from pacflow.stats.clusters.neighbours import Patches, join, largest

_BLOCK = 250
_LEAST_SKEWNESS = 0.1
_LEAST_LOG_SPREAD = 0.2


@dataclass(frozen=True)
class Rule:
    """How clusters are formed, weighed and judged."""

    threshold: float = 0.05  # the two-sided p below which a point can join a cluster
    signs: tuple[int, ...] = (1, -1)
    mass: str = "sum"  # sum (of |t|), excess (of |t| over the threshold) or size
    null_per_sign: bool = False  # judge each sign against its own null, and do not correct for having two


class Cluster(NamedTuple):
    peak: tuple[int, ...]
    channels: list[int]
    sign: int
    size: int
    mass: float
    p: float


class Clustering(NamedTuple):
    """`labels` is 0 outside clusters, else one more than the cluster's place in `clusters`."""

    t: NDArray
    labels: NDArray
    clusters: list[Cluster]


def sign_flips(rng: np.random.Generator, units: int, draws: int, half: bool = False) -> NDArray:
    """Signs per draw and unit, flipped independently or for exactly `half` of the units.

    Where there are no more independent patterns than draws, all are taken but the observed one.
    """
    flipped: NDArray
    if half:
        flipped = orders(rng, units, draws) < units // 2
    elif 2**units - 1 <= draws:
        flipped = np.arange(1, 2**units)[:, None] >> np.arange(units) & 1
    else:
        flipped = rng.integers(2, size=(draws, units), dtype=np.int8)
    return 1 - 2 * flipped.astype(np.int8)


def orders(rng: np.random.Generator, units: int, draws: int) -> NDArray:
    return rng.permuted(np.tile(np.arange(units, dtype=np.int32), (draws, 1)), axis=1)


def _patches(t: NDArray, limit: NDArray, shape: tuple[int, ...], mass: str) -> Patches:
    """For one channel's t as (draw, point)."""
    structure = np.zeros((3,) * (len(shape) + 1), bool)
    structure[1] = ndimage.generate_binary_structure(len(shape), 1)
    above = t > limit
    where = np.flatnonzero(above)
    number = ndimage.label(above.reshape(-1, *shape), structure)[0].ravel()[where] - 1
    weights = t.ravel()[where] - (limit[where % len(limit)] if mass == "excess" else 0)
    masses = np.bincount(number, None if mass == "size" else weights).astype(float)
    draw = np.empty(len(masses), int)
    draw[number] = where // len(limit)
    return Patches(where, number, masses, draw)


def _doubted_signs(skewness: NDArray, spread: NDArray, units: int) -> tuple[int, ...]:
    """The signs on which the draws would give too small a p, as the maps break what they assume.

    Flips assume symmetry, and skew inflates t on the side of the short tail. Shuffled groups assume equal
    spread. The typical point must depart beyond chance, taking ten neighbouring points as one.
    """

    def departure(values: NDArray, least: float) -> int:
        values = values[np.isfinite(values)]
        if not len(values):
            return 0
        typical, chance = np.median(values), np.sqrt(6 / units / max(len(values) / 10, 1))
        return int(np.sign(typical)) if abs(typical) > max(least, 2 * chance) else 0

    if departure(spread, _LEAST_LOG_SPREAD):
        return 1, -1
    long_tail = departure(skewness, _LEAST_SKEWNESS)
    return (-long_tail,) if long_tail else ()


def _p(masses: NDArray, null: NDArray) -> NDArray:
    """A draw that repeats the observed data must count as reaching it, whatever the rounding."""
    return (1 + len(null) - np.searchsorted(np.sort(null), masses * (1 - 1e-9))) / (1 + len(null))


def find_clusters(
    statistic: Callable[[int], Statistic],
    shape: tuple[int, ...],
    draws: NDArray,
    rule: Rule,
    rng: np.random.Generator,
    threads: int = 1,
    adjacent: NDArray | None = None,
) -> Clustering:
    """Every cluster of a map of this `shape`, by p, which is against the largest over all channels.

    `statistic` takes a channel's position. `draws` is (draw, unit), in the form that the statistic expects.
    On a sign for which the maps break what the draws assume, a cluster must also pass a bootstrap.
    `adjacent` is the symmetric matrix of the channels that a cluster may cross between.
    """
    grid, units = shape[1:] or (1,), draws.shape[1]
    blocks = [slice(start, start + _BLOCK) for start in range(0, len(draws), _BLOCK)]

    def weigh(under: Callable, draws: NDArray, limit: NDArray, signs: tuple[int, ...]) -> dict[int, list]:
        """Per sign and block of draws, a channel's patches; without neighbours, only each draw's heaviest."""
        found: dict[int, list] = {sign: [] for sign in signs}
        for t in (under(draws[block]) for block in blocks):
            for sign in signs:
                patches = _patches(sign * t, limit, grid, rule.mass)
                found[sign].append(largest([patches], None, len(t)) if adjacent is None else patches)
        return found

    def null(channels: Sequence[dict[int, list]], sign: int) -> NDArray:
        by_block = zip(blocks, zip(*(found[sign] for found in channels), strict=True), strict=True)
        return np.concatenate(
            [
                np.max(each, axis=0) if adjacent is None else largest(each, adjacent, len(draws[block]))
                for block, each in by_block
            ]
        )

    def drawn(channel: int) -> tuple:
        found = statistic(channel)
        df, place = np.unique(found.df, return_inverse=True)
        limit = np.where(np.isfinite(found.t), special.stdtrit(df, 1 - rule.threshold / 2)[place], np.inf)
        return found.t, limit, found.skewness, found.log_spread, weigh(found.under, draws, limit, rule.signs)

    def resampled(channel: int) -> dict[int, list]:
        return weigh(bootstrapped(statistic(channel).scores), times, limits[channel], doubted)

    with ThreadPoolExecutor(threads) as pool:
        t, limits, skewness, spread, weighed = zip(*pool.map(drawn, range(shape[0])), strict=True)
        nulls = {sign: null(weighed, sign) for sign in rule.signs}
        doubted = _doubted_signs(np.concatenate(skewness), np.concatenate(spread), units)
        doubted = tuple(sign for sign in doubted if sign in rule.signs and not rule.null_per_sign)
        bootstrap = {}
        if doubted:
            times = rng.multinomial(units, np.full(units, 1 / units), len(draws)).astype(np.int16)
            weighed = tuple(pool.map(resampled, range(shape[0])))
            bootstrap = {sign: null(weighed, sign) for sign in doubted}

    observed, clusters, members = np.stack(t), [], []
    for sign in rule.signs:
        masses, places = _observed(sign * observed, limits, grid, rule.mass, adjacent)
        if doubted:
            p = np.maximum(_p(masses, nulls[sign]), _p(masses, bootstrap[sign]) if sign in doubted else 0)
            p = np.minimum(p * len(rule.signs), 1)
        else:
            p = _p(masses, nulls[sign] if rule.null_per_sign else np.max(list(nulls.values()), axis=0))
        for mass, points, value in zip(masses, places, p, strict=True):
            peak = tuple(map(int, np.unravel_index(points[np.abs(observed.ravel()[points]).argmax()], shape)))
            spanned = np.unique(points // observed.shape[1]).tolist()
            clusters.append(Cluster(peak, spanned, sign, len(points), float(mass), float(value)))
            members.append(points)

    labels = np.zeros(observed.size, np.int32)
    order = sorted(range(len(clusters)), key=lambda index: (clusters[index].p, -clusters[index].mass))
    for place, index in enumerate(order):
        labels[members[index]] = place + 1
    return Clustering(observed.reshape(shape), labels.reshape(shape), [clusters[index] for index in order])


def _observed(
    t: NDArray, limits: Sequence[NDArray], grid: tuple[int, ...], mass: str, adjacent: NDArray | None
) -> tuple[NDArray, list[NDArray]]:
    """For t as (channel, point): each cluster's mass, and its flat positions."""
    channels = [_patches(own[None], limit, grid, mass) for own, limit in zip(t, limits, strict=True)]
    cluster, starts = join(channels, adjacent), np.cumsum([0, *(len(each.mass) for each in channels)])
    points = np.concatenate([index * t.shape[1] + each.where for index, each in enumerate(channels)])
    owner = cluster[np.concatenate([starts[index] + each.number for index, each in enumerate(channels)])]
    places = np.split(points[np.argsort(owner, kind="stable")], np.cumsum(np.bincount(owner)))[:-1]
    return np.bincount(cluster, np.concatenate([each.mass for each in channels])), places
