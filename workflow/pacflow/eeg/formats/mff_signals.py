"""The samples of an MFF folder: the blocks of a signal file, and where in time each belongs."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from mffpy.header_block import HeaderBlock
from numpy.typing import NDArray


@dataclass
class Blocks:
    path: Path
    channels: int
    sfreq: float
    offsets: list[int]  # in bytes
    sizes: list[int]  # in samples
    whole: bool  # false if the file ends within a block

    def read(self, picks: Sequence[int], starts: Sequence[int], gains: NDArray, out: NDArray) -> None:
        """Fill `out` with these channels, in microvolts. `starts` is each block's first sample."""
        with self.path.open("rb") as file:
            for offset, size, start in zip(self.offsets, self.sizes, starts, strict=False):
                room = min(size, out.shape[1] - start)
                for row, pick in enumerate(picks):
                    file.seek(offset + 4 * size * pick)
                    stored = np.frombuffer(file.read(4 * room), "<f4")
                    out[row, start : start + room] = (stored * gains[pick]).astype(np.float32)


def scan(path: Path) -> Blocks:
    """Every whole block, up to the first that is cut or damaged."""
    end, offsets, sizes = path.stat().st_size, [], []
    first = header = None
    with path.open("rb") as file:
        reached = 0
        while reached < end:
            try:
                header = HeaderBlock.from_file(file) or header
            except (struct.error, ArithmeticError, AssertionError, LookupError, OSError, ValueError):
                break
            first = first or header
            if not (first and header and header.num_samples > 0 and file.tell() + header.block_size <= end):
                break
            if (header.num_channels, header.sampling_rate) != (first.num_channels, first.sampling_rate):
                break
            offsets.append(file.tell())
            sizes.append(header.num_samples)
            reached = file.seek(header.block_size, 1)
    if not first or not offsets:
        raise EOFError(f"{path.name} holds no whole block of samples")
    return Blocks(path, first.num_channels, float(first.sampling_rate), offsets, sizes, reached == end)


def place(blocks: Blocks, epochs: Sequence[tuple[float, float, int]]) -> tuple[list[int], list[int], bool]:
    """Each block's first sample, the blocks that follow a break, and whether `epochs` agree with the blocks.

    `epochs` are (begin, end, first block) of the recording's periods. The blocks' own lengths are believed.
    """
    begins = {first - 1: round(begin * blocks.sfreq) for begin, _, first in epochs}
    starts, at = [], 0
    for index, size in enumerate(blocks.sizes):
        starts.append(max(at, begins.get(index, 0)))
        at = starts[-1] + size
    stated = sum(round(end * blocks.sfreq) - round(begin * blocks.sfreq) for begin, end, _ in epochs)
    return starts, sorted(index for index in begins if 0 < index < len(starts)), stated == sum(blocks.sizes)
