"""Resting conditions: the blocks that each is made of, and their differences within children."""

from pacflow.analyses.conditions.config import violations
from pacflow.jobs.declaration import Analysis, CohortStep

ANALYSIS = Analysis(
    applies=lambda config: bool(config["conditions"]),
    steps=(
        CohortStep(
            name="conditions",
            module=f"{__name__}.step",
            about="Differences between conditions, and how they vary with group and age.",
            tables=("conditions",),
        ),
    ),
    sections={f"{__name__}.section": 15},
    methods={f"{__name__}.methods": 51},
    violations=violations,
)
