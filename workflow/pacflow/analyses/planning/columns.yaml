planning.effect: group is a difference between two equal groups, and age a slope over age.
planning.size: >-
  The effect to plan for, in units of sd: the difference between the groups, or the change per standard
  deviation of this cohort's ages.
planning.power: The chance that the new study finds the effect, by the default test and correction.
planning.n_subjects: Children that the new study needs in all, with usable data and visits like this cohort's.
planning.estimate: The same effect in units of the measure, and per year for age. It is not what was observed.
planning.sd: Standard deviation of one recording's value that age, group and the covariates leave.
planning.reliability: The share of that variance that is the child's own. Missing with one visit each.
planning.alpha: The level of a single test, which is stats.alpha over the number of regions and band pairs.
planning.n_pilot: Children of this cohort that the variances come from.
