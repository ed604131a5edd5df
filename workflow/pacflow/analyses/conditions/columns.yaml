conditions.model: mixed is the mean difference within visits; condition_by_group and condition_by_age are its interactions.
conditions.term: The difference between conditions, or its interaction with a difference between groups or with age in years.
conditions.group: For an interaction with group, the group that is compared with the reference group.
conditions.p_adjusted: >-
  The larger of p and p_robust, corrected by Holm's method over regions and band pairs within a measure and
  model, and by Bonferroni's over the conditions that are compared with the reference condition.
conditions.effect_size: A difference over the standard deviation of the visits' differences, or a standardised slope.
