"""How coupling changes with age."""

from pacflow.jobs.declaration import Analysis, CohortStep, Departure

ANALYSIS = Analysis(
    steps=(
        CohortStep(
            name="age",
            module=f"{__name__}.step",
            about="Models of coupling against age.",
            tables=("age", "trajectories", "age_phase_bins"),
            arrays=("phase_shares",),
        ),
    ),
    sections={f"{__name__}.section": 40},
    methods={f"{__name__}.methods": 52},
    departures={
        "pearson": Departure(
            "Pearson's r over recordings",
            "A child's visits count as independent and no covariate is used, so p can be too small.",
            "Age was tested in mixed models and not by Pearson's r over recordings.",
            held=lambda results: len(results.table("age")) > 0,
        ),
    },
)
