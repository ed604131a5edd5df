"""The cohort's groups: who they are, how they differ, single children against the reference, and scores."""

from pacflow.analyses.groups.demographics import DEMOGRAPHIC_COLUMNS, demographics
from pacflow.analyses.groups.individuals import ABOVE_COLUMNS, CENTILE_COLUMNS, above_reference, centiles
from pacflow.analyses.shared.cohort import CELL, Cohort, lead_with
from pacflow.analyses.shared.phase_bins import SHARE_LEVELS, bin_shares, shares_by_group
from pacflow.jobs.job import Job
from pacflow.settings.cohort import CohortSettings
from pacflow.stats.circular import PHASE_GROUP_COLUMNS, phase_by_group
from pacflow.stats.cohort import Findings, ordered_groups
from pacflow.stats.models.design import with_length
from pacflow.stats.models.fitting import TEST_COLUMNS
from pacflow.stats.models.groups import group_models, score_models

_DESCRIBED = ("age_years", "sex", "site", "net")
_EXPLORATORY = (
    "These regressions are exploratory. In everyone, a slope can come from a difference between groups."
)


def run(job: Job[CohortSettings]) -> None:
    cohort = Cohort(job)
    table, covariates, reference, stats = cohort.table, cohort.covariates, cohort.reference, cohort.stats
    baseline, at_baseline = cohort.baseline
    leading = "t_test" if cohort.published else "mixed"
    notes = [*cohort.group_notes, *cohort.missing()]

    def told(found: Findings) -> Findings:
        return Findings(found.table, [*found.notes, at_baseline])

    def models() -> Findings:
        rows, said = group_models(cohort.outcomes(), table, baseline, covariates, reference)
        if reference is None:
            said.append(f"No reference group is set, so groups are compared with {ordered_groups(table)[0]}.")
        found = told(Findings(rows, said + cohort.empty_cells()))
        return lead_with(
            found,
            lambda rows: (
                (rows["model"] == leading) & (rows["kind"] == "difference") & cohort.leads(rows["measure"])
            ),
        )

    def scores() -> Findings:
        rows, said = score_models(cohort.outcomes(), table, baseline, stats["scores"], covariates)
        return told(
            Findings(rows, [_EXPLORATORY, *said, *cohort.group_notes, *cohort.missing(*stats["scores"])])
        )

    def phase() -> Findings:
        angles = cohort.outcomes(["preferred_phase"])
        found = phase_by_group(
            angles, table, baseline, stats["permutations"], cohort.seed("group_phase"), cohort.segments
        )
        return lead_with(told(found), lambda rows: rows["as_published"] == cohort.published)

    def phase_bins() -> Findings:
        ordered_groups(table, reference)
        maps = cohort.map("phase_max")
        shares = bin_shares(maps.to_numpy(), cohort.areas(maps, job.settings["band_pairs"]))
        timed, adjusted = with_length(table, covariates, cohort.segments)
        found = shares_by_group(shares, timed, baseline, adjusted, reference)
        return lead_with(told(found), lambda rows: rows["model"] == leading)

    compared = [*TEST_COLUMNS, "group", "reference"]
    cohort.write("groups", "The group comparison", [*CELL, *compared], models, notes)
    cohort.write("scores", "The regression on scores", [*CELL, *TEST_COLUMNS, "group", "exploratory"], scores)
    cohort.write(
        "group_phase",
        "The group comparison of preferred phase",
        ["region", "band_pair", *PHASE_GROUP_COLUMNS],
        phase,
        cohort.group_notes,
    )
    cohort.write(
        "group_phase_bins",
        "The group comparison of phase max",
        [*SHARE_LEVELS, *compared, "share", "reference_share"],
        phase_bins,
        notes,
    )
    cohort.write(
        "above_reference",
        "The list of children above the reference group",
        ["subject", "session", "group", *CELL, *ABOVE_COLUMNS],
        lambda: told(above_reference(cohort.outcomes(), table, baseline, reference)),
        cohort.group_notes,
    )
    cohort.write(
        "centiles",
        "The centile of each recording",
        ["subject", "session", "age_years", "group", *CELL, *CENTILE_COLUMNS],
        lambda: centiles(cohort.outcomes(), table, reference, stats["spline_df"]),
        notes,
    )
    variables = [*(name for name in _DESCRIBED if name in table), *covariates, *stats["scores"]]
    cohort.write(
        "demographics",
        "The demographics table",
        DEMOGRAPHIC_COLUMNS,
        lambda: demographics(table, variables, stats["permutations"], cohort.seed("demographics")),
        cohort.group_notes,
    )
