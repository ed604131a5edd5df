"""Whether theta prefers a phase of the slow wave: within each recording, and over the cohort."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pacflow.stats.circular import direction, unit_vectors
from pacflow.stats.cohort import MIN_CHILDREN, Findings, samples

TROUGH = 180.0
COLUMNS = (
    *("group", "channel", "n_subjects", "n_recordings", "n_significant", "mean_phase", "resultant_length"),
    *("v", "p", "rayleigh_p"),
)


def rayleigh_p(degrees: NDArray) -> float:
    from pingouin import circ_rayleigh  # a second to import

    return float(circ_rayleigh(np.angle(unit_vectors(degrees)))[1])


def cohort_phase(rows: pd.DataFrame, alpha: float) -> Findings:
    """The V-test for the trough on each child's mean angle, from the rows of nesting.tsv.

    Rayleigh's test stands beside it, because the V-test is blind to a phase that lies 90 degrees away.
    """
    from pingouin import circ_vtest

    found, notes = [], []
    for group, members in samples(rows):
        for channel, own in rows[members].dropna(subset="preferred_phase").groupby("channel", sort=False):
            vectors = pd.Series(unit_vectors(own["preferred_phase"].to_numpy(float)), own["subject"])
            angles = direction(vectors.groupby(level=0).sum().to_numpy())
            angles = angles[np.isfinite(angles)]
            if not len(angles):
                continue
            mean = unit_vectors(angles).mean()
            row = {"group": group, "channel": channel, "n_subjects": len(angles), "n_recordings": len(own)}
            row |= {"n_significant": (own["rayleigh_p"] <= alpha).sum(), "resultant_length": abs(mean)}
            row["mean_phase"] = float(direction(np.asarray(mean)))
            if len(angles) >= MIN_CHILDREN:
                row["v"], row["p"] = circ_vtest(np.angle(unit_vectors(angles)), np.radians(TROUGH))
                row["rayleigh_p"] = rayleigh_p(angles)
            else:
                notes.append(f"A V-test takes at least {MIN_CHILDREN} children with a preferred phase.")
            found.append(row)
    if not found:
        notes.append("No recording has enough slow waves between bursts for a preferred phase.")
    return Findings(pd.DataFrame(found, columns=list(COLUMNS)), notes)
