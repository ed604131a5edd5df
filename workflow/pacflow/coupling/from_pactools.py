"""Measures that pactools computes."""

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling.request import Request


def estimate(method: str, request: Request) -> NDArray:
    """pactools' estimate over the pooled segments. Their margins are filtered but do not count."""
    from pactools import Comodulogram

    pieces, grid, usable = request.pieces, request.grid, request.usable
    out = np.full(request.shape, np.nan)
    margin = pieces.margin(grid)
    rows = np.flatnonzero(usable.any(axis=1))
    for channel in range(len(pieces.data)):
        signal, live = pieces.cut(channel, margin)
        if not live.size or not rows.size:
            continue
        signal /= signal.std(axis=1, keepdims=True)
        skipped = np.ones(signal.shape, bool)
        skipped[:, margin:-margin] = False
        for together in rows[:, None] if grid.variable else [rows]:
            columns = np.flatnonzero(usable[together].any(axis=0))
            estimator = Comodulogram(
                fs=pieces.sfreq,
                low_fq_range=grid.phase_freqs[together],
                low_fq_width=grid.phase_width,
                high_fq_range=grid.centres[together[0], columns],
                high_fq_width=grid.widths[together[0], 0],
                method=method,
                progress_bar=False,
                random_state=request.seed,
            )
            out[channel][np.ix_(together, columns)] = estimator.fit(signal, mask=skipped).comod_
    return np.where(usable, out, np.nan)
