import numpy as np
import pytest

from pacflow.analyses.precision.halves import against_length, split_half


def test_is_spearman_brown_on_pearsons_r():
    rng = np.random.default_rng(0)
    halves = rng.normal(size=(50, 1)) + rng.normal(size=(50, 2))
    r = np.corrcoef(halves.T)[0, 1]
    found = split_half(halves, np.arange(50))
    assert found.value == pytest.approx(2 * r / (1 + r)) and found.low < found.value < found.high


@pytest.mark.parametrize("visits", [1, 4])
def test_the_interval_holds_the_planted_reliability_with_repeated_visits(visits):
    rng, subjects = np.random.default_rng(1), np.repeat(np.arange(25), visits)
    halves = rng.normal(size=(500, 25, 1))[:, subjects] + rng.normal(size=(500, len(subjects), 2))
    _, low, high = np.transpose([split_half(each, subjects) for each in halves])
    assert 0.91 < np.mean((low < 2 / 3) & (high > 2 / 3)) < 0.98


def test_halves_that_agree_or_oppose_stay_within_one():
    values = np.arange(6.0)
    assert split_half(np.c_[values, values], values).value == pytest.approx(1)
    assert split_half(np.c_[values, -values], values).value == pytest.approx(-1)
    assert np.isnan(split_half(np.ones((6, 2)), values).value)


def test_the_curve_is_the_reliability_of_recordings_of_that_length():
    """The measure is the mean product of two different segments, as MI's excess is."""
    rng = np.random.default_rng(2)
    truth = rng.uniform(0, 0.6, 4000)
    segments = truth[:, None] + rng.normal(size=(4000, 200))

    def measure(x):
        return (x.sum(axis=1) ** 2 - (x**2).sum(axis=1)) / (x.shape[1] * (x.shape[1] - 1))

    halves = np.c_[measure(segments[:, :30]), measure(segments[:, 30:60])]
    parts = 4 * truth**2 / 60, np.full(4000, 2 / 60 / 59), np.full(4000, 60)
    wanted = np.array([10, 60, 200])
    real = [np.corrcoef(measure(segments[:, :n]), truth**2)[0, 1] ** 2 for n in wanted]
    np.testing.assert_allclose(against_length(halves, np.arange(4000), *parts, wanted).value, real, atol=0.04)
