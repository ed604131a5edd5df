"""Clusters that span neighbouring channels, against MNE's."""

import mne
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import ndimage, stats

import pacflow
from pacflow.eeg.channels import nets
from pacflow.eeg.channels.locate import locate
from pacflow.eeg.channels.montage import STANDARD_18
from pacflow.eeg.channels.templates import cap_positions
from pacflow.stats.clusters.neighbours import adjacency

BACK = ["P7", "P3", "Pz", "P4", "P8", "O1", "O2"]


def mne_adjacency(names, montage="colin27_1020"):
    info = mne.create_info(list(names), 100, "eeg").set_montage(montage)
    with mne.use_log_level("error"):
        return mne.channels.find_ch_adjacency(info, "eeg")[0]


def cohort(children, seed):
    noise = np.random.default_rng(seed).normal(size=(children, 18, 4, 6))
    noise = ndimage.gaussian_filter(noise, (0, 0, 0.7, 0.7))
    maps = xr.DataArray(
        noise / noise.std(), {"channel": list(STANDARD_18)}, ("recording", "channel", "a", "b")
    )
    groups = np.repeat(["case", "control"], children // 2)
    return maps, pd.DataFrame({"subject": range(children), "group": groups})


def both(found, test, data, df, **options):
    adjacent = mne.stats.combine_adjacency(mne_adjacency(STANDARD_18), 4, 6)
    limit = stats.t.ppf(0.975, df)
    _, masks, p, _ = test(data, limit, adjacency=adjacent, out_type="mask", verbose="error", **options)
    ours = {tuple(np.flatnonzero(found.labels == row.cluster)): row.p for row in found.clusters.itertuples()}
    return ours, {tuple(np.flatnonzero(mask)): value for mask, value in zip(masks, p, strict=True)}


def test_the_neighbours_are_mnes():
    whole = nets.scalp_names("hydrocel-128")
    cap = mne.channels.make_dig_montage(cap_positions("hydrocel-128"), coord_frame="head")
    for names, montage in ((STANDARD_18, "colin27_1020"), (whole, cap)):
        theirs = mne_adjacency(names, montage).toarray() > np.eye(len(names))
        assert (adjacency(True, names, []) == theirs).all()


@pytest.mark.parametrize("net", [net for net in nets.nets() if net not in nets.table()["sites"]])
def test_a_whole_net_is_known_by_its_names(net):
    names = nets.scalp_names(net)
    assert locate(names) == pytest.approx(np.array([cap_positions(net)[name] for name in names]))


def test_presence_equals_mne_over_all_sign_flips():
    maps, table = cohort(10, 0)
    maps.loc[:, BACK, :2, :3] += 0.7
    found = pacflow.cluster_test(maps, table, "presence", permutations=1023, neighbours=True)
    ours, theirs = both(found, mne.stats.permutation_cluster_1samp_test, maps.values, 9, n_permutations="all")
    assert ours == pytest.approx(theirs, abs=1.01 / 512)
    first = found.clusters.iloc[0]
    spanned = maps["channel"][(found.labels == 1).any(["a", "b"])].values.tolist()
    assert first["channels"].split(",") == spanned
    assert first["p"] < 0.05
    assert len(set(spanned) & set(BACK)) >= 5


def test_group_difference_equals_mne():
    maps, table = cohort(24, 1)
    maps[:12, 11:, :2, :3] += 0.6
    found = pacflow.cluster_test(maps, table, "group", permutations=2000, tail=1, neighbours=True)
    options = {"n_permutations": 1000, "stat_fun": mne.stats.ttest_ind_no_p, "tail": 1, "rng": 0}
    data = [maps.values[:12], maps.values[12:]]
    ours, theirs = both(found, mne.stats.permutation_cluster_test, data, 22, **options)
    assert ours == pytest.approx(theirs, abs=0.06)


def test_a_matrix_gives_the_neighbours_outright():
    maps, table = cohort(12, 2)

    def clusters(neighbours):
        return pacflow.cluster_test(maps, table, "presence", permutations=299, neighbours=neighbours).clusters

    pd.testing.assert_frame_equal(clusters(mne_adjacency(STANDARD_18)), clusters(True))
    pd.testing.assert_frame_equal(clusters(np.eye(18)), clusters(False))
    assert (clusters(False)["channels"] == clusters(False)["channel"]).all()
    with pytest.raises(ValueError, match="18 x 18 matrix"):
        clusters(np.eye(3))


def test_few_channels_and_unknown_ones():
    notes = []
    found = adjacency(True, ["Fp1-T3", "left", "fp2-T4"], notes)
    assert np.argwhere(found).tolist() == [[0, 2], [2, 0]]
    assert "left is unknown" in notes[0]
    assert not adjacency(True, ["Cz"], []).any()
