"""`channels: all`, from the config to the cohort's maps."""

import json

import numpy as np
import pandas as pd
import pytest

from pacflow.eeg.channels import nets
from pacflow.eeg.channels.montage import STANDARD_18
from pacflow.eeg.channels.templates import cap_positions
from pacflow.errors import StudyError
from pacflow.problems import Problems
from pacflow.report.plots.places import layout
from pacflow.simulate.signals import background
from pacflow.store.arrays import read_dataset
from pacflow.study.config.load import load_config
from tests.analyses.resting.made import gathered, measured, signals
from tests.support.studies import eeg


def config(**keys):
    problems = Problems()
    found = load_config(None, {"input": {"recordings": "a.tsv"}, **keys}, problems)
    problems.stop_on_error()
    return found


def cap(net="hydrocel-128"):
    return pd.DataFrame(cap_positions(net)).T.loc[nets.scalp_names(net)]


def recording(places, net="hydrocel-128"):
    """A source under E40, which the papers' 18 leave out."""
    apart = np.linalg.norm(places - cap().loc["E40"], axis=1)
    data = background(np.random.default_rng(0), (len(places), 5500), 250)
    data += 1e5 * np.exp(-((apart / 0.015) ** 2))[:, None] * eeg("source", channels=1, seconds=22)
    return measured(signals(data, places.index, positions=places.to_numpy(), net=net))


@pytest.mark.parametrize(
    ("typed", "read"),
    [("all", "all"), ("All", "all"), (["all"], "all"), ("Cz, O1", ["Cz", "O1"]), ("Cz", ["Cz"])],
)
def test_the_key_takes_all_and_still_takes_a_list_as_text(typed, read):
    assert config(channels=typed)["channels"] == read


def test_the_event_presets_refuse_it():
    with pytest.raises(StudyError, match="for the resting presets"):
        config(channels="all", preset="preterm")


def test_a_source_is_found_under_its_electrode_and_regions_go_by_position(tmp_path):
    places = cap()
    own = config(channels="all", regions={"spot": ["e40", "E22", "E999"], "motor": ["near C3"]})["regions"]
    regions = config(channels="all")["regions"] | own
    table = gathered(tmp_path, [recording(places.drop("E5")), recording(places)], regions)
    maps = read_dataset(tmp_path / "cohort/maps.nc")
    z = maps["mi_z"].mean(["phase_freq", "amplitude_freq"])
    assert (
        list(z.idxmax("channel")) == ["E40", "E40"] and z.sel(channel=list(STANDARD_18)).max() < z.max() / 2
    )
    assert list(z.sel(channel="E5").isnull()) == [True, False]
    np.testing.assert_allclose(maps["y"].sel(channel=places.index.to_numpy(object)), places[1])
    members = json.loads(maps.attrs["regions"])
    assert len(members["whole"]) == len(places) and set(members["spot"]) == {"Fp1", "E40"}
    assert {"C3", "E41"} < set(members["motor"]) and (places.loc[members["motor"], 0] < 0).all()
    assert len(members["anterior"]) > 25 and places.loc[members["anterior"], 1].min() > 0.02
    assert len(members["posterior"]) > 15 and places.loc[members["posterior"], 1].max() < 0
    assert table.groupby("region")["mi_z"].mean().idxmax() == "spot"
    assert "E999" in json.loads((tmp_path / "cohort/pac.json").read_text())["Notes"][0]


def test_two_nets_in_one_cohort_and_a_region_off_the_cap_are_refused(tmp_path):
    first, second = (recording(cap(net)[:3], net) for net in ("hydrocel-128", "hydrocel-64"))
    with pytest.raises(StudyError, match=r"hydrocel-128 \(subject 0.*hydrocel-64 \(subject 1"):
        gathered(tmp_path, [first, second], {"whole": ["all"]})
    with pytest.raises(StudyError, match=r"regions.chin: none of E999"):
        gathered(tmp_path, [first], {"chin": ["E999"]})


@pytest.mark.parametrize("net", ["hydrocel-64", "hydrocel-128", "hydrocel-256"])
def test_a_whole_net_has_a_tile_for_each_electrode_in_its_place(net):
    places = cap(net)
    where = layout(list(places.index), places)
    assert len(np.unique(where.centres, axis=0)) == len(places) and where.head < 10
    assert all(np.corrcoef(where.centres[:, axis], places[axis])[0, 1] > 0.9 for axis in (0, 1))
