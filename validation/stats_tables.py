"""Trials of the tests on regions and band pairs."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from pacflow.analyses.groups.individuals import centiles
from pacflow.simulate import cohort_values as sim
from pacflow.stats.circular import phase_by_group
from pacflow.stats.formula.matrices import Matrices
from pacflow.stats.formula.terms import parse
from pacflow.stats.models.age import age_models, trajectories
from pacflow.stats.models.fitting import adjust, fit_outcomes
from pacflow.stats.models.groups import group_models, score_models
from pacflow.stats.reliability import agreement_table, icc_table, pair_visits
from validation.stats_trials import COVARIATES, COVERAGE, MAIN, Outcome, Trial


def _select(rows: pd.DataFrame, model: str, term: str) -> pd.DataFrame:
    return rows[(rows["model"] == model) & (rows["term"] == term)]


def _cell(rows: pd.DataFrame, outcomes: pd.DataFrame, index: int) -> pd.Series:
    _, region, band_pair = outcomes.columns[index]
    return (rows["region"] == region) & (rows["band_pair"] == band_pair)


def _outcomes(trial: Trial) -> pd.DataFrame:
    """Each effect is planted in a cell of its own."""
    table, age, case = trial.table, trial.age, trial.case
    outcomes = sim.simulate_outcomes(trial.rng, table, length=trial.length)
    values = trial.roughen(outcomes.to_numpy().copy())
    if trial.planted:
        score = (table["score"] - table["score"].mean()) / table["score"].std()
        values[:, :5] += np.column_stack([0.4 * age, 0.5 * age**2, 0.7 * age * case, case, 0.5 * score])
    return pd.DataFrame(values, outcomes.index, outcomes.columns)


def age_and_scores(trial: Trial) -> Iterator[Outcome]:
    table, baseline, outcomes = trial.table, trial.baseline, _outcomes(trial)
    rows = age_models(outcomes, table, COVARIATES).table
    for test, model, term, cell in (
        ("Age slope", "mixed", "age", 0),
        ("Within-child slope", "within_between", "age_within", 0),
        ("Between-child slope", "within_between", "age_between", 0),
        ("Spline: change", "spline", "change", 0),
        ("Spline: curvature", "spline", "curvature", 1),
        ("Group x age", "group_by_age", "age x (ASD - TD)", 2),
    ):
        right = _cell(rows, outcomes, cell) & ~(rows["estimate"] < 0)
        family = _select(rows, model, term)
        yield trial.judge(test, family, right)
        if not trial.planted and term != "curvature":
            yield _covers(test, family, 0)
    yield trial.judge(
        "Age slope", _select(rows, "pearson", "age"), _cell(rows, outcomes, 0) & (rows["estimate"] > 0)
    )
    if not trial.planted:
        yield _covers("Trajectory band", trajectories(outcomes.iloc[:, :1], table, COVARIATES).table, 0)

    rows = score_models(outcomes, table.assign(group=None), baseline, ["score"], COVARIATES).table
    right = _cell(rows, outcomes, 4) & (rows["estimate"] > 0)
    yield trial.judge("Scores", rows.query("model == 'mixed'"), right)
    yield trial.judge("Scores", _select(rows, "baseline", "score"), right, "p")
    if not trial.planted:
        yield _covers("Scores", rows[rows["model"] == "mixed"], 0)


def groups(trial: Trial) -> Iterator[Outcome]:
    table, baseline, outcomes = trial.table, trial.baseline, _outcomes(trial)
    rows = group_models(outcomes, table, baseline, COVARIATES).table
    right = _cell(rows, outcomes, 3) & (rows["estimate"] > 0)
    for test, model, possible in (
        ("Groups, all visits", "mixed", True),
        ("Groups, baseline", "baseline", trial.comparable and not trial.confounded),
        ("Groups, baseline", "t_test", trial.comparable),
    ):
        if possible:
            yield trial.judge(test, rows[rows["model"] == model], right)
    if not trial.planted:
        yield _covers("Groups, all visits", rows[rows["model"] == "mixed"], 0)
        yield _covers("Groups, baseline", rows[rows["model"] == "baseline"], 0)
    if not trial.planted and trial.scenario == MAIN:
        centile = centiles(outcomes.iloc[:, :3], table).table.query("group == 'ASD'")["centile"].dropna()
        yield Outcome("Centiles 10 to 90 (80%)", COVERAGE, centile.between(10, 90).mean())


def own_model(trial: Trial) -> Iterator[Outcome]:
    """A formula with random slopes. Only null cohorts are tried."""
    outcomes = _outcomes(trial)
    builder = Matrices(parse("value ~ age_years * group + sex + (age_years | subject)"), {"group": "TD"})
    rows = adjust(fit_outcomes(outcomes, trial.table, builder, "own").table, ["term"])
    for test, term in (("Own model: age", "age_years"), ("Own model: age x group", "age_years:group[ASD]")):
        yield trial.judge(test, _select(rows, "own", term), rows["converged"])
        yield _covers(test, _select(rows, "own", term), 0)


def _covers(test: str, rows: pd.DataFrame, truth: float) -> Outcome:
    rows = rows[rows["ci_low"].notna()]
    return Outcome(test, COVERAGE, ((rows["ci_low"] <= truth) & (truth <= rows["ci_high"])).mean())


def phases(trial: Trial) -> Iterator[Outcome]:
    """Angles have a spread of one radian and are rounded to 20 degrees, so that most are tied."""
    rng, table = trial.rng, trial.table
    angles = sim.simulate_outcomes(rng, table)
    error = None if trial.length is None else trial.length**-0.5
    radians = sim.measured(partial(sim.child_noise, rng, table, angles.shape[1:]), 0.45, error)
    radians[:, 0] += 1.2 * trial.case * trial.planted
    angles[:] = np.degrees(radians) // 20 * 20 + 10
    rows = phase_by_group(angles, table, trial.baseline, 999, trial.seed, trial.length).table
    yield trial.judge("Watson-Wheeler", rows.query("model == 'all_visits'"), _cell(rows, angles, 0))
    if trial.comparable:
        yield trial.judge("Watson-Wheeler", rows.query("model == 'baseline'"), _cell(rows, angles, 0), "p")


def retest(trial: Trial) -> Iterator[Outcome]:
    rng = trial.rng
    table = sim.simulate_table(rng, trial.sizes, (8.0, 8.1), (0.8, 1.0))
    visits, share = pair_visits(table.assign(group=None)), 0.6 * trial.planted
    outcomes = sim.simulate_outcomes(rng, table, share)
    for published in (True, False):
        rows = icc_table(outcomes, visits, published).table
        yield trial.judge("ICC", rows, _cell(rows, outcomes, 0))
    if trial.planted:
        yield _covers("ICC", rows, np.expm1(0.36 * share) / np.expm1(0.36))
    outcomes[:] = np.degrees(sim.child_noise(rng, table, outcomes.shape[1:], share))
    rows = agreement_table(outcomes, visits, 999, trial.seed).table
    yield trial.judge("Phase agreement", rows, _cell(rows, outcomes, 0))
    if trial.planted:
        yield _covers("Phase agreement", rows, np.expm1(share) / np.expm1(1))
