"""`pacflow demo`, run to its report, recovers what is planted in it."""

import json

import pytest
import xarray as xr

from pacflow.cli import main
from tests.support.studies import jobs, snakemake, table

pytestmark = pytest.mark.xdist_group("demo")
RESULTS = {
    "": {"cohort", "figures", "recordings", "methods.md", "provenance.json", "report.html"},
    "recordings/sub-01/ses-1": {f"sub-01_ses-1_{end}" for end in ("desc-clean_eeg.fif", "qc.json", "pac.nc")},
}
TESTS = "measure region band_pair model term estimate ci_low ci_high p p_adjusted n_subjects n_recordings"
COLUMNS = {
    "qc": "subject session included reason bad_channels clean_seconds",
    "pac": "subject session age_years group region band_pair mi mi_z phase_bias preferred_phase",
    "clusters": "effect measure group channel phase_freq amplitude_freq sign mass p",
    "reliability": "group measure region band_pair icc ci_low ci_high p p_adjusted n_subjects",
    "warnings": "kind subject session message",
    **dict.fromkeys(("age", "groups", "scores"), TESTS),
}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    assert main(["demo", str(folder)]) == main(["check", str(folder)]) == 0
    assert "27 of 27 recordings included" in snakemake(folder, "--cores", "2")
    return folder


@pytest.fixture(scope="module")
def truth(demo):
    return json.loads((demo / "truth.json").read_text())


def test_the_outputs_that_users_rely_on(demo):
    for folder, names in RESULTS.items():
        assert names <= {path.name for path in (demo / "results" / folder).iterdir()}
    for name, columns in COLUMNS.items():
        about = json.loads((demo / f"results/cohort/{name}.json").read_text())
        assert set(columns.split()) <= set(table(demo, name)) <= set(about)
    with xr.open_dataset(demo / "results/recordings/sub-01/ses-1/sub-01_ses-1_pac.nc") as pac:
        for name in (
            "mi",
            "mi_surrogate",
            "mi_z",
            "phase_bias",
            "phase_bias_surrogate",
            "phase_max",
            "preferred_phase",
        ):
            assert dict(pac[name].sizes) == {"channel": 18, "phase_freq": 10, "amplitude_freq": 16}
        assert pac["distribution"].sizes["phase_bin"] == 18 and pac.attrs["format_version"] == 1
    assert not jobs(snakemake(demo))


@pytest.mark.parametrize(("effect", "name", "term"), [("age", "age", "age"), ("group", "groups", "ASD - TD")])
def test_the_planted_effects_are_found_in_their_band_pair_alone(demo, truth, effect, name, term):
    rows = table(demo, name).query(
        "model == 'mixed' and measure == 'mi_z' and region == 'whole' and term == @term"
    )
    found = rows[rows["p_adjusted"] < 0.05]
    assert found["band_pair"].tolist() == [truth[effect]["band_pair"]] and (found["ci_low"] > 0).all()
    clusters = table(demo, "clusters").query("effect == @effect and measure == 'mi_z' and p < 0.05")
    assert len(clusters) >= 3 and (clusters["sign"] == 1).all()
    assert (abs(clusters["phase_freq"] - truth[effect]["phase_freq"]) <= 2).all()


def test_front_and_back_prefer_opposite_phases(demo, truth):
    pac = table(demo, "pac").query("band_pair == 'alpha-gamma'")
    for region, planted in truth["preferred_phase"].items():
        assert (abs(pac[pac["region"] == region]["preferred_phase"] - planted) < 20).all()
    bias = table(demo, "clusters").query(
        "effect == 'presence' and measure == 'phase_bias' and group == 'all' and p < 0.05"
    )
    assert set(bias.query("channel in ['F3', 'F4', 'Fz']")["sign"]) == {1}
    assert set(bias.query("channel in ['O1', 'O2', 'Pz']")["sign"]) == {-1}


def test_the_trait_is_reliable_and_goes_with_its_score(demo):
    where = "measure == 'mi_z' and region == 'whole' and band_pair == 'alpha-gamma'"
    (icc,) = table(demo, "reliability").query(f"{where} and group == 'all'").itertuples()
    assert icc.ci_low > 0 and icc.p < 0.01 and icc.n_subjects == 13  # one child missed a visit
    # Nothing is planted in beta-gamma. Each group and measure is a family of its own, so 5% holds over all.
    empty = table(demo, "reliability").query("band_pair == 'beta-gamma'")
    assert (empty["p_adjusted"] > 0.05 / empty.groupby(["group", "measure"]).ngroups).all()
    assert (empty.query("group == 'all'")["p_adjusted"] > 0.05).all()
    assert abs(table(demo, "pac").query("band_pair == 'beta-gamma'")["mi_z"].mean()) < 0.05
    scores = table(demo, "scores").query(f"{where} and group == 'all' and model == 'mixed'").set_index("term")
    assert scores.loc["srs_rrb", "ci_low"] > 0 and scores.loc["iq", "p_adjusted"] > 0.05


def test_the_dead_channel_is_found_and_a_clean_cohort_is_not_warned(demo):
    qc = table(demo, "qc").set_index(["subject", "session"])
    assert qc.loc[("03", "1"), "bad_channels"] == "F3"
    assert not set(table(demo, "warnings")["kind"]) & {"duplicate", "confound", "bandwidth", "harmonic"}
