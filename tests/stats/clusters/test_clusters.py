import mne
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import xarray as xr
from scipy import ndimage, sparse, stats

import pacflow
from pacflow.simulate.cohort_values import Planted, simulate_maps, simulate_table
from pacflow.stats.clusters import map_statistics
from pacflow.stats.clusters.cluster_test import cluster_test

DIMS = ("recording", "channel", "phase_freq", "amplitude_freq")


def one_visit_each(children, seed=0):
    values = ndimage.gaussian_filter(
        np.random.default_rng(seed).normal(size=(children, 3, 6, 8)), (0, 0, 1, 1)
    )
    groups = np.repeat(["case", "control"], [children // 2, children - children // 2])
    return values / values.std(), pd.DataFrame({"subject": np.arange(children), "group": groups})


def mne_clusters(test, data, df, **options):
    """MNE's t, and each cluster's p by its points."""
    adjacency = mne.stats.combine_adjacency(sparse.eye_array(3), 6, 8)
    t, masks, p, _ = test(
        data, stats.t.ppf(0.975, df), adjacency=adjacency, out_type="mask", verbose="error", **options
    )
    return t, {tuple(np.flatnonzero(mask)): value for mask, value in zip(masks, p, strict=True)}


def our_clusters(found):
    return {tuple(np.flatnonzero(found.labels == row.cluster)): row.p for row in found.clusters.itertuples()}


def test_presence_equals_mne_over_all_sign_flips():
    values, table = one_visit_each(10)
    values[:, 0, :3, :4] += 1.2
    values[:, 1, :2, :4] -= 1.2
    t, theirs = mne_clusters(mne.stats.permutation_cluster_1samp_test, values, 9, n_permutations="all")
    found = pacflow.cluster_test(xr.DataArray(values, dims=DIMS), table, "presence", permutations=1023)
    assert found.t.to_numpy() == pytest.approx(t)
    assert our_clusters(found) == pytest.approx(theirs, abs=1.01 / 512)
    for row in found.clusters.itertuples():
        assert row.sign * row.mass == pytest.approx(t[found.labels == row.cluster].sum())
        assert row.peak_t == pytest.approx(t[row.channel, row.phase_freq, row.amplitude_freq])


def test_group_difference_equals_mne():
    """One-tailed, as the null of MNE's two-sample test keeps only the largest positive cluster."""
    values, table = one_visit_each(24, seed=1)
    values[:12, 2, 2:5, :4] += 1
    options = {"n_permutations": 2000, "stat_fun": mne.stats.ttest_ind_no_p, "tail": 1, "rng": 0}
    t, theirs = mne_clusters(mne.stats.permutation_cluster_test, [values[:12], values[12:]], 22, **options)
    found = cluster_test(xr.DataArray(values, dims=DIMS), table, "group", permutations=5000, tail=1)
    assert found.t.to_numpy() == pytest.approx(t)
    assert our_clusters(found) == pytest.approx(theirs, abs=0.04)


@pytest.fixture(scope="module")
def masked():
    """A table, values at three points with different gaps, the child of each row, and nuisance columns."""
    rng = np.random.default_rng(2)
    table = simulate_table(rng, {"ASD": 14, "TD": 8})
    values = rng.lognormal(size=(len(table), 3))
    values[::4, 1], values[:9, 2] = np.nan, np.nan
    return table, values, pd.factorize(table["subject"])[0], sm.add_constant(table[["score"]]).to_numpy()


def test_age_t_and_a_wild_draw_equal_refits_in_statsmodels(masked):
    table, values, child, nuisance = masked
    ages, signs = table["age_years"].to_numpy(), np.random.default_rng(0).choice([-1, 1], child.max() + 1)
    found = map_statistics.clustered_slope(values, ages, nuisance, child)
    for point, known in enumerate(np.isfinite(values).T):
        null = sm.OLS(values[known, point], nuisance[known]).fit()
        for flips, ours in ((1, found.t), (signs[child[known]], found.under(signs[None])[0])):
            refit = sm.OLS(null.fittedvalues + flips * null.resid, np.column_stack([ages, nuisance])[known])
            theirs = refit.fit(cov_type="cluster", cov_kwds={"groups": pd.factorize(child[known])[0]})
            assert ours[point] == pytest.approx(theirs.tvalues[0])


def test_group_t_equals_a_regression_of_the_childrens_means(masked):
    table, values, child, nuisance = masked
    member = (table["group"] == "ASD").to_numpy(float)
    found = map_statistics.group_difference(values, member, nuisance, child)
    for point in range(3):
        means = (
            pd.DataFrame(np.column_stack([values[:, point], member, nuisance]), child)
            .dropna()
            .groupby(level=0)
            .mean()
        )
        assert found.t[point] == pytest.approx(
            sm.OLS(means[0], means[[1, 2, 3]]).fit(cov_type="HC2").tvalues[1]
        )


def test_published_age_t_and_a_swap_equal_the_stacked_regression(masked):
    table, real, *_ = masked
    rng, ages = np.random.default_rng(3), table["age_years"].to_numpy()
    surrogate, signs = rng.normal(size=real.shape) + ages[:, None], rng.choice([-1, 1], len(ages))
    found = map_statistics.age_by_surrogate(real, surrogate, ages)
    for point, known in enumerate(np.isfinite(real).T):
        y, age = np.r_[real[known, point], surrogate[known, point]], np.tile(ages[known], 2)
        for flips, ours in ((np.ones(known.sum()), found.t), (signs[known], found.under(signs[None])[0])):
            raw = np.r_[flips > 0, flips < 0]
            design = sm.add_constant(np.column_stack([age, raw, age * raw]))
            assert ours[point] == pytest.approx(sm.OLS(y, design).fit().tvalues[3])


def test_published_masses_are_the_excess_and_the_size():
    values, table = one_visit_each(12)
    maps = xr.DataArray(values + 0.4, dims=DIMS)
    default, mariscal, peck = (
        cluster_test(maps, table, "presence", permutations=99, published=paper).clusters.sort_values("peak_t")
        for paper in (None, "mariscal", "peck")
    )
    assert mariscal["mass"].tolist() == pytest.approx(
        list(default["mass"] - default["size"] * stats.t.ppf(0.975, 11))
    )
    assert peck["mass"].tolist() == default["size"].tolist()
    assert peck["as_published"].all()


def test_repeating_every_recording_adds_no_evidence():
    values, table = one_visit_each(14)
    maps, thrice = xr.DataArray(values + 0.3, dims=DIMS), np.repeat(np.arange(14), 3)
    for effect in ("presence", "group"):
        once = cluster_test(maps, table, effect, permutations=199)
        again = cluster_test(maps[thrice], table.iloc[thrice], effect, permutations=199)
        assert our_clusters(again) == our_clusters(once)


@pytest.mark.parametrize("effect", ["presence", "age", "group"])
@pytest.mark.parametrize("children", [{"ASD": 40, "TD": 20}, {"ASD": 7, "TD": 5}], ids=["60", "12"])
def test_planted_effects_are_found_in_place_whatever_the_order_and_threads(effect, children):
    rng = np.random.default_rng(4)
    table = simulate_table(rng, children)
    cause = {
        "presence": 1.0,
        "age": table["age_years"].to_numpy(),
        "group": 1.5 * (table["group"] == "ASD").to_numpy(),
    }
    planted = [Planted("mi", ["O1"], 2.0, cause[effect]), Planted("mi", ["Fp2"], -2.0, cause[effect])]
    maps = simulate_maps(rng, table, planted, channels=4)
    found = cluster_test(maps["mi_z"], table, effect, covariates=["sex"], permutations=399)
    rows = found.clusters.query("p <= 0.05")
    assert set(zip(rows["channel"], rows["sign"], strict=True)) == {("O1", 1), ("Fp2", -1)}
    assert (found.significant(sign=1) & planted[0].area(maps)).sum() >= 16
    assert (found.t.isnull() == maps["mi_z"].isnull().all("recording")).all()

    order = rng.permutation(len(table))
    again = cluster_test(
        maps["mi_z"][order], table.iloc[order], effect, covariates=["sex"], permutations=399, threads=3
    )
    pd.testing.assert_frame_equal(again.clusters, found.clusters, check_exact=True)


def test_three_groups_are_each_compared_with_the_reference():
    rng = np.random.default_rng(5)
    table = simulate_table(rng, {"a": 15, "b": 15, "c": 15})
    maps = simulate_maps(
        rng, table, [Planted("mi", ["Fp1"], 2.5, (table["group"] == "c").to_numpy())], channels=2
    )
    found = cluster_test(maps["mi_z"], table, "group", reference="b", permutations=199)
    (row,) = found.clusters.query("p <= 0.05").itertuples()
    assert (row.group, row.reference, row.channel, row.p) == ("c", "b", "Fp1", 2 / 200)
    assert (found.labels.sel(group="c") == row.cluster).sum() == row.size


@pytest.mark.parametrize("further", [{}, {"time": 9}, {"phase_freq": 3, "amplitude_freq": 4, "time": 5}])
def test_clusters_span_any_further_dimensions_but_never_channels(further):
    values = np.random.default_rng(6).normal(5, 1, (12, 2, *further.values()))
    maps = xr.DataArray(values, dims=["recording", "channel", *further]).transpose(..., "recording")
    found = cluster_test(maps, pd.DataFrame({"subject": range(12)}), "presence", permutations=99)
    assert found.clusters["size"].tolist() == [values[0, 0].size] * 2
    assert set(further) < set(found.clusters.columns)


def test_diagonal_points_are_not_neighbours():
    values = np.full((8, 1, 2, 2), np.nan)
    values[:, 0, [0, 1], [0, 1]] = np.random.default_rng(7).normal(5, 1, (8, 2))
    found = cluster_test(xr.DataArray(values, dims=DIMS), pd.DataFrame({"subject": range(8)}), "presence")
    assert found.clusters["size"].tolist() == [1, 1]


@pytest.mark.parametrize(
    ("effect", "change", "reason"),
    [
        ("presence", {"subject": [1, 2] * 4}, "at least 3 children"),
        ("group", {"group": "TD"}, "only one group"),
        ("age", {"age_years": 2.0}, "same age"),
        ("age", {"age_years": np.nan}, "no recording has a value for age_years"),
    ],
)
def test_an_unsupported_test_gives_a_sentence_and_no_number(effect, change, reason):
    values, table = one_visit_each(8)
    found = cluster_test(xr.DataArray(values, dims=DIMS), table.assign(**change), effect)
    assert found.clusters.empty
    assert found.t.isnull().all()
    assert reason in " ".join(found.notes)


def test_wrong_arguments_are_named():
    values, table = one_visit_each(8)
    maps = xr.DataArray(values, dims=DIMS)
    for arguments, message in [
        ((maps, table, "sex"), "effect must be"),
        ((values, table, "presence"), "DataArray"),
        ((maps, table[:5], "presence"), "8 recordings"),
        ((maps, table, "age"), "no column age_years"),
        ((maps.assign_coords(subject=("recording", np.arange(8)[::-1])), table, "presence"), "same order"),
    ]:
        with pytest.raises(ValueError, match=message):
            cluster_test(*arguments)
