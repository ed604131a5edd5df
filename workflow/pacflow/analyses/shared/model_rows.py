"""Rows of age.tsv and the like."""

import pandas as pd

from pacflow.report.results import Results


def lengths_differ(results: Results) -> bool:
    """Whether the default tests of phase were adjusted for the amount of clean data."""
    pac = results.table("pac")
    return not results.published and "n_segments" in pac and pac["n_segments"].nunique() > 1


def ran(results: Results, stem: str, model: str) -> pd.DataFrame:
    """The tests of one model that gave a result."""
    rows = results.rows(stem, model=model)
    return rows[rows["p"].notna()] if len(rows) else rows
