"""The study as a whole: who took part, the provenance, and the report that the other analyses fill."""

from pacflow.jobs.declaration import Analysis, CohortStep, Need, Stage

ANALYSIS = Analysis(
    steps=(
        CohortStep(
            name="provenance",
            module=f"{__name__}.provenance",
            about="Record versions, the resolved config, seeds and input checksums.",
            stage=Stage.COMPARE,
            memory=Need(300, 0.02),
            minutes=Need(5, 0.002),
            files={"provenance": "provenance.json", "description": "recordings/dataset_description.json"},
            every=("qc",),
            reads_cohort=False,
            per_condition=False,
        ),
        CohortStep(
            name="report",
            module=f"{__name__}.step",
            about="Figures, the report, each recording's own page and the methods text.",
            stage=Stage.REPORT,
            env="report",
            threads=2,
            memory=Need(1500, 0.3),
            minutes=Need(15, 0.005),
            files={"report": "report.html", "methods": "methods.md", "figures": "figures", "pages": "pages"},
            every=("figure",),
            per_condition=False,
        ),
    ),
    sections={f"{__name__}.cohort_section": 10},
    methods={f"{__name__}.cohort_methods": 10, f"{__name__}.models_methods": 50, f"{__name__}.methods": 90},
)
