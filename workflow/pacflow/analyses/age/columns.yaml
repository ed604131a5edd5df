age.group: The group whose slope is compared with the reference group's, in the model group_by_age.
trajectories.group: The group that the curve was fitted in; "all" is everyone.
trajectories.age_years: An age on the curve, in years.
trajectories.estimate: The fitted mean of the measure at this age, with the covariates at their means.
trajectories.ci_low: Lower edge of the pointwise 95% confidence band.
trajectories.ci_high: Upper edge of the pointwise 95% confidence band.
age_phase_bins.band_pair: The frequency pairs counted; "all", or those "coupled" in a significant cluster of MI.
age_phase_bins.estimate: Change per year in the share of pairs whose phase max is in this bin. For the model pearson it is r.
age_phase_bins.p_adjusted: >-
  The larger of p and p_robust, Bonferroni-corrected over bins and regions; over the bins alone in rows that
  are as published.
