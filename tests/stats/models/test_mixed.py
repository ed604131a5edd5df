"""The mixed model against statsmodels, and against the classical tests that it reduces to."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, stats
from statsmodels.stats.multitest import multipletests

from pacflow.simulate.cohort_values import child_noise, simulate_table, skewed
from pacflow.stats.models.fitting import holm
from pacflow.stats.models.inference import NotConverged
from pacflow.stats.models.mixed import fit_mixed
from pacflow.stats.models.refit import mixed_model


def cohort(seed, **options):
    rng = np.random.default_rng(seed)
    table = simulate_table(rng, **options)
    return table.assign(y=skewed(child_noise(rng, table, ())) + 0.3 * table["age_years"])


def arrays(table):
    design = np.column_stack([np.ones(len(table)), table["age_years"], table["group"] == "ASD"])
    return table["y"].to_numpy(), design, pd.factorize(table["subject"])[0]


@pytest.mark.parametrize("seed", range(3))
def test_fit_equals_statsmodels(seed):
    values, design, child = arrays(cohort(seed))
    theirs = sm.MixedLM(values, design, child).fit(reml=True, gtol=1e-8)
    ours = fit_mixed(values, design, child)
    assert ours.coefficients == pytest.approx(theirs.fe_params, abs=1e-4)
    assert ours.residual_variance == pytest.approx(theirs.scale, rel=1e-3)
    assert ours.child_variance == pytest.approx(theirs.cov_re[0, 0], rel=1e-3)
    # statsmodels inverts the Hessian of all parameters at once; lme4 and we hold the variances fixed.
    assert ours.contrasts(np.eye(3)).se == pytest.approx(theirs.bse_fe, rel=0.02)


@pytest.mark.parametrize(
    ("effect", "term"), [("age", "age_years"), ("group", "C(group, Treatment('TD'))[T.ASD]")]
)
def test_table_function_equals_a_formula_fit(effect, term):
    table = cohort(4).assign(power=lambda frame: np.cos(np.arange(len(frame))))
    table.loc[::11, "y"] = np.nan
    table.loc[::13, "power"] = np.nan
    formula = "y ~ age_years + site + power" + (" + C(group, Treatment('TD'))" if effect == "group" else "")
    used = table.dropna()
    theirs = smf.mixedlm(formula, used, groups=used["subject"]).fit()
    row = mixed_model(table["y"], table, effect, covariates=["site", "power"]).iloc[0]
    assert row["estimate"] == pytest.approx(theirs.params[term], abs=1e-4)
    assert row["se"] == pytest.approx(theirs.bse[term], rel=0.02)
    assert (row["n_recordings"], row["n_subjects"]) == (len(used), used["subject"].nunique())


def test_balanced_visits_give_the_paired_and_the_two_sample_t_test():
    table = cohort(1, children={"ASD": 9, "TD": 5}, ages=(1, 2), attendance=(1, 1))
    values, design, child = arrays(table.assign(age_years=table["session"].astype(float)))
    found = fit_mixed(values, design, child).contrasts(np.eye(3)[1:])
    visits = values.reshape(-1, 2)
    paired = stats.ttest_rel(visits[:, 1], visits[:, 0])
    between = stats.ttest_ind(visits[:9].mean(axis=1), visits[9:].mean(axis=1))
    assert found.estimate / found.se == pytest.approx([paired.statistic, between.statistic], rel=1e-3)
    assert found.df == pytest.approx([paired.df, between.df], rel=1e-3)


def test_one_visit_each_is_least_squares_with_hc2():
    values, design, child = arrays(cohort(2).drop_duplicates("subject"))
    theirs, ours = sm.OLS(values, design).fit(), fit_mixed(values, design, child)
    found = ours.contrasts(np.eye(3))
    assert found.se == pytest.approx(theirs.bse)
    assert found.se_robust == pytest.approx(theirs.HC2_se)
    assert found.df == pytest.approx(theirs.df_resid)
    assert ours.joint(np.eye(3)[1:])[0] == pytest.approx(theirs.f_pvalue)


def test_clustered_error_follows_its_definition_in_full_matrices():
    values, design, child = arrays(cohort(3))
    fit = fit_mixed(values, design, child)
    covariance = np.eye(len(child)) + fit.child_variance / fit.residual_variance * (child[:, None] == child)
    weights = linalg.solve(design.T @ linalg.solve(covariance, design), linalg.solve(covariance, design).T)
    annihilator, parts = np.eye(len(child)) - design @ weights, []
    for rows in (child == index for index in range(child.max() + 1)):
        root = linalg.cholesky(covariance[np.ix_(rows, rows)])
        left = root @ annihilator[rows] @ covariance @ annihilator[rows].T @ root.T
        parts.append(weights[1, rows] @ root.T @ linalg.inv(linalg.sqrtm(left)) @ root @ annihilator[rows])
    parts = np.array(parts)
    sizes = linalg.eigvalsh(parts @ covariance @ parts.T)
    found = fit.contrasts(np.eye(3)[[1]])
    assert found.se_robust[0] == pytest.approx(np.linalg.norm(parts @ values))
    assert found.df_robust[0] == pytest.approx(sizes.sum() ** 2 / (sizes**2).sum())


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.integers(-8, 6), st.floats(-100, 100))
def test_units_and_row_order_do_not_matter(seed, exponent, offset):
    values, design, child = arrays(cohort(seed))
    order, scale = np.random.default_rng(seed).permutation(len(values)), 10.0**exponent
    plain = fit_mixed(values, design, child).contrasts(np.eye(3)[1:])
    moved = fit_mixed(scale * (values + offset)[order], design[order], child[order]).contrasts(np.eye(3)[1:])
    assert moved.estimate / scale == pytest.approx(plain.estimate, abs=1e-4)
    assert moved.se / scale == pytest.approx(plain.se, rel=1e-3)


def test_a_model_without_a_maximum_says_so_in_its_row():
    table = cohort(5)
    table["y"] = table["score"]
    with pytest.raises(NotConverged):
        fit_mixed(*arrays(table))
    row = mixed_model(table["y"], table, "age").iloc[0]
    assert not row["converged"]
    assert row["note"].startswith("The model did not converge")
    assert row[["estimate", "ci_low", "p", "p_adjusted"]].isna().all()


def test_constant_values_give_no_number():
    table = cohort(5)
    row = mixed_model(np.full(len(table), 0.5), table, "group").iloc[0]
    assert "do not vary" in row["note"]
    assert np.isnan(row["p"])


@pytest.mark.parametrize("seed", range(3))
def test_holm_equals_statsmodels_and_skips_missing_values(seed):
    p = np.random.default_rng(seed).integers(30, size=12) / 200
    adjusted = holm(np.array([np.nan, *p]))
    assert np.isnan(adjusted[0])
    assert adjusted[1:] == pytest.approx(multipletests(p, method="holm")[1])
