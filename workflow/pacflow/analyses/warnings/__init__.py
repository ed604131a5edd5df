"""The reasons not to trust a result."""

from pacflow.jobs.declaration import Analysis, CohortStep, Need, Stage

ANALYSIS = Analysis(
    steps=(
        CohortStep(
            name="warnings",
            module=f"{__name__}.step",
            about="Look for reasons not to trust a result.",
            stage=Stage.WARN,
            minutes=Need(10, 0.005),
            tables=("warnings",),
        ),
    ),
    methods={f"{__name__}.methods": 80},
)
