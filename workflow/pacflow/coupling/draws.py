"""Subsets of a recording's segments: blocks in time, halves, and seeded draws."""

import numpy as np
from numpy.typing import NDArray

MOST_BLOCKS = 30
SHIFTED_PER_SURROGATE = 4  # shifted segments in a recording, at least, where they are recombined


def blocks(n_segments: int) -> NDArray[np.int64]:
    """Each segment's block. Blocks are runs of neighbours, so that they differ as a drifting state does."""
    return np.arange(n_segments) * min(n_segments, MOST_BLOCKS) // n_segments


def halves(n_segments: int) -> list[NDArray[np.intp]]:
    """The segments of the even blocks, and those of the odd ones."""
    return [np.flatnonzero(blocks(n_segments) % 2 == half) for half in (0, 1)]


def draws(members: NDArray, count: int, least: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """(draw, count): at least `least` draws without replacement, which use each member about as often."""
    if len(members) <= count:
        return members[None]
    each = -(-len(members) // count)
    rounds = [np.resize(rng.permutation(members), (each, count)) for _ in range(-(-least // each))]
    return np.sort(np.concatenate(rounds), axis=1)
