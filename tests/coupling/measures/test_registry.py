import subprocess
import sys

import numpy as np
import pytest

import pacflow
from pacflow.coupling import measures
from pacflow.home import resource
from pacflow.simulate.signals import nested


def test_reading_the_registry_imports_nothing_heavy():
    code = (
        "import sys; from pacflow.coupling import measures; measures.columns()\n"
        "assert not {'numpy', 'numba', 'scipy', 'pactools'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("measure", measures.registry().values(), ids=lambda measure: measure.name)
def test_a_measure_gives_the_columns_and_cites_the_paper_that_it_declares(measure):
    signal = nested(np.random.default_rng(0), 1000, 250, 6, 60)
    grid = {"phase_freqs": [6], "amplitude_freqs": [60], "surrogates": 5}
    found = pacflow.comodulogram(signal, 250, **grid, estimators=[measure.name])
    assert all(np.isfinite(found[name].item()) for name in measure.columns)
    assert measure.citation is None or measure.citation in resource("references.yaml")


def test_the_tested_columns_follow_the_order_asked_for():
    assert measures.tested(["glm", "mi", "mvl"]) == ["mi", "mi_z", "phase_bias", "glm", "mvl", "mvl_z"]
