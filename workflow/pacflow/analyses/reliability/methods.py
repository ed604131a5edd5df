"""The paragraph on test-retest reliability."""

from pacflow.notes import of_kind
from pacflow.report.citations import cite
from pacflow.report.content import Paragraph, statistics
from pacflow.report.results import Results


def paragraphs(results: Results) -> list[Paragraph]:
    return statistics(_retest(results))


def _retest(results: Results) -> list[str]:
    rows = results.table("reliability")
    if rows.empty or rows["icc"].isna().all():
        return []
    ranks = "" if results.published else " on both values and ranks"
    said = [
        *of_kind(results.notes("reliability"), "retest"),
        f"We report the absolute agreement of single measurements, ICC(A,1) {cite('mcgraw1996')}, with a "
        f"one-tailed F test{ranks} and Bonferroni's correction over regions and band pairs.",
    ]
    if not results.published:
        said.append("Its interval spans both the F interval and a jackknife interval, which allows for skew.")
    if len(results.table("phase_reliability")):
        said.append(
            "Agreement of preferred phase was measured by circular concordance, with a bootstrap interval."
        )
    return said
