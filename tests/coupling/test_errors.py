from functools import partial

import numpy as np
import pandas as pd
import pytest

from pacflow.coupling.errors import error_of_mean
from validation.precision import recording, region_means

MEAN = partial(np.mean, axis=0)


def test_copies_of_a_point_add_no_precision_and_independent_points_do():
    points = np.random.default_rng(0).normal(size=(16, 3000))
    one, copies, all_ = (error_of_mean(x, None, MEAN).se for x in (points[:1], points[[0] * 16], points))
    assert copies == pytest.approx(one) and all_ == pytest.approx(one / 4, rel=0.05)


@pytest.mark.parametrize("depth", [0, 0.3])
def test_the_error_is_the_spread_between_recordings(depth):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(
        region_means(recording(rng, 60, depth), np.arange(30), 15, seed) for seed in range(60)
    )
    for name in ("mi_z", "phase_bias"):
        assert 0.8 < rows[f"{name}_se"].mean() / rows[name].std() < 1.35, name
