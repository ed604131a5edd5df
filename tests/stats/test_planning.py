import numpy as np
import pytest
from statsmodels.stats.power import TTestIndPower

from pacflow.simulate.cohort_values import child_noise, simulate_outcomes, simulate_table
from pacflow.stats.cohort import Unsupported
from pacflow.stats.planning import plan

SIZES = {"group": [0.3, 0.8], "age": [0.2]}


def cohort(children=400, **options):
    rng = np.random.default_rng(0)
    table = simulate_table(rng, {"ASD": children // 2, "TD": children // 2}, **options)
    outcomes = simulate_outcomes(rng, table)
    outcomes[:] = 3 * child_noise(rng, table, (9,), 0.5)
    return outcomes, table


def test_one_visit_each_gives_the_textbook_sizes():
    outcomes, table = cohort(attendance=(0, 0))
    rows = plan(outcomes, table.assign(age_years=np.nan), SIZES).table
    assert set(rows["effect"]) == {"group"}
    assert rows["reliability"].isna().all()
    for row in rows.head(4).itertuples():
        each = TTestIndPower().solve_power(row.size, alpha=0.05 / 9, power=row.power)
        assert row.n_subjects == 2 * np.ceil(each)


def test_repeated_visits_help_as_far_as_reliability_allows():
    outcomes, table = cohort(ages=(1, 2, 3), attendance=(1, 1))
    rows = plan(outcomes.iloc[:, :1], table, SIZES).table.query("power == 0.8").set_index(["effect", "size"])
    assert rows["reliability"].to_numpy() == pytest.approx(0.5, abs=0.06)
    assert rows.loc[("group", 0.3), "estimate"] == pytest.approx(0.9, rel=0.06)
    # 2.8 standard errors, of a mean of three visits and of a slope within children.
    assert rows.loc[("group", 0.3), "n_subjects"] == pytest.approx(
        4 * (0.5 + 0.5 / 3) * (2.8 / 0.3) ** 2, rel=0.08
    )
    assert rows.loc[("age", 0.2), "n_subjects"] == pytest.approx(0.5 / 3 * (2.8 / 0.2) ** 2 + 2, rel=0.15)


def test_the_observed_effects_play_no_part():
    outcomes, table = cohort(60)
    moved = outcomes.add(5 * table["age_years"] + 4 * (table["group"] == "ASD"), axis=0)
    assert list(plan(moved, table, SIZES).table["n_subjects"]) == list(
        plan(outcomes, table, SIZES).table["n_subjects"]
    )


def test_a_handful_of_children_plans_nothing():
    with pytest.raises(Unsupported, match="at least 10 children"):
        plan(*cohort(8), SIZES)
