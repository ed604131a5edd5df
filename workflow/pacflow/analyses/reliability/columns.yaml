reliability.group: The group that the ICC is computed in; "all" is everyone.
reliability.icc: ICC(A,1), the absolute agreement of single measurements between the two visits.
reliability.f: The F statistic for an ICC of zero, with n_subjects - 1 and n_subjects - 1 degrees of freedom.
reliability.p: One-tailed p of the F test, not corrected for multiple tests.
reliability.p_robust: The same test on ranks within each visit, which a few extreme children cannot decide.
reliability.p_adjusted: The larger of p and p_robust, Bonferroni-corrected over regions and band pairs.
first_session: The first of the two sessions compared.
second_session: The second of the two sessions compared.
interval_days: Median time between the two visits, in days, from the visit dates or else from the ages.
interval_min: Shortest time between the two visits, in days.
interval_max: Longest time between the two visits, in days.
phase_reliability.group: The group that the agreement is computed in; "all" is everyone.
phase_reliability.agreement: Circular concordance of preferred phase between the visits. 1 is equal phases and 0 is chance.
phase_reliability.ci_low: Lower end of the 95% bootstrap interval.
phase_reliability.ci_high: Upper end of the 95% bootstrap interval.
phase_reliability.p: One-tailed p from shuffling which visits are paired, not corrected for multiple tests.
phase_reliability.p_adjusted: p, Bonferroni-corrected over regions and band pairs.
phase_reliability.mean_shift: Circular mean of the second visit's phase less the first's, in degrees.
phase_reliability.mean_distance: Mean absolute angle between a child's two phases, in degrees.
