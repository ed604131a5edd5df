"""The paragraphs on the conditions, and on how they were compared."""

from pacflow.report.content import Paragraph, statistics
from pacflow.report.results import Results
from pacflow.report.wording import listing, sample, spread
from pacflow.settings.conditions import Condition, markers_in


def _defined(own: Condition) -> str:
    start, end, during = (
        listing((f"“{name}”" for name in names), word="or")
        for names in (markers_in(own, "start"), markers_in(own, "end"), markers_in(own, "during"))
    )
    said = "the whole of each file" if not start and not during else f"the duration of each marker {during}"
    if start:
        stop = f" to the next {end}" if end else "" if "duration" in own else " until another condition began"
        said = f"the time from each marker {start}{stop}"
    if "where" in own:
        values = {key: [value] if isinstance(value, str) else value for key, value in own["where"].items()}
        said += " where " + listing(f"{key} was {listing(each, word='or')}" for key, each in values.items())
    said += f", for at most {own['duration']:g} s" if "duration" in own else ""
    return said + (f", without the first {own['skip']:g} s" if own.get("skip") else "")


def paragraphs(results: Results) -> list[Paragraph]:
    said, whole = [], results.within()
    for name, own in results.config["conditions"].items():
        rows = whole.rows("qc", condition=name, included=True)
        amount = (
            f"{sample(rows)}, with {spread(rows['clean_seconds'], ' s')} of clean data"
            if len(rows)
            else "no recording"
        )
        said.append(f"The condition {name} was {_defined(own)} ({amount}).")
    said.append(
        "A visit was cleaned once, and then measured and judged in each condition. No segment crossed the "
        "edge of a block, and data outside the conditions was not analysed."
    )
    tests = ["Each analysis was run and corrected within each condition, and not across conditions."]
    if len(whole.table("conditions")):
        tests.append(
            f"Conditions were compared with {results.reference_condition} by their difference within each "
            "visit that had both. Its mean, its difference between groups and its slope over age were tested "
            "in those models, each corrected over regions and band pairs within a measure by Holm's method, "
            "and over the conditions by Bonferroni's. "
            "Its maps were tested by flipping the sign of each child's mean."
        )
    return [Paragraph("Phase-amplitude coupling", " ".join(said)), *statistics(tests)]
