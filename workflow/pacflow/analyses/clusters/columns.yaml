cluster_subsamples.group: The larger group that was cut to the size of the smallest.
cluster_subsamples.subsample: The random subsample's number.
cluster_subsamples.n_points: Channel and frequency pairs in the subsample's significant clusters of MI.
cluster_subsamples.n_points_full: The same count for the whole group.
cluster_subsamples.share_recovered: The share of the whole group's points that the subsample has too.
cluster_subsamples.dice: Dice overlap of the two sets of points, from 0 to 1.
cluster_values.region: &cluster_region >-
  Points of the map: "all"; "coupled", in a cluster of MI; "negative_bias" or "positive_bias", in a cluster of
  phase bias; "only G" or "every group", by which groups have a cluster of MI.
cluster_values.value: The recording's mean of the measure over the region's unmasked points.
cluster_regions.region: *cluster_region
cluster_regions.term: Age, a covariate, a group difference, or the other region that this one is correlated with.
cluster_regions.group: The group that is compared with the reference group.
cluster_regions.p_adjusted: >-
  The larger of p and p_robust, corrected over the regions by Holm's method, or by Bonferroni's in rows that
  are as published.
harmonic_share: Share of the cluster's coupling (points with z above 3, weighted by z) that looks harmonic.
no_peak_share: Share of the recordings with no spectral peak at the phase frequency of the cluster's peak.
estimate_with_power: The effect on the cluster's mean, with the power of both bands as covariates.
p_with_power: Its p. The cluster was chosen for its effect, so a small value proves nothing; a large one warns.
bandwidth_share: Share of the cluster's points that lie above the cohort's usable bandwidth.
spikes_share: Share of the cluster's coupling that comes from recordings with spikes in its channels.
