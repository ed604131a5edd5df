"""The mixed models against lmerTest and clubSandwich. in_r/ has the data, R's values and their script."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pacflow.stats.formula.matrices import Matrices
from pacflow.stats.formula.terms import parse
from pacflow.stats.models.mixed import fit_mixed
from pacflow.stats.models.random_effects import fit_random

FOLDER = Path(__file__).with_name("in_r")
DATA = pd.read_csv(FOLDER / "data.tsv", sep="\t", dtype={"subject": str, "session": str})
THEIRS = dict(list(pd.read_csv(FOLDER / "values.tsv", sep="\t").groupby(["data", "formula"], sort=False)))
CASES = [(*key, "general") for key in THEIRS]
CASES += [(*key, "intercept") for key in THEIRS if key[1].endswith("+ (1 | subject)")]
LIMITS = {"estimate": 1e-4, "se": 1e-4, "df": 2e-3, "p": 5e-3}
LIMITS |= {"se_robust": 1e-4, "df_robust": 1e-4, "p_joint_robust": 1e-3}


def plain(term):
    return re.sub(r"[\s\[\]]", "", term).replace("(Intercept)", "intercept")


def compare(data, formula, fitter):
    """Our fit, and per term our values and R's."""
    table, theirs = DATA[DATA["data"] == data], THEIRS[data, formula]
    matrices = Matrices(parse(formula))
    design, values = matrices(table), matrices.outcome(table["value"].to_numpy())
    if fitter == "intercept":
        fit = fit_mixed(values, design.matrix, design.child)
    else:
        fit = fit_random(values, design.matrix, list(design.random.values()), design.child)
    each = fit.contrasts(np.eye(len(design.names)))
    ours = pd.DataFrame(each._asdict(), design.names).assign(p=each.p(), p_joint_robust=np.nan)
    for term in (term for term in theirs["term"][theirs["se"].isna()]):
        rows = [own.weights[0] for own in design.terms if plain(own.labels["part"]) == plain(term)]
        ours.loc[term, ["p", "p_joint_robust", "df"]] = list(fit.joint(np.unique(rows, axis=0)))
    return fit, ours.rename(index=plain), theirs.set_index("term").rename(index=plain)


@pytest.mark.parametrize(("data", "formula", "fitter"), CASES)
def test_a_fit_equals_r(data, formula, fitter):
    fit, ours, theirs = compare(data, formula, fitter)
    assert set(ours.index) == set(theirs.index)
    assert fit.converged
    assert fit.singular == theirs["singular"].iloc[0]
    assert fit.residual_variance**0.5 == pytest.approx(theirs["sigma"].iloc[0], rel=1e-5)
    for name, limit in LIMITS.items():
        expected = theirs[name].dropna()
        assert ours[name][expected.index].to_dict() == pytest.approx(expected.to_dict(), rel=limit), name


def test_r_fitted_singular_and_regular_models():
    assert {rows["singular"].iloc[0] for rows in THEIRS.values()} == {True, False}
