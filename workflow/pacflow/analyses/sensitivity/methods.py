"""The paragraph that lists the variants."""

from pacflow.report.content import Paragraph
from pacflow.report.results import Results
from pacflow.report.wording import count, listing


def paragraphs(results: Results) -> list[Paragraph]:
    rows = results.table("variants").to_dict("records")
    each = (
        f"{row['variant']} ({row['changes']}; {count(row['n_recordings'], 'recording')} kept)" for row in rows
    )
    text = (
        f"The whole analysis was repeated in {count(len(rows), 'variant')}: {listing(each)}. A variant "
        "agreed with a test if it gave the same verdict and, where significant, the same sign; and with a "
        "cluster if its own significant clusters shared at least half the points of the smaller. The main "
        "analysis is the one reported, and no finding was taken from a variant."
    )
    return [Paragraph("Sensitivity analyses", text)]
