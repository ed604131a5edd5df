"""The paragraph on precision."""

from pacflow.report.content import Paragraph, statistics
from pacflow.report.results import Results


def paragraphs(results: Results) -> list[Paragraph]:
    said = []
    if "mi_z_se" in (pac := results.table("pac")) and pac["mi_z_se"].notna().any():
        said.append(
            "Standard errors of each recording's regional means came from a jackknife over up to 30 "
            "consecutive blocks of its segments."
        )
    if len(rows := results.table("precision")) and rows["split_half"].notna().any():
        said.append(
            "Split-half reliability is the correlation over recordings between the odd and the even blocks, "
            "with the Spearman-Brown correction and a 95% interval from a jackknife over children."
        )
    if len(results.table("precision_curve")):
        said.append(
            "Reliability at other lengths was projected from the halves' covariance and the jackknife's "
            "variance."
        )
    return statistics(said)
