"""The paragraphs on the statistics. Only a test that gave a result is described."""

import pandas as pd

from pacflow.report.citations import cite
from pacflow.report.content import Paragraph
from pacflow.report.results import Results
from pacflow.report.wording import children, listing, measure_name
from pacflow.stats.models.design import with_age


def paragraphs(results: Results) -> list[Paragraph]:
    parts = [
        _models(results),
        _age(results),
        _groups(results),
        _scores(results),
        _clusters(results),
        _retest(results),
    ]
    texts = [" ".join(said) for said in parts if said]
    if not texts:
        texts = ["The cohort was too small for any test, so the results are descriptive."]
    else:
        texts.append(f"A result was called significant if its corrected p was at most {results.alpha:g}.")
    return [Paragraph("Statistics", text) for text in texts]


def _ran(results: Results, stem: str, model: str) -> pd.DataFrame:
    rows = results.rows(stem, model=model)
    return rows[rows["p"].notna()] if len(rows) else rows


def _models(results: Results) -> list[str]:
    fitted = [rows for stem in ("age", "groups", "scores") if len(rows := _ran(results, stem, "mixed"))]
    if not fitted:
        return []
    measures = listing(measure_name(name) for rows in fitted for name in rows["measure"])
    kind = "ordinary linear regressions, as every child had one recording"
    if results.recordings["subject"].duplicated().any():
        kind = (
            "linear mixed models with a random intercept per child (REML, Satterthwaite's degrees of freedom)"
        )
    said = [f"Regional values of {measures} were analysed in {kind}."]
    if covariates := results.config["stats"]["covariates"]:
        said.append(f"The models adjusted for {listing(covariates)}.")
        dropped = {note for stem in ("age", "groups") for note in results.notes(stem)}
        said += sorted(
            note for note in dropped if any(f" {name} " in note or f" {name}," in note for name in covariates)
        )
    said.append(
        "Each test was repeated with a standard error clustered by child (CR2, allowing for skew), and the "
        "larger p was corrected over regions and band pairs by Holm's method, within each measure. "
        "Confidence intervals are not corrected."
    )
    if results.published:
        said.append(
            "These models are in the tables; the reported findings rest on the papers' tests, as follows."
        )
    return said


def _age(results: Results) -> list[str]:
    said = []
    if results.published and len(_ran(results, "age", "pearson")):
        said.append("Age was tested by Pearson's r over recordings, with Bonferroni's correction.")
    elif len(rows := _ran(results, "age", "mixed")):
        said.append(f"Age was entered as a linear term ({children(rows['n_subjects'].max())}).")
    further = {
        "within_between": "split the slope into its within-child and between-child parts",
        "spline": (
            f"took age as a natural cubic spline with up to {results.config['stats']['spline_df']} degrees "
            "of freedom"
        ),
        "group_by_age": "let the slope differ between groups",
    }
    if ran := [text for model, text in further.items() if len(_ran(results, "age", model))]:
        said.append(f"Further models {listing(ran)}.")
    if len(bins := results.rows("age_phase_bins", primary=True)):
        pairs = (
            "pairs within the clusters of coupling"
            if bins["band_pair"].iloc[0] == "coupled"
            else "frequency pairs"
        )
        over = "bins" if results.published else "bins and regions"
        said.append(
            f"The share of {pairs} with their phase max in each bin was tested against age in the same way "
            f"as the regional values, with Bonferroni's correction over {over}."
        )
    return said


