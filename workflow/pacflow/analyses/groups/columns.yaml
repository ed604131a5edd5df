groups.group: The group that is compared with the reference group.
scores.group: The group that the model was fitted in; "all" is everyone.
scores.term: The score, or age.
scores.estimate: Standard deviations of the measure per standard deviation of the score.
scores.p_adjusted: >-
  The larger of p and p_robust, corrected over scores, regions and band pairs by Holm's method, or by
  Bonferroni's in rows that are as published.
group_phase_bins.group: The group that is compared with the reference group.
group_phase_bins.estimate: The group's share of pairs whose phase max is in this bin, less the reference group's.
group_phase_bins.p_adjusted: >-
  The larger of p and p_robust, Bonferroni-corrected over bins, regions, band pairs and groups; over the bins
  alone in rows that are as published.
group_phase_bins.share: The group's mean share of pairs whose phase max is in this bin, with each child counted once.
group_phase_bins.reference_share: The same mean share in the reference group.
group_phase.group: The group that mean_phase, resultant_length and n_subjects describe. The test is over all groups.
group_phase.mean_phase: Circular mean of the children's preferred phase, in degrees.
group_phase.resultant_length: How closely the children's phases agree, from 0 (spread evenly) to 1 (all equal).
group_phase.w: The Watson-Wheeler statistic.
group_phase.df: Degrees of freedom of W's chi-square distribution.
group_phase.p: Uncorrected p that all groups share one distribution of preferred phase.
group_phase.p_adjusted: p corrected over regions and band pairs by Holm's method, or by Bonferroni's as published.
above_reference.value: The child's value of the measure at baseline.
above_reference.reference_max: The highest value in the reference group at baseline.
above_reference.n_reference: Children of the reference group that have a value.
above_reference.expected_by_chance: How many children would on average lie above them all if the groups did not differ.
above_reference.times_above: In how many regions and band pairs this child lies above them all, for this measure.
centiles.value: The recording's value of the measure.
centiles.centile: >-
  Percent of the reference group's children expected to lie below this value at this age. Missing beyond that
  group's ages.
centiles.n_reference: Children of the reference group that have a value.
demographics.variable: What is described, at each child's first recording that has it.
demographics.level: The value that is counted, for a variable that is text.
demographics.group: The group described; "all" is everyone.
demographics.n: Children with a value, or with this level. For the variable recordings, their number.
demographics.n_missing: Children without a value.
demographics.percent: This level's percent of the children with a value.
demographics.mean: Mean over children.
demographics.sd: Standard deviation over children.
demographics.min: Lowest value.
demographics.max: Highest value.
demographics.p: Uncorrected p that the groups differ, by permutation of Kruskal-Wallis's H or of chi-square.
