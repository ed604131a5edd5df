import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pacflow.eeg import markers

FOUND = ["Stimulus/S  2", "Stimulus/S 21", "Response/R  2", "7.0", "10", "tone/high", "a", "A", "Click"]


@pytest.mark.parametrize(
    ("wanted", "names"),
    [
        ("S2", ["Stimulus/S  2"]),
        ("S  2", ["Stimulus/S  2"]),
        ("Stimulus/S2", ["Stimulus/S  2"]),
        ("2", ["Stimulus/S  2"]),
        ("R2", ["Response/R  2"]),
        ("7", ["7.0"]),
        ("007", ["7.0"]),
        ("high", ["tone/high"]),
        ("a", ["a"]),
        ("click", ["Click"]),
        ("1", []),
        ("S7", []),
    ],
)
def test_names_match_as_users_write_them(wanted, names):
    assert markers.matching(wanted, FOUND) == names


def test_a_code_of_its_own_wins_over_brainvisions():
    assert markers.matching("2", ["2", "Stimulus/S  2"]) == ["2"]


def test_a_trial_under_several_names_counts_once():
    names = ["target", "2", "2", "target", "1", "BAD_break"]
    seconds = np.array([1, 1, 2, 2.004, 3, 4])
    assert markers.onsets(["target", "2"], names, seconds, 250).tolist() == [250, 500]
    assert markers.onsets(["2"], [], np.zeros(0), 250).size == 0


def test_an_absent_name_lists_what_was_found():
    found = markers.census(["S1", "S2", "S1", "BAD_flat"])
    missing = markers.absent({"target": ["S2", "S9"]}, found)
    assert markers.lacking(missing, found) == "marker 'S9'. Markers found: 'S1' (2), 'S2' (1)."


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sets(st.integers(0, 100), min_size=2, max_size=8), st.integers(-9, 0), st.integers(1, 9))
def test_a_trial_never_crosses_a_break(cuts, first, stop):
    edges = sorted(cuts)
    stretches = np.column_stack([edges[:-1], edges[1:]])
    expected = [at for at in range(100) if any(a <= at + first and at + stop <= b for a, b in stretches)]
    assert markers.inside(np.arange(100), stretches, first, stop).tolist() == expected
