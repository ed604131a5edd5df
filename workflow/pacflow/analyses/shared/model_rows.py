"""Rows of age.tsv and the like."""

import pandas as pd

from pacflow.report.results import Results


def ran(results: Results, stem: str, model: str) -> pd.DataFrame:
    """The tests of one model that gave a result."""
    rows = results.rows(stem, model=model)
    return rows[rows["p"].notna()] if len(rows) else rows
