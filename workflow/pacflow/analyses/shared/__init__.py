"""What several analyses use: reading the cohort, and wording and drawing the same kinds of test."""