def _groups(results: Results) -> list[str]:
    said, rows = [], _ran(results, "groups", "t_test" if results.published else "mixed")
    if len(rows):
        aged = ", adjusted for age" if with_age(results.recordings, [])[0] else ""
        how = (
            "by t tests at baseline, with Bonferroni's correction"
            if results.published
            else f"over all visits{aged}"
        )
        said.append(
            f"The comparison of {listing(rows['group'].dropna())} with {rows['reference'].iloc[0]} was made "
            f"{how}. Effect sizes are Hedges' g."
        )
        said += [
            note for note in results.notes("groups") if results.published and note.startswith("Baseline is")
        ]
    if len(results.rows("group_phase", primary=True)):
        what = "at baseline" if results.published else "on each child's circular mean"
        said.append(
            f"Preferred phase was compared by the Watson-Wheeler test {what}, with p by permutation where a "
            "group had fewer than 10 children."
        )
    if len(results.rows("group_phase_bins", primary=True)):
        said.append(
            "The share of pairs with their phase max in each bin was compared like the regional values, "
            "with Bonferroni's correction."
)  # fmt: skip
    return said


def _scores(results: Results) -> list[str]:
    rows = _ran(results, "scores", "baseline" if results.published else "mixed")
    scores = [name for name in results.config["stats"]["scores"] if len(rows) and name in set(rows["term"])]
    if not scores:
        return []
    aged = " with age controlled" if with_age(results.recordings, [])[0] else ""
    return [
        f"In exploratory models{' at baseline' * results.published}, each measure was regressed on "
        f"{listing(scores)} in turn{aged}, in everyone{' and within each group' * bool(results.groups)}. "
        "Slopes are standardised, and p is corrected over scores too, by "
        f"{'Bonferroni' if results.published else 'Holm'}'s method."
    ]


def _clusters(results: Results) -> list[str]:
    maps, stats = results.array("cluster_maps"), results.config["stats"]
    if "t" not in maps or not results.resting:
        return []
    effects, peck = set(maps["effect"].to_numpy()), results.config["preset"] == "case-control"
    said = [
        f"Maps were tested by cluster permutation {cite('maris2007')} with {stats['permutations']} draws. "
        f"Adjacent frequency pairs within a channel with a two-sided p below {stats['cluster_threshold']:g} "
        "formed a cluster. Its mass, the sum of absolute t values, was compared with the largest mass over "
        "all channels in each draw."
    ]
    if "presence" in effects:
        flipped = "each child's mean difference"
        if results.published:
            flipped = "the difference in each baseline recording" if peck else "each recording's difference"
        said.append(
            "For presence, a measure was compared with its surrogate mean by flipping the sign of "
            f"{flipped}, one-sided for MI and two-sided for phase bias."
        )
    if "age" in effects and results.published:
        said.append(
            "For age, the statistic was the interaction of age with real or surrogate value, over recordings."
        )
    elif "age" in effects:
        said.append(
            "For age, the slope over its child-clustered standard error was tested by a wild bootstrap by "
            "child."
        )
    if "group" in effects:
        said.append(
            "For group, the adjusted difference of the children's means was tested by permuting children."
        )
    if not results.published or "group" in effects:
        said.append(
            "Where the maps were skewed, or the groups differed in spread, a cluster tested by child also "
            "had to pass a bootstrap of the children."
        )
    if results.published and effects & {"presence", "age"}:
        excess = "the sum of t beyond the threshold"
        masses = {"presence": "its size" if peck else excess, "age": excess}
        said.append(
            "As published, each sign had its own null distribution, and a cluster's mass was "
            f"{listing(f'{mass} for {effect}' for effect, mass in masses.items() if effect in effects)}."
        )
    if len(results.table("cluster_subsamples")):
        said.append(
            f"Presence was tested again in {stats['subsamples']} random subsamples of each larger group, "
            "cut to the size of the smallest."
        )
    return said


def _retest(results: Results) -> list[str]:
    rows = results.table("reliability")
    if rows.empty or rows["icc"].isna().all():
        return []
    ranks = "" if results.published else " on both values and ranks"
    said = [
        *(note for note in results.notes("reliability") if note.startswith("Reliability compares")),
        f"We report the absolute agreement of single measurements, ICC(A,1) {cite('mcgraw1996')}, with a "
        f"one-tailed F test{ranks} and Bonferroni's correction over regions and band pairs.",
    ]
    if len(results.table("phase_reliability")):
        said.append(
            "Agreement of preferred phase was measured by circular concordance, with a bootstrap interval."
        )
    return said
