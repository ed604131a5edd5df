"""`distribution.phase_bins`, compiled: comparing with the bins' edges is ten times faster than arctan."""

import numpy as np
from numpy.typing import NDArray

from pacflow.coupling import distribution
from pacflow.coupling.lanes import compiled

_EDGES = np.radians([20.0, 40.0, 60.0, 80.0])
_ON_AN_EDGE = 255


@compiled
def _bins(parts: NDArray, edges: NDArray, out: NDArray) -> None:
    """`parts` holds real and imaginary parts in turn. `edges` is (cosines and sines), then a tolerance."""
    for t in range(len(out)):
        x, y = abs(parts[2 * t]), abs(parts[2 * t + 1])
        passed, nearest = np.uint8(0), y
        for edge in range(4):
            side = y * edges[edge] - x * edges[4 + edge]
            passed += np.uint8(side > 0)
            nearest = min(nearest, abs(side))
        above = 8 - passed if parts[2 * t] < 0 else passed
        found = 8 - above if parts[2 * t + 1] < 0 else 9 + above
        out[t] = found if nearest > edges[8] * (x + y) else _ON_AN_EDGE


def phase_bins(analytic: NDArray) -> NDArray[np.uint8]:
    analytic = np.ascontiguousarray(analytic)
    parts, out = analytic.ravel().view(analytic.real.dtype), np.empty(analytic.shape, np.uint8)
    _bins(parts, np.array([*np.cos(_EDGES), *np.sin(_EDGES), 1e-12], parts.dtype), out.ravel())
    if out.max(initial=0) == _ON_AN_EDGE:  # rounding decides there, and must decide alike
        close = out == _ON_AN_EDGE
        out[close] = distribution.phase_bins(analytic[close])
    return out
