import numpy as np
import pandas as pd
import pytest
from scipy.stats import kruskal

from pacflow.analyses.quality.comparison import compare_groups, outliers
from pacflow.analyses.warnings.confounds import confounds, narrow_bandwidth
from pacflow.analyses.warnings.power import explained_by_power

STATS = {"alpha": 0.05, "covariates": [], "reference_group": "TD"}


def cohort(seed, children=30):
    """Two visits each. Sites, nets and quality vary between children, but not with group or age."""
    rng = np.random.default_rng(seed)
    child = np.repeat(np.arange(children), 2)

    def trait(mean, sd):
        return mean + sd * (rng.normal(size=children)[child] + rng.normal(size=len(child)))

    return pd.DataFrame(
        {
            "subject": child.astype(str),
            "session": np.tile(["1", "2"], children),
            "group": np.where(child % 3, "TD", "ASD"),
            "age_years": rng.uniform(0.5, 3, children)[child] + np.tile([0, 0.5], children),
            "site": rng.choice(["A", "B", "C"], children)[child],
            "net": rng.choice(["gsn-64", "hydrocel-128"], children)[child],
            "sfreq": rng.choice([250.0, 500.0], len(child)),
            "usable_bandwidth": trait(100, 5),
            "clean_seconds": trait(200, 25),
            "duration_seconds": 300.0,
            "components_rejected_percent": trait(25, 6),
            "included": True,
        }
    )


def test_a_heartbeat_that_is_found_only_in_the_young_is_a_confound():
    table = cohort(0)
    young = table["age_years"] < 1.8
    table = table.assign(heart_rate=np.where(young, 130.0, np.nan), heartbeat_uv=np.where(young, 15.0, 0))
    said = " ".join(doubt.message for doubt in confounds(table))
    assert "heartbeat was found differs with age" in said
    assert "heartbeat that was subtracted differs with age" in said
    assert not list(confounds(table.assign(heart_rate=np.nan, heartbeat_uv=np.nan)))


def test_clean_cohorts_are_seldom_warned():
    assert np.mean([bool(list(confounds(cohort(seed)))) for seed in range(60)]) <= 0.05


@pytest.mark.parametrize(
    ("column", "plant", "message"),
    [
        (
            "usable_bandwidth",
            lambda t: t["usable_bandwidth"] - 35 * (t["group"] == "ASD"),
            "bandwidth differs with group",
        ),
        (
            "sfreq",
            lambda t: np.where(t["group"] == "ASD", 250.0, 500.0),
            "rate differs with group (ASD: 20 x 250 Hz",
        ),
        ("net", lambda t: np.where(t["age_years"] > 2, "hydrocel-128", "gsn-64"), "net differs with age"),
        (
            "heart_rate",
            lambda t: 100 + 25 * (t["group"] == "ASD") + t.index % 7,
            "heart rate differs with group",
        ),
        ("site", lambda t: t["site"].where(t["group"] == "TD", "D"), "site differs with group"),
        ("clean_seconds", lambda t: t["clean_seconds"] - 60 * t["age_years"], "rejection) differs with age"),
    ],
)
def test_planted_confounds_are_found(column, plant, message):
    for seed in range(3):
        assert any(message in doubt.message for doubt in confounds(cohort(seed).assign(**{column: plant})))


def test_a_low_pass_in_one_of_two_tiny_groups_is_found():
    table = cohort(0, 4).assign(
        usable_bandwidth=lambda t: np.where(t["group"] == "ASD", 40, 90) + t.index % 3
    )
    assert any("bandwidth differs with group" in doubt.message for doubt in confounds(table))


def test_bandwidth():
    table = cohort(0, 2).assign(usable_bandwidth=[125, 45, np.nan, 100])
    assert [doubt.subject for doubt in narrow_bandwidth(table, pd.Series([100] * 4), 100)] == [None, "0"]
    assert "cleaning.lowpass" in next(narrow_bandwidth(table, pd.Series([110] * 4), 100)).message
    assert not list(narrow_bandwidth(table, pd.Series([40] * 4), 100))


@pytest.mark.parametrize("effect", ["age", "group"])
@pytest.mark.parametrize("through_power", [True, False])
def test_an_effect_that_runs_through_power_is_warned_of(effect, through_power):
    warned = []
    for seed in range(20):
        table, rng = cohort(seed), np.random.default_rng(seed + 99)
        cause = table["age_years"] if effect == "age" else 2.0 * (table["group"] == "ASD")
        power = cause * through_power + rng.normal(size=60)
        pac = table[["subject", "session"]].assign(
            region="whole", band_pair="x", phase_power=power, amplitude_power=rng.normal(size=60),
            mi_z=(power if through_power else cause) + 0.3 * rng.normal(size=60),
        )  # fmt: skip
        test = {
            "measure": "mi_z",
            "region": "whole",
            "band_pair": "x",
            "model": "mixed",
            "term": "age",
            "group": "ASD",
        }
        tests = pd.DataFrame([test | {"estimate": 1.0, "p_adjusted": 0.001}])
        warned.append(bool(list(explained_by_power(tests, effect, pac, table, STATS))))
    assert np.mean(warned) >= 0.85 if through_power else not any(warned)


def test_quality_between_groups_equals_scipy_on_each_childs_mean():
    table = cohort(1).assign(clean_seconds=lambda t: t["clean_seconds"].round(-1))
    found = compare_groups(table, ["clean_seconds"])[0].query("metric == 'clean_seconds'")
    means = table.groupby(["group", "subject"])["clean_seconds"].mean()
    assert found["p"].tolist() == pytest.approx([kruskal(means["ASD"], means["TD"]).pvalue] * 2)
    assert found["n_subjects"].tolist() == [10, 20]


def test_outliers():
    metrics = pd.DataFrame({"a": [0.0, 1.0] * 10 + [20.0], "same": 1.0})
    assert outliers(metrics).dropna().to_dict() == {20: "a +4.3 SD"}
