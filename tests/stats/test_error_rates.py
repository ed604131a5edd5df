"""A small seeded run of validation/statistics.py."""

import pandas as pd
import pytest
from scipy import stats

from validation.statistics import markdown, misses, rates, run_trial
from validation.stats_trials import COVERAGE, DEFAULT, MAIN, PUBLISHED, SHORT_GROUP, SMALL, STRAY

COHORTS = {
    "presence": 20,
    "age_and_group_maps": 12,
    "age_and_scores": 8,
    "groups": 8,
    "phases": 12,
    "retest": 12,
}


@pytest.fixture(scope="module")
def null():
    return {part: rates([part], MAIN, False, cohorts) for part, cohorts in COHORTS.items()}


def test_default_tests_seldom_find_anything_in_null_cohorts(null):
    found = tried = 0
    for part, cohorts in COHORTS.items():
        errors = (null[part][DEFAULT].dropna() * cohorts).round()
        assert (errors <= stats.binom.ppf(0.999, cohorts, 0.05)).all(), errors
        found, tried = found + errors.sum(), tried + cohorts * len(errors)
    assert found / tried <= 0.07


def test_flipping_recordings_finds_clusters_that_are_not_there(null):
    assert (null["presence"][PUBLISHED].dropna() > 0.3).all()


def test_planted_clusters_are_found_in_their_channel_with_their_sign():
    power = rates(["presence", "age_and_group_maps"], MAIN, True, 5)
    assert (power[DEFAULT] >= 0.8).all()
    assert power[STRAY].mean() <= 0.15


def test_the_tests_in_chosen_regions_and_on_phase_bins_run():
    found = rates(["selected_regions", "phase_bins"], MAIN, False, 1)
    assert found[PUBLISHED].count() == 4
    assert found[DEFAULT].count() == 3


def test_less_clean_data_in_one_group_is_no_difference_in_phase():
    found = rates(["phases"], SHORT_GROUP, False, 12).loc["Watson-Wheeler"]
    assert found[DEFAULT] <= 0.25 < 0.5 <= found[PUBLISHED]


@pytest.mark.parametrize(("part", "number"), [("phases", 58), ("groups", 75)])
def test_a_cohort_with_one_control_at_baseline_is_judged_on_all_visits_alone(part, number):
    kinds = [outcome.kind for outcome in run_trial(part, SMALL, False, number)]
    assert kinds.count(DEFAULT) == 1 and PUBLISHED not in kinds


def test_a_baseline_whose_covariates_spell_out_the_group_gets_only_the_published_test():
    outcomes = run_trial("groups", SMALL, False, 910)
    kinds = [outcome.kind for outcome in outcomes if outcome.test == "Groups, baseline"]
    assert PUBLISHED in kinds and DEFAULT not in kinds


def test_a_missed_target_is_named():
    errors = pd.DataFrame({DEFAULT: {"Age slope": 0.072, "ICC": 0.065}, COVERAGE: {"Scores": 0.92}})
    found = {"Clusters: phase bias": 0.5, "Neighbours: age": 0.7, "Single channels: age": 0.6}
    power = pd.DataFrame({DEFAULT: found, COVERAGE: {"ICC": 0.93}})
    assert [line.split(",")[0].split(": power")[0] for line in misses({"some": errors}, power)] == [
        "Age slope",
        "Scores",
        "Clusters: phase bias",
        "Neighbours: age",
    ]
    assert "| Age slope | 7.2 |" in markdown("Errors", {"Default": errors[DEFAULT]})
