"""Which channels are neighbours, and how clusters within channels join up across them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse, spatial
from scipy.sparse.csgraph import connected_components

from pacflow.eeg.channels.locate import locate
from pacflow.problems import listing


class Patches(NamedTuple):
    """One channel's clusters in some draws. The draws' points are counted through, one draw after another."""

    where: NDArray  # the points above the threshold
    number: NDArray  # the patch of each
    mass: NDArray  # of each patch
    draw: NDArray  # of each patch


def flatten(positions: NDArray) -> NDArray:
    """(channel, xyz) in head coordinates as (channel, xy), by distance from the vertex along the head."""
    x, y, z = positions.T
    radius = np.sqrt(x**2 + y**2 + z**2) * np.arctan2(np.hypot(x, y), z)
    return radius[:, None] * np.column_stack([np.cos(np.arctan2(y, x)), np.sin(np.arctan2(y, x))])


def triangulate(positions: NDArray) -> NDArray:
    """The adjacency matrix of (channel, xyz) in head coordinates, as MNE's `find_ch_adjacency` has it.

    That is the Delaunay triangulation of the flattened head. Channels on one line form a chain, and a channel
    with no position has no neighbour.
    """
    adjacent = np.zeros((len(positions),) * 2, bool)
    placed = np.flatnonzero(np.isfinite(positions).all(axis=1))
    if len(placed) < 2:
        return adjacent
    flat = flatten(positions[placed])
    along, extents, _ = np.linalg.svd(flat - flat.mean(axis=0), full_matrices=False)
    if extents[1] <= 1e-6 * extents[0]:
        chain = placed[np.argsort(along[:, 0])]
        adjacent[chain[:-1], chain[1:]] = True
    else:
        corners = placed[spatial.Delaunay(flat).simplices]
        adjacent[corners, np.roll(corners, 1, axis=1)] = True
    return adjacent | adjacent.T


def adjacency(
    neighbours: bool | ArrayLike,
    channels: Sequence[str] | NDArray,
    notes: list[str],
    positions: NDArray | None = None,
) -> NDArray | None:
    """The symmetric matrix that `cluster_test`'s `neighbours` stands for, or None for no neighbours."""
    given = neighbours.toarray() if sparse.issparse(neighbours) else np.asarray(neighbours)  # type: ignore[union-attr]
    if given.dtype.kind not in "biuf" or given.shape not in ((), (len(channels),) * 2):
        raise ValueError(f"neighbours must be True, False or a {len(channels)} x {len(channels)} matrix")
    if given.ndim:
        return (given != 0) | (given != 0).T
    if not given:
        return None
    positions = locate(list(channels)) if positions is None else positions
    if unplaced := [str(name) for name, place in zip(channels, positions, strict=True) if np.isnan(place[0])]:
        notes.append(f"The position of {listing(unplaced)} is unknown, so no cluster spreads from there.")
    return triangulate(positions)


def join(channels: Sequence[Patches], adjacent: NDArray | None) -> NDArray:
    """The cluster of every patch, channel after channel. Patches join where neighbours share a point."""
    starts = np.cumsum([0, *(len(patches.mass) for patches in channels)])
    if adjacent is None or not starts[-1]:
        return np.arange(starts[-1])
    owner = np.full(1 + max(patches.where.max(initial=0) for patches in channels), -1, np.int32)
    links = [np.empty((2, 0), int)]
    for channel, patches in enumerate(channels):
        owner[patches.where] = starts[channel] + patches.number
        for other in np.flatnonzero(adjacent[channel, :channel]).tolist():
            met = owner[channels[other].where]
            links.append(np.stack([met, starts[other] + channels[other].number])[:, met >= 0])
        owner[patches.where] = -1
    ends = np.hstack(links)
    graph = sparse.coo_array((np.ones(ends.shape[1], bool), tuple(ends)), (starts[-1],) * 2)
    return connected_components(graph, directed=False)[1]


def largest(channels: Sequence[Patches], adjacent: NDArray | None, draws: int) -> NDArray:
    """Per draw, the mass of its heaviest cluster."""
    cluster, found = join(channels, adjacent), np.zeros(draws)
    masses = np.bincount(cluster, np.concatenate([patches.mass for patches in channels]))
    np.maximum.at(found, np.concatenate([patches.draw for patches in channels]), masses[cluster])
    return found
