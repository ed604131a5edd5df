"""How many children a new study would need."""

from pacflow.jobs.declaration import Analysis, CohortStep

ANALYSIS = Analysis(
    steps=(
        CohortStep(
            name="planning",
            module=f"{__name__}.step",
            about="Sample sizes for a new study.",
            tables=("planning",),
        ),
    ),
    sections={f"{__name__}.section": 80},
)
