import numpy as np
import pytest

from pacflow.eeg.segments import draw_segments, narrowed, to_samples
from pacflow.errors import Unusable
from pacflow.store.arrays import read_dataset
from tests.analyses.resting.made import gathered, measured, signals
from tests.support.studies import eeg

DATA = eeg("a", seconds=62)


def onsets(found):
    return found.variables["segment_onset"][1]


def test_all_takes_every_clean_segment_and_draw_only_the_count():
    recording = signals(DATA, bad=[(21, 4, "BAD_muscle")])
    everything, drawn = measured(recording), measured(recording, use="draw")
    assert list(onsets(everything)) == [*np.arange(0.5, 19, 2), *np.arange(25.5, 60, 2)]
    assert len(onsets(drawn)) == 10 and set(onsets(drawn)) < set(onsets(everything))
    assert everything.attrs["scale"] == drawn.attrs["scale"] == 10


def test_without_a_count_the_segments_are_pooled():
    pooled, rescaled = (measured(signals(DATA), count=count).variables for count in (None, 10))
    assert pooled["mi_surrogate"][1].mean() == pytest.approx(rescaled["mi_surrogate"][1].mean() / 3, rel=0.2)
    np.testing.assert_array_equal(pooled["mi_z"][1], pooled["mi_z_pooled"][1])


def test_no_segment_comes_near_a_span_to_avoid():
    assert list(onsets(measured(signals(DATA), avoid=np.array([[0, 40]])))) == list(np.arange(40.5, 59, 2))
    with pytest.raises(Unusable, match="only 5 are clean"):
        measured(signals(DATA), avoid=np.array([[0, 50]]))


def test_times_rounded_to_float32_give_the_same_segments():
    stops = np.cumsum(np.random.default_rng(0).integers(2000, 3000, 300)) / 250
    spans = np.c_[np.r_[0, stops[:-1] + 5], stops]  # two segments and their margins fill each gap exactly
    exact, stored = (
        to_samples(draw_segments(each, stops[-1], 2, None, 0.5, 0), 250)
        for each in (spans, narrowed(spans.astype(np.float32).astype(float), 0))
    )
    assert len(exact) == 598 and list(stored) == list(exact)


def test_a_file_stored_without_errors_or_halves_gathers_with_none(tmp_path):
    new, (variables, attrs) = measured(signals(DATA)), measured(signals(DATA), use="draw")
    added = ("_half", "_jackknife", "_pair_variance", "_pooled")
    del attrs["scale"]
    old = {name: value for name, value in variables.items() if not name.endswith(added)}
    table = gathered(tmp_path, [new, (old, attrs)], {"whole": ["Fp1", "O1"]})
    assert table[["mi_z_se", "phase_bias_se"]].notna().to_numpy().tolist() == [[True, True], [False, False]]
    assert list(table["n_segments"]) == [30, 10]
    maps = read_dataset(tmp_path / "cohort/maps.nc")
    np.testing.assert_array_equal(maps["mi_z_pooled"][1], maps["mi_z"][1])
    assert (maps["mi_z_pooled"][0] > 2 * maps["mi_z"][0]).all()
