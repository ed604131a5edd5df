import numpy as np
import pytest

import pacflow
from pacflow.simulate.signals import background, nested
from tests.coupling.reference import band

ALL = ["mvl", "plv", "ozkurt", "glm", "dar"]
GRID = {"phase_freqs": [6, 14], "amplitude_freqs": [60, 96], "surrogates": 50}


@pytest.fixture(scope="module")
def signal():
    return nested(np.random.default_rng(0), 250 * 20, 250, 6, 60)


@pytest.mark.parametrize("width", [20, "variable"])
def test_each_finds_the_planted_pair_in_any_unit_and_repeats(signal, width):
    found, scaled = (
        pacflow.comodulogram(signal * unit, 250, **GRID, amplitude_width=width, estimators=ALL)
        for unit in (1, 1e-6)
    )
    for name in [*ALL, "mvl_z", "plv_z"]:
        assert (
            found[name].argmax(...)["phase_freq"] == 0 and found[name].argmax(...)["amplitude_freq"] == 0
        ), name
        np.testing.assert_allclose(scaled[name], found[name], rtol=2e-3, atol=1e-5, err_msg=name)


def test_vector_measures_equal_their_definitions(signal):
    found = pacflow.comodulogram(signal, 250, **GRID, segment_length=20, estimators=["mvl", "plv"])
    padded = np.pad(signal - signal.mean(), 250)
    phase, amplitude = np.angle(band(padded, 250, 6, 2)), np.abs(band(padded, 250, 60, 20))
    envelope_phase = np.angle(band(amplitude, 250, 6, 2))
    phase, amplitude, envelope_phase = (x[250:-250] for x in (phase, amplitude, envelope_phase))
    pair = found.sel(phase_freq=6, amplitude_freq=60)
    assert pair["mvl"].item() == pytest.approx(abs(np.average(np.exp(1j * phase), weights=amplitude)), 1e-3)
    assert pair["plv"].item() == pytest.approx(abs(np.exp(1j * (phase - envelope_phase)).mean()), rel=1e-3)


def test_vector_measures_have_a_mean_z_of_zero_on_noise():
    noise = background(np.random.default_rng(1), (100, 250 * 30), 250)
    found = pacflow.comodulogram(noise, 250, **GRID, estimators=["mvl", "plv"])
    assert abs(found["mvl_z"].mean()) < 0.15 and abs(found["plv_z"].mean()) < 0.15
