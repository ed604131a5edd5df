"""How precise a recording's values are: split-half reliability, and reliability against length."""

from pacflow.jobs.declaration import Analysis, CohortStep, at_rest

ANALYSIS = Analysis(
    applies=at_rest,
    steps=(
        CohortStep(
            name="precision",
            module=f"{__name__}.step",
            about="Split-half reliability, and reliability against the seconds of clean data.",
            tables=("precision", "precision_curve"),
        ),
    ),
    sections={f"{__name__}.section": 61},
    methods={f"{__name__}.methods": 63},
)
