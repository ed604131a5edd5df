"""What a measure is computed from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling.grid import Grid
from pacflow.coupling.pieces import Pieces


@dataclass(frozen=True)
class Request:
    """Segments, and the pairs of the grid that are `usable` in them."""

    pieces: Pieces
    grid: Grid
    usable: NDArray[np.bool_]
    surrogates: int
    seed: int
    max_shift: float | None = None

    def __post_init__(self) -> None:
        pieces, slowest = self.pieces, self.grid.phase_freqs.min()
        if self.surrogates != int(self.surrogates) or self.surrogates < 0 or self.surrogates == 1:
            raise ValueError(f"surrogates must be 0, or a whole number from 2 up, not {self.surrogates!r}.")
        if pieces.length < round(pieces.sfreq / slowest):
            raise ValueError(
                f"Segments of {pieces.length / pieces.sfreq:g} s hold less than one cycle of "
                f"{slowest:g} Hz. Use longer segments or higher phase frequencies."
            )

    @property
    def shape(self) -> tuple[int, ...]:
        """Of a result: (channel, phase, amplitude)."""
        return (len(self.pieces.data), *self.usable.shape)

    def shifts(self) -> NDArray[np.int64]:
        """All channels, pairs and measures share a segment's shifts."""
        return self.pieces.shifts(int(self.surrogates), self.seed, self.max_shift)
