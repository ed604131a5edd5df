"""Test-retest reliability."""

from pacflow.jobs.declaration import Analysis, CohortStep, Departure

ANALYSIS = Analysis(
    steps=(
        CohortStep(
            name="reliability",
            module=f"{__name__}.step",
            about="Test-retest agreement.",
            tables=("reliability", "phase_reliability"),
            arrays=("icc_map",),
        ),
    ),
    sections={f"{__name__}.section": 60},
    methods={f"{__name__}.methods": 62},
    departures={
        "icc": Departure(
            "F test of the ICC alone",
            "One child who is extreme at both visits can make an ICC significant.",
            "An ICC had to pass the F test on ranks as well as on values.",
            held=lambda results: len(results.table("reliability")) > 0,
        ),
    },
)
