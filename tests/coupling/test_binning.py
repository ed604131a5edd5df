import numpy as np

from pacflow.coupling import binning, distribution


def test_equals_the_arctangent_also_on_the_edges():
    rng = np.random.default_rng(0)
    edges = np.exp(1j * np.radians(np.arange(-180, 181, 10)))
    zeros = [complex(x, y) for x in (0.0, -0.0, 1, -1) for y in (0.0, -0.0, 1, -1)]
    values = np.r_[rng.normal(size=50_000) + 1j * rng.normal(size=50_000), edges, zeros]
    np.testing.assert_array_equal(binning.phase_bins(values), distribution.phase_bins(values))
    single = binning.phase_bins(values[:50_000].astype(np.complex64))
    assert (single != distribution.phase_bins(values[:50_000])).sum() < 3
